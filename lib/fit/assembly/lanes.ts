/** Arithmetic on two doubles at once. V8 inlines no WebAssembly call, and only a method can carry `@inline`. */

/** Added to a small whole number, this leaves it in the low bits of the sum. */
export const TO_LOW_BITS: f64 = 6755399441055744;
const ONE_BITS: i64 = 0x3ff0000000000000;
const SQRT_HALF_BITS: i64 = 0x3fe6a09e667f3bcd;
const MANTISSA: i64 = 0x000fffffffffffff;

// biome-ignore lint/complexity/noStaticOnlyClass: see above
export class Lanes {
  @inline static sum(v: v128): f64 {
    return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
  }

  /** a · b + c */
  @inline static madd(a: v128, b: v128, c: v128): v128 {
    return f64x2.add(f64x2.mul(a, b), c);
  }

  @inline static line(x: v128, slope: f64, intercept: f64): v128 {
    return Lanes.madd(x, f64x2.splat(slope), f64x2.splat(intercept));
  }

  /** Good to 3 parts in 10^10, for x up to 700. Below −700 it gives e^−700. */
  @inline static exp(power: v128): v128 {
    const x = f64x2.pmax(power, f64x2.splat(-700));
    const shifted = Lanes.line(x, Math.LOG2E, TO_LOW_BITS);
    const r = Lanes.madd(f64x2.sub(shifted, f64x2.splat(TO_LOW_BITS)), f64x2.splat(-Math.LN2), x);
    const r2 = f64x2.mul(r, r);
    const low = Lanes.madd(r2, Lanes.line(r, 1.0 / 6, 0.5), f64x2.add(r, f64x2.splat(1)));
    const top = Lanes.madd(r2, f64x2.splat(1.0 / 40320), Lanes.line(r, 1.0 / 5040, 1.0 / 720));
    const high = Lanes.madd(r2, top, Lanes.line(r, 1.0 / 120, 1.0 / 24));
    return i64x2.add(Lanes.madd(f64x2.mul(r2, r2), high, low), i64x2.shl(shifted, 52));
  }

  /** For positive normal numbers. Good to 2 parts in 10^12, and to rounding near 1, where gamma's shape needs it. */
  @inline static log(x: v128): v128 {
    const bits = i64x2.add(x, i64x2.splat(ONE_BITS - SQRT_HALF_BITS));
    const biased = v128.or(i64x2.shr_u(bits, 52), f64x2.splat(TO_LOW_BITS));
    const exponent = f64x2.sub(biased, f64x2.splat(TO_LOW_BITS + 1023));
    const m = i64x2.add(v128.and(bits, i64x2.splat(MANTISSA)), i64x2.splat(SQRT_HALF_BITS));
    const s = f64x2.div(f64x2.sub(m, f64x2.splat(1)), f64x2.add(m, f64x2.splat(1)));
    const s2 = f64x2.mul(s, s);
    const s4 = f64x2.mul(s2, s2);
    const top = Lanes.madd(s4, f64x2.splat(2.0 / 13), Lanes.line(s2, 2.0 / 11, 2.0 / 9));
    const series = Lanes.madd(s4, Lanes.madd(s4, top, Lanes.line(s2, 2.0 / 7, 2.0 / 5)), Lanes.line(s2, 2.0 / 3, 2));
    return Lanes.madd(exponent, f64x2.splat(Math.LN2), f64x2.mul(s, series));
  }

  /** A long product is kept as a mantissa and a sum of biased exponents, so that it needs one logarithm. */
  @inline static mantissa(product: v128): v128 {
    return v128.or(v128.and(product, i64x2.splat(MANTISSA)), i64x2.splat(ONE_BITS));
  }

  @inline static logOfProduct(mantissas: v128, exponents: v128, factors: i32): f64 {
    const exponent = i64x2.extract_lane(exponents, 0) + i64x2.extract_lane(exponents, 1) - 1023 * i64(factors);
    return Math.log(f64x2.extract_lane(mantissas, 0) * f64x2.extract_lane(mantissas, 1)) + f64(exponent) * Math.LN2;
  }
}

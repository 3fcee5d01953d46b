/**
 * Arithmetic on two doubles at once, written around two habits of V8. It inlines no WebAssembly call, and only a method
 * can carry `@inline`. And it rebuilds a vector in every turn of a loop, three instructions for a constant and even a
 * division, unless the vector comes from memory.
 */

/** Added to a small whole number, this leaves it in the low bits of the sum. */
export const TO_LOW_BITS: f64 = 6755399441055744;

/** The least power, 1 / ln 2, ln 2, and `TO_LOW_BITS` without and with the exponent's bias. */
const REDUCTION = memory.data<f64>([-700, Math.LOG2E, Math.LN2, 6755399441055744, 6755399441056767]);
/** 1 / k! */
const EXP = memory.data<f64>([1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320]);
/** 2 / (2k + 1) */
const ATANH = memory.data<f64>([2, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13]);
/** The mantissa's mask, the bits of √½, and what they lack of those of 1. */
const BITS = memory.data<i64>([0x000fffffffffffff, 0x3fe6a09e667f3bcd, 0x00095f619980c433]);
const SPARE = memory.data(8, 8);

// biome-ignore lint/complexity/noStaticOnlyClass: see above
export class Lanes {
  /** `f64x2.splat`, for use in a loop. */
  @inline static of(value: f64): v128 {
    store<f64>(SPARE, value);
    return v128.load64_splat(SPARE);
  }

  @inline static at(table: usize, index: usize): v128 {
    return v128.load64_splat(table + 8 * index);
  }

  @inline static one(): v128 {
    return Lanes.at(EXP, 0);
  }

  @inline static sum(v: v128): f64 {
    return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
  }

  /** a · b + c */
  @inline static madd(a: v128, b: v128, c: v128): v128 {
    return f64x2.add(f64x2.mul(a, b), c);
  }

  /** Two terms of a series, from the coefficient at `index` on. */
  @inline static pair(x: v128, table: usize, index: usize): v128 {
    return Lanes.madd(x, Lanes.at(table, index + 1), Lanes.at(table, index));
  }

  /** Good to 3 parts in 10^10, for a power up to 700. Below −700 it gives e^−700. */
  @inline static exp(power: v128): v128 {
    const x = f64x2.pmax(power, Lanes.at(REDUCTION, 0));
    const shifted = Lanes.madd(x, Lanes.at(REDUCTION, 1), Lanes.at(REDUCTION, 3));
    const r = f64x2.sub(x, f64x2.mul(f64x2.sub(shifted, Lanes.at(REDUCTION, 3)), Lanes.at(REDUCTION, 2)));
    const r2 = f64x2.mul(r, r);
    const low = Lanes.madd(r2, Lanes.pair(r, EXP, 2), f64x2.add(r, Lanes.one()));
    const high = Lanes.madd(r2, Lanes.madd(r2, Lanes.at(EXP, 8), Lanes.pair(r, EXP, 6)), Lanes.pair(r, EXP, 4));
    return i64x2.add(Lanes.madd(f64x2.mul(r2, r2), high, low), i64x2.shl(shifted, 52));
  }

  /** For positive normal numbers. Good to 2 parts in 10^12, and to rounding near 1, where gamma's shape needs it. */
  @inline static log(x: v128): v128 {
    const bits = i64x2.add(x, Lanes.at(BITS, 2));
    const exponent = f64x2.sub(v128.or(i64x2.shr_u(bits, 52), Lanes.at(REDUCTION, 3)), Lanes.at(REDUCTION, 4));
    const m = i64x2.add(v128.and(bits, Lanes.at(BITS, 0)), Lanes.at(BITS, 1));
    const s = f64x2.div(f64x2.sub(m, Lanes.one()), f64x2.add(m, Lanes.one()));
    const s2 = f64x2.mul(s, s);
    const s4 = f64x2.mul(s2, s2);
    const top = Lanes.madd(s4, Lanes.at(ATANH, 6), Lanes.pair(s2, ATANH, 4));
    const series = Lanes.madd(s4, Lanes.madd(s4, top, Lanes.pair(s2, ATANH, 2)), Lanes.pair(s2, ATANH, 0));
    return Lanes.madd(exponent, Lanes.at(REDUCTION, 2), f64x2.mul(s, series));
  }

  /** A long product is kept as a mantissa and a sum of biased exponents, so that it needs one logarithm. */
  @inline static mantissa(product: v128): v128 {
    return v128.or(v128.and(product, Lanes.at(BITS, 0)), Lanes.one());
  }

  @inline static logOfProduct(mantissas: v128, exponents: v128, factors: i32): f64 {
    const exponent = i64x2.extract_lane(exponents, 0) + i64x2.extract_lane(exponents, 1) - 1023 * i64(factors);
    return Math.log(f64x2.extract_lane(mantissas, 0) * f64x2.extract_lane(mantissas, 1)) + f64(exponent) * Math.LN2;
  }
}

/**
 * The mean log-likelihood of the location-scale families, with exact derivatives: one pass over the samples each.
 * Derivatives are in the location counted in scales (l), the logarithm of the scale (s), and the shape (k), so they are
 * of the same size whatever the data's units.
 */
import { Lanes } from "./lanes";
import { greatest, least, n, padded, values } from "./sample";
import { studentConstant, studentCurve, studentSlope } from "./special";

/** The gradient, and the Hessian negated. */
export let gl: f64 = 0;
export let gs: f64 = 0;
export let gk: f64 = 0;
export let hll: f64 = 0;
export let hls: f64 = 0;
export let hss: f64 = 0;
export let hlk: f64 = 0;
export let hsk: f64 = 0;
export let hkk: f64 = 0;

/** The mean of a sum's lanes, less the term that a padding at the location added. */
function meanOf(sum: v128, padding: f64 = 0): f64 {
  return (Lanes.sum(sum) - f64(n & 1) * padding) / f64(n);
}

/** Student's t, whose shape is 1 / df: the likelihood is nearly quadratic in that. Cauchy has the shape 1. */
export function studentSurface(location: f64, scale: f64, shape: f64): f64 {
  const centre = Lanes.of(location);
  const perScale = Lanes.of(1 / scale);
  const perDf = Lanes.of(shape);
  let product = f64x2.splat(1);
  let exponents = i64x2.splat(0);
  let sumA = f64x2.splat(0);
  let sumQ = sumA;
  let sumAQ = sumA;
  let sumQQ = sumA;
  for (let at = values, end = padded(values, location); at < end; at += 16) {
    const z = f64x2.mul(f64x2.sub(v128.load(at), centre), perScale);
    const u = Lanes.madd(f64x2.mul(z, z), perDf, Lanes.one());
    const a = f64x2.div(z, u);
    const q = f64x2.mul(a, z);
    product = f64x2.mul(product, u);
    exponents = i64x2.add(exponents, i64x2.shr_u(product, 52));
    product = Lanes.mantissa(product);
    sumA = f64x2.add(sumA, a);
    sumQ = f64x2.add(sumQ, q);
    sumAQ = Lanes.madd(a, q, sumAQ);
    sumQQ = Lanes.madd(q, q, sumQQ);
  }
  const log = Lanes.logOfProduct(product, exponents, n + (n & 1)) / f64(n);
  const a = meanOf(sumA);
  const q = meanOf(sumQ);
  const aq = meanOf(sumAQ);
  const qq = meanOf(sumQQ);
  const df = 1 / shape;
  const weight = 1 + shape;
  const constant = studentConstant(df);
  gl = weight * a;
  gs = weight * q - 1;
  gk = studentSlope + 0.5 * df * (df * log - weight * q);
  hll = weight * (1 - 3 * shape * q + 2 * shape * shape * qq);
  hls = 2 * weight * (a - shape * aq);
  hss = 2 * weight * (q - shape * qq);
  hlk = weight * aq - a;
  hsk = weight * qq - q;
  hkk = df * df * (df * log - q) - 0.5 * df * weight * qq - studentCurve;
  // A square that overflowed would pass for 2^1024.
  if (max(greatest - location, location - least) / scale > 1e153) return f64.NaN;
  return constant - 0.5 * (df + 1) * log - Math.log(scale);
}

export function logisticSurface(location: f64, scale: f64): f64 {
  const centre = Lanes.of(location);
  const perScale = Lanes.of(1 / scale);
  const one = Lanes.of(1);
  const signBit = Lanes.of(-0.0);
  let product = one;
  let exponents = i64x2.splat(0);
  let distances = f64x2.splat(0);
  let sumT = distances;
  let sumTZ = distances;
  let sumC = distances;
  let sumCZ = distances;
  let sumCZZ = distances;
  for (let at = values, end = padded(values, location); at < end; at += 16) {
    const z = f64x2.mul(f64x2.sub(v128.load(at), centre), perScale);
    const negative = v128.or(z, signBit);
    const e = Lanes.exp(negative);
    const u = f64x2.add(one, e);
    // tanh(z / 2), and twice its derivative.
    const t = v128.xor(f64x2.div(f64x2.sub(e, one), u), v128.xor(z, negative));
    const c = f64x2.sub(one, f64x2.mul(t, t));
    const cz = f64x2.mul(c, z);
    product = f64x2.mul(product, u);
    exponents = i64x2.add(exponents, i64x2.shr_u(product, 52));
    product = Lanes.mantissa(product);
    distances = f64x2.sub(distances, negative);
    sumT = f64x2.add(sumT, t);
    sumTZ = Lanes.madd(t, z, sumTZ);
    sumC = f64x2.add(sumC, c);
    sumCZ = f64x2.add(sumCZ, cz);
    sumCZZ = Lanes.madd(cz, z, sumCZZ);
  }
  const log = (Lanes.logOfProduct(product, exponents, n + (n & 1)) - f64(n & 1) * Math.LN2) / f64(n);
  gl = meanOf(sumT);
  gs = meanOf(sumTZ) - 1;
  hll = meanOf(sumC, 1) / 2;
  hls = meanOf(sumCZ) / 2 + gl;
  hss = meanOf(sumCZZ) / 2 + gs + 1;
  return -meanOf(distances) - 2 * log - Math.log(scale);
}

/** Whether every sample lies where a GEV has a density that a double can hold. */
export function gevHolds(location: f64, scale: f64, xi: f64): bool {
  const low = (xi * (least - location)) / scale;
  return low > -1 && (xi * (greatest - location)) / scale > -1 && Math.log1p(low) / xi > -690;
}

/** With y = ln(1 + ξz) / ξ, the log-density is f = −(1 + ξ) y − e^−y. Derivatives in ξ cancel below |ξ| = 1e-5. */
export function gevSurface(location: f64, scale: f64, xi: f64): f64 {
  if (!gevHolds(location, scale, xi)) return f64.NEGATIVE_INFINITY;
  const centre = Lanes.of(location);
  const perScale = Lanes.of(1 / scale);
  const shape = Lanes.of(xi);
  const perShape = Lanes.of(1 / xi);
  const one = Lanes.of(1);
  let sumY = f64x2.splat(0);
  let sumE = sumY;
  let sumFz = sumY;
  let sumFzZ = sumY;
  let sumFk = sumY;
  let sumCzz = sumY;
  let sumCzzZ = sumY;
  let sumCzzZZ = sumY;
  let sumCzk = sumY;
  let sumCzkZ = sumY;
  let sumCkk = sumY;
  for (let at = values, end = padded(values, location); at < end; at += 16) {
    const z = f64x2.mul(f64x2.sub(v128.load(at), centre), perScale);
    const u = Lanes.madd(shape, z, one);
    const v = f64x2.div(one, u);
    const y = f64x2.mul(Lanes.log(u), perShape);
    const e = Lanes.exp(f64x2.neg(y));
    const zv = f64x2.mul(z, v);
    const yk = f64x2.mul(f64x2.sub(zv, y), perShape);
    const twiceYk = f64x2.add(yk, yk);
    const fy = f64x2.sub(e, f64x2.add(one, shape));
    const fz = f64x2.mul(fy, v);
    // The second derivatives of f, negated.
    const czz = f64x2.mul(Lanes.madd(fy, shape, e), f64x2.mul(v, v));
    const czk = f64x2.mul(Lanes.madd(fy, zv, Lanes.madd(e, yk, one)), v);
    const ckk = Lanes.madd(f64x2.mul(e, yk), yk, twiceYk);
    const czzZ = f64x2.mul(czz, z);
    sumY = f64x2.add(sumY, y);
    sumE = f64x2.add(sumE, e);
    sumFz = f64x2.add(sumFz, fz);
    sumFzZ = Lanes.madd(fy, zv, sumFzZ);
    sumFk = Lanes.madd(fy, yk, sumFk);
    sumCzz = f64x2.add(sumCzz, czz);
    sumCzzZ = f64x2.add(sumCzzZ, czzZ);
    sumCzzZZ = Lanes.madd(czzZ, z, sumCzzZZ);
    sumCzk = f64x2.add(sumCzk, czk);
    sumCzkZ = Lanes.madd(czk, z, sumCzkZ);
    sumCkk = f64x2.add(sumCkk, Lanes.madd(f64x2.mul(fy, perShape), Lanes.madd(zv, zv, twiceYk), ckk));
  }
  gl = -meanOf(sumFz, -xi);
  gs = -meanOf(sumFzZ) - 1;
  gk = meanOf(sumFk) - meanOf(sumY);
  hll = meanOf(sumCzz, 1 - xi * xi);
  hls = meanOf(sumCzzZ) + gl;
  hss = meanOf(sumCzzZZ) + gs + 1;
  hlk = -meanOf(sumCzk, 1);
  hsk = -meanOf(sumCzkZ);
  hkk = meanOf(sumCkk);
  return -(1 + xi) * meanOf(sumY) - meanOf(sumE, 1) - Math.log(scale);
}

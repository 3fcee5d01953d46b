/** Special functions. Each tail keeps its relative precision, which far quantiles need. */

export const LOG_SQRT_2PI: f64 = 0.9189385332046728;
const SQRT_2PI: f64 = 2.5066282746310002;

/** Set by `stirling`: the remainder's first and second derivatives. */
export let stirlingSlope: f64 = 0;
export let stirlingCurve: f64 = 0;

/** ln Γ(a) less Stirling's formula. Likelihoods written with it do not cancel at large shapes. */
export function stirling(a: f64): f64 {
  let b = a;
  let product: f64 = 1;
  let inverses: f64 = 0;
  let squares: f64 = 0;
  for (; b < 8; b += 1) {
    product *= b;
    inverses += 1 / b;
    squares += 1 / (b * b);
  }
  const r = 1 / b;
  const q = r * r;
  const remainder = r * (1.0 / 12 - q * (1.0 / 360 - q * (1.0 / 1260 - q * (1.0 / 1680 - q / 1188))));
  stirlingSlope = -q * (1.0 / 12 - q * (1.0 / 120 - q * (1.0 / 252 - q * (1.0 / 240 - q / 132))));
  stirlingCurve = q * r * (1.0 / 6 - q * (1.0 / 30 - q * (1.0 / 42 - q * (1.0 / 30 - (q * 5) / 66))));
  if (b === a) return remainder;
  const logA = Math.log(a);
  const logB = Math.log(b);
  stirlingSlope += logB - logA + (1 / a - r) / 2 - inverses;
  stirlingCurve += r - 1 / a + (q - 1 / (a * a)) / 2 + squares;
  return remainder + (b - 0.5) * logB - (a - 0.5) * logA - (b - a) - Math.log(product);
}

/** r − 1 − ln r. */
export function excessOverLog(r: f64): f64 {
  const d = r - 1;
  return abs(d) < 1e-4 ? d * d * (0.5 - d * (1.0 / 3 - d / 4)) : d - Math.log(r);
}

/** P(Z > z), by Hart's rational function 5666 and, far out, Laplace's continued fraction. */
export function normalAbove(z: f64): f64 {
  const x = abs(z);
  let ratio: f64;
  if (x < 7) {
    const p = ((0.0352624965998911 * x + 0.700383064443688) * x + 6.37396220353165) * x + 33.912866078383;
    const q = ((0.0883883476483184 * x + 1.75566716318264) * x + 16.064177579207) * x + 86.7807322029461;
    ratio =
      (((p * x + 112.079291497871) * x + 221.213596169931) * x + 220.206867912376) /
      ((((q * x + 296.564248779674) * x + 637.333633378831) * x + 793.826512519948) * x + 440.413735824752);
  } else {
    ratio = 1 / (SQRT_2PI * (x + 1 / (x + 2 / (x + 3 / (x + 4 / (x + 0.65))))));
  }
  const tail = ratio * Math.exp(-0.5 * x * x);
  return z > 0 ? tail : 1 - tail;
}

/** The z ≥ 0 with P(Z > z) = tail. The tail's logarithm is concave, so Newton's method comes down without fail. */
export function normalDeviate(tail: f64): f64 {
  let z = sqrt(max(0, -2 * Math.log(2 * tail)));
  for (let round = 0; round < 50; round++) {
    const above = normalAbove(z);
    const step = Math.log(above / tail) * above * SQRT_2PI * Math.exp(0.5 * z * z);
    if (step - step !== 0) break;
    z += step;
    if (abs(step) < 1e-7) break;
  }
  return z;
}

/** x times the density at x of a gamma with rate 1, for x = shape · ratio. `remainder` is `stirling(shape)`. */
export function gammaKernel(shape: f64, remainder: f64, ratio: f64): f64 {
  return (Math.exp(-shape * excessOverLog(ratio) - remainder) * sqrt(shape)) / SQRT_2PI;
}

/** The probability above or below `ratio` times the mean of a gamma. */
export function gammaTail(shape: f64, remainder: f64, ratio: f64, isUpper: bool): f64 {
  if (ratio <= 0) return isUpper ? 1 : 0;
  if (ratio > 1e300) return isUpper ? 0 : 1;
  if (shape >= 25) return gammaTailByTemme(shape, ratio, isUpper);
  const x = shape * ratio;
  const isFar = x > shape + 4;
  const tail = gammaKernel(shape, remainder, ratio) * (isFar ? gammaFraction(shape, x) : gammaSeries(shape, x));
  return isFar === isUpper ? tail : 1 - tail;
}

function gammaSeries(shape: f64, x: f64): f64 {
  let term = 1 / shape;
  let sum = term;
  for (let a = shape + 1; term > 1e-15 * sum; a += 1) {
    term *= x / a;
    sum += term;
  }
  return sum;
}

/** Legendre's continued fraction, by Lentz's method. */
function gammaFraction(shape: f64, x: f64): f64 {
  let b = x + 1 - shape;
  let c: f64 = 1e300;
  let d = 1 / b;
  let fraction = d;
  for (let i: f64 = 1; i < 200; i += 1) {
    const a = i * (shape - i);
    b += 2;
    d = 1 / (a * d + b);
    c = b + a / c;
    fraction *= c * d;
    if (abs(c * d - 1) < 1e-11) break;
  }
  return fraction;
}

/** Three terms of Temme's uniform expansion: within 4e-9 from a shape of 25, at a cost that does not grow with it. */
function gammaTailByTemme(shape: f64, ratio: f64, isUpper: bool): f64 {
  const excess = excessOverLog(ratio);
  const eta = copysign(sqrt(2 * excess), ratio - 1);
  let c0: f64;
  let c1: f64;
  let c2: f64;
  if (abs(eta) < 0.1) {
    c0 = -1.0 / 3 + eta * (1.0 / 12 + eta * (-2.0 / 135 + eta * (1.0 / 864 + eta / 2835)));
    c1 = -1.0 / 540 + eta * (-1.0 / 288 + eta * (1.0 / 378 - (eta * 77) / 77760));
    c2 = 25.0 / 6048 + eta * (-139.0 / 51840 + eta / 1296);
  } else {
    const m = 1 / (ratio - 1);
    const e = 1 / eta;
    c0 = m - e;
    c1 = e * e * e - m * (1.0 / 12 + m * (1 + m));
    c2 = -3 * e * e * e * e * e + m * (1.0 / 288 + m * (1.0 / 12 + m * (25.0 / 12 + m * (5 + 3 * m))));
  }
  const root = sqrt(shape);
  const correction = (Math.exp(-shape * excess) / (SQRT_2PI * root)) * (c0 + (c1 + c2 / shape) / shape);
  return max(0, isUpper ? normalAbove(eta * root) + correction : normalAbove(-eta * root) - correction);
}

/** Set by `studentConstant`: its first and second derivatives in 1 / df. */
export let studentSlope: f64 = 0;
export let studentCurve: f64 = 0;

/** The logarithm of Student's density at 0. */
export function studentConstant(df: f64): f64 {
  const a = df / 2;
  const log = Math.log1p(1 / df);
  let value = a * log - 0.5 + stirling(a + 0.5);
  let slope = log - 1 / (df + 1) + stirlingSlope;
  let curve = stirlingCurve - 1 / (a * (df + 1) * (df + 1));
  value -= stirling(a);
  slope -= stirlingSlope;
  curve -= stirlingCurve;
  studentSlope = -2 * a * a * slope;
  studentCurve = 4 * a * a * a * (a * curve + 2 * slope);
  return value - LOG_SQRT_2PI;
}

/** |z| times Student's density at z. `constant` is `studentConstant(df)`. */
export function studentKernel(df: f64, constant: f64, z: f64): f64 {
  const log = abs(z) < 1e100 ? Math.log(1 + (z * z) / df) : 2 * Math.log(abs(z)) - Math.log(df);
  return Math.exp(constant - 0.5 * (df + 1) * log + Math.log(abs(z)));
}

/** P(T > z). */
export function studentAbove(df: f64, constant: f64, z: f64): f64 {
  if (abs(z) > 1e305) return z > 0 ? 0 : 1;
  const kernel = studentKernel(df, constant, z);
  const square = z * z;
  const tail =
    square > min(df, 9)
      ? (kernel / df) * betaFraction(df / 2, 0.5, df / (df + square))
      : 0.5 - kernel * studentSeries(df, square / (df + square));
  return z > 0 ? tail : 1 - tail;
}

/** ₂F₁((df + 1) / 2, 1; 3 / 2; x), for x up to a half. */
function studentSeries(df: f64, x: f64): f64 {
  let term: f64 = 1;
  let sum = term;
  for (let k: f64 = 1; term > 1e-13 * sum; k += 2) {
    term *= (x * (df + k)) / (k + 2);
    sum += term;
  }
  return sum;
}

/** The continued fraction of the incomplete beta function, by the forward recurrence. */
function betaFraction(a: f64, b: f64, x: f64): f64 {
  let previous: f64 = 1;
  let numerator: f64 = 1;
  let previousDenominator: f64 = 1;
  let denominator = 1 - ((a + b) * x) / (a + 1);
  for (let m: f64 = 1; m < 200; m += 1) {
    const even = (m * (b - m) * x) / ((a + 2 * m - 1) * (a + 2 * m));
    const odd = (-(a + m) * (a + b + m) * x) / ((a + 2 * m) * (a + 2 * m + 1));
    previous = numerator + even * previous;
    previousDenominator = denominator + even * previousDenominator;
    numerator = previous + odd * numerator;
    denominator = previousDenominator + odd * denominator;
    if (abs(numerator * previousDenominator - previous * denominator) < 1e-11 * abs(previous * denominator)) break;
  }
  return numerator / denominator;
}

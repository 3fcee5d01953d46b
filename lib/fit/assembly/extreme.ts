/**
 * Gumbel's likelihood, which is also Weibull's on the logarithms. Given the rate b = 1 / scale, the best location has a
 * closed form, so only b is searched. All is in the distance d from the sample at the short tail's end: e^−bd cannot
 * overflow, whatever the shape.
 */
import { Lanes } from "./lanes";
import { n, padded } from "./sample";

/** Set by `weigh`: the mean, variance and third cumulant of t = bd under the weights e^−t. */
let k1: f64 = 0;
let k2: f64 = 0;
let k3: f64 = 0;

/** Set by `solveRate`: the location's distance from the end, in scales. */
export let offset: f64 = 0;

/** The logarithm of the mean of e^−t, for t = (x − end) · rate. */
export function weigh(array: usize, end: f64, rate: f64): f64 {
  const origin = Lanes.of(end);
  const factor = Lanes.of(-rate);
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (let at = array, stop = padded(array, end); at < stop; at += 16) {
    const t = f64x2.mul(f64x2.sub(v128.load(at), origin), factor);
    const e = Lanes.exp(t);
    const et = f64x2.mul(e, t);
    const ett = f64x2.mul(et, t);
    s0 = f64x2.add(s0, e);
    s1 = f64x2.add(s1, et);
    s2 = f64x2.add(s2, ett);
    s3 = Lanes.madd(ett, t, s3);
  }
  const total = Lanes.sum(s0) - f64(n & 1);
  k1 = -Lanes.sum(s1) / total;
  k2 = Lanes.sum(s2) / total - k1 * k1;
  k3 = -Lanes.sum(s3) / total - k1 * (3 * k2 + k1 * k1);
  return Math.log(total / f64(n));
}

/**
 * The rate of most likelihood. It is negative if `end` is the greatest sample. The profile likelihood is concave, and
 * Halley's method finds its top in two passes or so, inside a bracket that catches a wild step.
 */
export function solveRate(array: usize, end: f64, mean: f64, sd: f64): f64 {
  const distance = abs(mean - end);
  const sign = copysign(1.0, mean - end);
  let low = 1 / distance;
  let high = low * (2 + Math.log(f64(n)));
  let rate = min(high, max(low, 1.2 / sd));
  for (let pass = 0; pass < 100; pass++) {
    const logMean = weigh(array, end, sign * rate);
    const slope = 1 - rate * distance + k1;
    const newton = slope / (1 + k2);
    const step = newton / max(0.5, 1 - (newton * (2 + k3)) / (2 * (1 + k2)));
    if (!(abs(step) > 0.015)) {
      offset = step * (k1 - step * (k2 / 2 - (step * k3) / 6)) - logMean;
      return sign * rate * (1 + step);
    }
    if (slope > 0) low = rate;
    else high = rate;
    rate *= 1 + step;
    if (!(rate > 0.99 * low && rate < high)) rate = sqrt(low) * sqrt(high);
  }
  return f64.NaN;
}

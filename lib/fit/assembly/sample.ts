/**
 * The samples of the point in hand, and the sums that the families share. Loops take two samples at a time, so an odd
 * count is padded with a value whose terms are known and are taken off again.
 */
import { Lanes } from "./lanes";

const EXPONENT: u64 = 0x7ff0000000000000;

/** `n` doubles, with room for one more. */
export let values: usize = 0;
export let n: i32 = 0;
export let least: f64 = 0;
export let greatest: f64 = 0;
export let mean: f64 = 0;
/** With the divisor n. */
export let sd: f64 = 0;
/** With the divisor n − 1. */
export let unbiasedSd: f64 = 0;
export let skewness: f64 = 0;
export let kurtosis: f64 = 0;

/** Counts the samples taken so far. What is worked out on demand notes the one that it is for. */
export let serial: i32 = 0;

export function valueAt(array: usize, index: i32): f64 {
  return load<f64>(array + (usize(index) << 3));
}

/** Pads the array with `filler`, and returns the end of its last pair. */
export function padded(array: usize, filler: f64): usize {
  store<f64>(array + (usize(n) << 3), filler);
  return array + (usize(n + (n & 1)) << 3);
}

/** Takes `count` doubles, and drops in place those that are not finite. */
export function take(at: usize, count: i32): void {
  values = at;
  n = count;
  let sum = scan();
  if (sum - sum !== 0) {
    keep(f64.NaN, f64.NaN);
    sum = scan();
  }
  measure(sum);
}

/** Drops the samples from −`noise` to `noise`. */
export function dropZeros(noise: f64): void {
  keep(-noise, noise);
  measure(scan());
}

/** Keeps the finite samples that do not lie from `low` to `high`. */
function keep(low: f64, high: f64): void {
  let kept = 0;
  for (let i = 0; i < n; i++) {
    const x = valueAt(values, i);
    store<f64>(values + (usize(kept) << 3), x);
    kept += i32(x - x === 0) & ~(i32(x >= low) & i32(x <= high));
  }
  n = kept;
}

/** Negates the samples. Doing so again restores them, and their `serial`. */
export function mirror(): void {
  for (let i = 0; i < n; i++) store<f64>(values + (usize(i) << 3), -valueAt(values, i));
  const low = least;
  least = -greatest;
  greatest = -low;
  mean = -mean;
  skewness = -skewness;
  serial = ~serial;
}

/** Finds the extremes, and returns the sum. */
function scan(): f64 {
  const last = n > 0 ? valueAt(values, n - 1) : 0;
  let low = f64x2.splat(last);
  let high = low;
  let sum = f64x2.splat(0);
  for (let at = values, end = values + (usize(n & ~1) << 3); at < end; at += 16) {
    const x = v128.load(at);
    low = f64x2.pmin(low, x);
    high = f64x2.pmax(high, x);
    sum = f64x2.add(sum, x);
  }
  least = min(f64x2.extract_lane(low, 0), f64x2.extract_lane(low, 1));
  greatest = max(f64x2.extract_lane(high, 0), f64x2.extract_lane(high, 1));
  return Lanes.sum(sum) + (n & 1 ? last : 0);
}

/** Central moments, in a power of two near the range, so that no power overflows and nothing more is rounded. */
function measure(sum: f64): void {
  serial++;
  mean = least;
  sd = 0;
  skewness = 0;
  kurtosis = 0;
  unbiasedSd = n > 1 ? 0 : f64.NaN;
  if (least === greatest) return;
  const count = f64(n);
  mean = min(greatest, max(least, sum - sum === 0 ? sum / count : meanOfHuge()));
  const unit = reinterpret<f64>(reinterpret<u64>(max(greatest / 2 - least / 2, 1e-300)) & EXPONENT);
  const centre = Lanes.of(mean);
  const perUnit = Lanes.of(1 / unit);
  let squares = f64x2.splat(0);
  let cubes = squares;
  let fourths = squares;
  for (let at = values, end = padded(values, mean); at < end; at += 16) {
    const d = f64x2.mul(f64x2.sub(v128.load(at), centre), perUnit);
    const d2 = f64x2.mul(d, d);
    squares = f64x2.add(squares, d2);
    cubes = Lanes.madd(d2, d, cubes);
    fourths = Lanes.madd(d2, d2, fourths);
  }
  const m2 = Lanes.sum(squares) / count;
  sd = sqrt(m2) * unit;
  unbiasedSd = sqrt(Lanes.sum(squares) / (count - 1)) * unit;
  skewness = Lanes.sum(cubes) / count / (m2 * sqrt(m2));
  kurtosis = Lanes.sum(fourths) / count / (m2 * m2);
}

function meanOfHuge(): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < n; i++) sum += valueAt(values, i) / f64(n);
  return sum;
}

export function areWhole(): bool {
  for (let i = 0; i < n; i++) if (valueAt(values, i) !== floor(valueAt(values, i))) return false;
  return true;
}

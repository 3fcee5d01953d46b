/** How well the law in hand describes the samples in hand. It may have been fitted to other samples. */
import { Family } from "./codes";
import { weigh } from "./extreme";
import { constant, family, isMirrored, LEAST_SKEW, logOdds, p1, p2, p3, tail } from "./law";
import { greatestLog, logGap, logs, meanLog, sdLog, takeLogs } from "./logs";
import { bins, countBins, countIn, sorted } from "./order";
import { areWhole, greatest, least, mean, mirror, n, sd, valueAt, values } from "./sample";
import { excessOverLog, LOG_SQRT_2PI } from "./special";
import { gevSurface, logisticSurface, studentSurface } from "./surface";

const IMPOSSIBLE: f64 = f64.NEGATIVE_INFINITY;

export function logLikelihood(): f64 {
  if (isMirrored(family)) mirror();
  const height = meanLogDensity();
  if (isMirrored(family)) mirror();
  return f64(n) * height;
}

function meanLogDensity(): f64 {
  switch (family) {
    case Family.Normal:
      return normalHeight(mean - p1, sd, p2);
    case Family.Uniform:
      return least >= p1 && greatest <= p2 ? -Math.log(p2 - p1) : IMPOSSIBLE;
    case Family.Exponential:
      return least >= 0 ? Math.log(p1) - p1 * mean : IMPOSSIBLE;
    case Family.Geometric:
      return least >= 0 && areWhole() ? Math.log(p1) + mean * Math.log1p(-p1) : IMPOSSIBLE;
    case Family.Cauchy:
      return studentSurface(p1, p2, 1);
    case Family.T:
      return studentSurface(p1, p2, 1 / p3);
    case Family.Logistic:
      return logisticSurface(p1, p2);
    case Family.Gumbel:
      return gumbelHeight(values, least, mean, p1, 1 / p2);
    case Family.Gev:
      return abs(p3) < 1e-9 ? gumbelHeight(values, least, mean, p1, 1 / p2) : gevSurface(p1, p2, p3);
    case Family.Pearson3:
    case Family.LogPearson3:
    case Family.GenLogistic:
      return heightBySample();
    default:
      return least > 0 ? heightOfLogs() - meanLog - Math.log(mean) : IMPOSSIBLE;
  }
}

function heightBySample(): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < n; i++) {
    const x = valueAt(values, i);
    if (family === Family.GenLogistic) sum += genLogisticHeight((x - p1) / p2);
    else if (family === Family.Pearson3) sum += pearsonHeight((x - p1) / p2);
    else sum += pearsonHeight((Math.log10(x) - p1) / p2) - Math.log(x * Math.LN10);
  }
  return !(sum > IMPOSSIBLE) ? IMPOSSIBLE : sum / f64(n) - Math.log(p2);
}

function pearsonHeight(z: f64): f64 {
  if (abs(p3) < LEAST_SKEW) return -0.5 * z * z - LOG_SQRT_2PI;
  const ratio = 1 + (z * p3) / 2;
  return (-4 / (p3 * p3)) * excessOverLog(ratio) - Math.log(ratio) - constant - LOG_SQRT_2PI;
}

function genLogisticHeight(z: f64): f64 {
  const y = logOdds(z);
  return p3 * y - abs(y) - 2 * Math.log1p(Math.exp(-abs(y)));
}

/** The mean log-density of ln x. */
function heightOfLogs(): f64 {
  takeLogs();
  if (family === Family.Lognormal) return normalHeight(Math.log(mean) - p1 + meanLog, sdLog, p2);
  if (family === Family.Weibull) return gumbelHeight(logs, greatestLog, meanLog, Math.log(p2 / mean), -p1);
  return 0.5 * Math.log(p1) - LOG_SQRT_2PI - constant - p1 * (logGap + excessOverLog(mean * (p2 / p1)));
}

function normalHeight(shift: f64, spread: f64, scale: f64): f64 {
  const z = Math.hypot(shift, spread) / scale;
  return -0.5 * z * z - Math.log(scale) - LOG_SQRT_2PI;
}

function gumbelHeight(array: usize, end: f64, centre: f64, location: f64, rate: f64): f64 {
  const decay = Math.exp(weigh(array, end, rate) + (location - end) * rate);
  return Math.log(abs(rate)) - (centre - location) * rate - decay;
}

/** P(X < x). */
function below(x: f64): f64 {
  return tail(family === Family.Geometric ? ceil(x) - 1 : x, false);
}

/** The paper's Eq. 5. It stops adding once it has passed `limit`. */
export function histogramError(limit: f64): f64 {
  // Equal samples lie in intervals of no width.
  if (least === greatest) return 1;
  countBins();
  let error: f64 = 0;
  let before = below(least);
  for (let bin = 1; bin <= bins && error <= limit; bin++) {
    const upTo = bin < bins ? below(least + ((greatest - least) * f64(bin)) / f64(bins)) : tail(greatest, false);
    error += abs(f64(countIn(bin - 1)) / f64(n) - (upTo - before));
    before = upTo;
  }
  return error;
}

let widestGap: f64 = 0;

/** The Kolmogorov-Smirnov distance. It stops looking once it has passed `limit`. */
export function ksDistance(limit: f64): f64 {
  const ascending = sorted();
  widestGap = 0;
  searchGaps(ascending, 0, visit(ascending, 0), n - 1, visit(ascending, n - 1), limit);
  return widestGap;
}

/** Notes the gaps on both sides of one sample, and returns the CDF there. */
function visit(ascending: usize, rank: i32): f64 {
  const x = valueAt(ascending, rank);
  const upTo = tail(x, false);
  const under = family === Family.Geometric ? below(x) : upTo;
  widestGap = max(widestGap, max(f64(rank + 1) / f64(n) - upTo, under - f64(rank) / f64(n)));
  return upTo;
}

/** Both CDFs rise, so their values at two ranks bound every gap between. Most samples need no CDF. */
function searchGaps(ascending: usize, first: i32, atFirst: f64, last: i32, atLast: f64, limit: f64): void {
  const bound = max(f64(last) / f64(n) - atFirst, atLast - f64(first + 1) / f64(n));
  if (last - first < 2 || !(bound > widestGap) || widestGap > limit) return;
  const middle = (first + last) >>> 1;
  const atMiddle = visit(ascending, middle);
  searchGaps(ascending, first, atFirst, middle, atMiddle, limit);
  searchGaps(ascending, middle, atMiddle, last, atLast, limit);
}

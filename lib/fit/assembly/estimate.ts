/** Maximum likelihood for each family. A fit depends on the samples alone, never on which others were tried. */
import { climb, climbFrom, heightAt, highestXi, lowestXi, MOST_DF, neededHeight } from "./climb";
import { Family } from "./codes";
import { offset, solveRate } from "./extreme";
import { p1, p2, p3, setLaw } from "./law";
import { greatestLog, logGap, logs, meanLog, sdLog, takeLogs } from "./logs";
import { isUntied, sortEvery } from "./order";
import { areWhole, greatest, kurtosis, least, mean, n, sd, serial, skewness, valueAt, values } from "./sample";
import { stirling, stirlingCurve, stirlingSlope } from "./special";

const NONE: f64 = f64.NaN;
/** Above this kurtosis a few samples rule the mean and sd, and searches start from quartiles. */
const HEAVY_TAILS: f64 = 20;
const QUARTILE_SAMPLES = 48;
/** Up to this many, a clump often gives t a second, higher peak near df 1, and looking for it is cheap. */
const FEW_SAMPLES = 30;

let median: f64 = 0;
/** Half the distance between the quartiles. */
let spread: f64 = 0;

let gumbelLocation: f64 = 0;
let gumbelScale: f64 = 0;
let gumbelFor: i32 = -1;

export function isEligible(family: Family, byLMoments: bool): bool {
  switch (family) {
    case Family.Exponential:
      return least >= 0;
    case Family.Lognormal:
    case Family.Gamma:
    case Family.Weibull:
    case Family.LogPearson3:
      return least > 0;
    case Family.Geometric:
      return least >= 0 && areWhole();
    case Family.Cauchy:
    case Family.T:
    case Family.Gev:
      return byLMoments || isUntied();
    default:
      return true;
  }
}

/** Leaves in hand the likeliest law of an eligible family, or NaN for parameters if it cannot reach `neededHeight`. */
export function estimate(family: Family): void {
  if (family === Family.Normal) setLaw(family, mean, sd, NONE);
  else if (family === Family.Uniform) setLaw(family, least, greatest, NONE);
  else if (family === Family.Exponential) setLaw(family, 1 / mean, NONE, NONE);
  else if (family === Family.Geometric) setLaw(family, 1 / (1 + mean), NONE, NONE);
  else if (family === Family.Lognormal) estimateLognormal();
  else if (family === Family.Gamma) estimateGamma();
  else if (family === Family.Weibull) estimateWeibull();
  else if (family === Family.Gumbel) estimateGumbel();
  else if (family === Family.Logistic) estimateLogistic();
  else if (family === Family.Cauchy) estimateCauchy();
  else if (family === Family.T) estimateStudent();
  else estimateGev();
}

function estimateLognormal(): void {
  takeLogs();
  setLaw(Family.Lognormal, Math.log(mean) + meanLog, sdLog, NONE);
}

/** Solves ln k − ψ(k) = gap, which is nearly linear in 1 / k, from Minka's approximation. */
function estimateGamma(): void {
  takeLogs();
  let shape = (3 - logGap + sqrt((logGap - 3) * (logGap - 3) + 24 * logGap)) / (12 * logGap);
  for (let round = 0; round < 20; round++) {
    stirling(shape);
    const step = ((0.5 / shape - stirlingSlope - logGap) * shape) / (0.5 + shape * shape * stirlingCurve);
    shape /= 1 - step;
    if (!(abs(step) > 1e-6)) break;
  }
  setLaw(Family.Gamma, shape, shape / mean, NONE);
}

function estimateWeibull(): void {
  takeLogs();
  const shape = -solveRate(logs, greatestLog, meanLog, sdLog);
  const logScale = greatestLog - offset / shape;
  const height = Math.log(shape) + (meanLog - logScale) * shape - 1 - meanLog - Math.log(mean);
  setLaw(Family.Weibull, unlessBeaten(shape, height), mean * Math.exp(logScale), NONE);
}

/** The height of a Gumbel or Weibull at its top is known without a pass over the samples, to well within this margin. */
function unlessBeaten(parameter: f64, height: f64): f64 {
  return height + 1e-3 < neededHeight ? NONE : parameter;
}

/** Returns the height. */
function solveGumbel(): f64 {
  if (gumbelFor !== serial) {
    gumbelFor = serial;
    gumbelScale = 1 / solveRate(values, least, mean, sd);
    gumbelLocation = least + offset * gumbelScale;
  }
  return (gumbelLocation - mean) / gumbelScale - 1 - Math.log(gumbelScale);
}

function estimateGumbel(): void {
  const height = solveGumbel();
  setLaw(Family.Gumbel, unlessBeaten(gumbelLocation, height), gumbelScale, NONE);
}

/** The starts below are rough regressions of the answer on skewness and kurtosis. They save passes, and no more. */
function estimateLogistic(): void {
  const scale = 0.571 * sd * Math.pow(3 / kurtosis, 0.12);
  climb(Family.Logistic, mean - 0.4 * scale * lean(), scale, 0);
}

function estimateCauchy(): void {
  if (kurtosis > HEAVY_TAILS) {
    findQuartiles();
    climb(Family.Cauchy, median, spread, 1);
  } else {
    climb(Family.Cauchy, mean - 0.48 * sd * lean(), 0.612 * sd * Math.pow(3 / kurtosis, 0.38), 1);
  }
}

function estimateStudent(): void {
  if (kurtosis > HEAVY_TAILS) {
    findQuartiles();
    climb(Family.T, median, 1.2 * spread, 0.4);
    return;
  }
  const excess = max(0, kurtosis - 3);
  const shape = max(1 / MOST_DF, excess / (6 + 2.2 * excess));
  const height = climb(Family.T, mean - sd * shape * lean(), sd * sqrt(1 - shape * (2 - 1.2 * shape)), shape);
  if (n > FEW_SAMPLES) return;
  const location = p1;
  const scale = p2;
  const df = p3;
  findQuartiles();
  if (!(climb(Family.T, median, 0.7 * spread, 1) > height + 1e-4)) setLaw(Family.T, location, scale, df);
}

function estimateGev(): void {
  const gumbelHeight = solveGumbel();
  // From the GEV that has about the samples' moments or quartiles, widened to hold them all, if it beats Gumbel's fit.
  let xi = min(0.3, max(-0.45, 0.25 * Math.log(max(0.1, (skewness + 0.6) / 1.74))));
  let width = sd * (0.78 - xi * (1 + 0.8 * xi));
  let centre = mean - width * (0.577 + xi * (1 + xi));
  if (kurtosis > HEAVY_TAILS) {
    findQuartiles();
    xi = copysign(0.45, skewness);
    width = 1.2 * spread;
    centre = median - 0.4 * width;
  }
  xi = min(highestXi(), max(lowestXi(), xi));
  width = max(width, 1.1 * xi * (centre - (xi > 0 ? least : greatest)));
  const height = heightAt(Family.Gev, centre, width, xi);
  const allowsGumbel = lowestXi() <= 0 && highestXi() >= 0;
  if (height > gumbelHeight || !allowsGumbel) climbFrom(Family.Gev, centre, width, xi, height);
  else climb(Family.Gev, gumbelLocation, gumbelScale, 0);
}

/** The skewness, scaled into (−1, 1). */
function lean(): f64 {
  return skewness / sqrt(kurtosis);
}

/** From a few evenly spaced samples or, if those are tied, from all: untied samples have distinct quartiles. */
function findQuartiles(): void {
  quartilesOfEvery(max(1, n / QUARTILE_SAMPLES));
  if (!(spread > 0)) quartilesOfEvery(1);
}

function quartilesOfEvery(stride: i32): void {
  const ascending = sortEvery(stride);
  const count = n / stride;
  median = valueAt(ascending, count / 2);
  spread = (valueAt(ascending, count - 1 - count / 4) - valueAt(ascending, count / 4)) / 2;
}

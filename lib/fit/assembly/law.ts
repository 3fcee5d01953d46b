/** The distribution in hand: its tails, quantiles and mode. */
import { Family } from "./codes";
import {
  gammaKernel,
  gammaTail,
  normalAbove,
  normalDeviate,
  stirling,
  studentAbove,
  studentConstant,
  studentKernel,
} from "./special";

export let family: Family = Family.Normal;
export let p1: f64 = 0;
export let p2: f64 = 0;
export let p3: f64 = 0;
/** The part of the density of gamma or t that does not depend on x. */
export let constant: f64 = 0;

/** Whether the samples are minima. */
let hasMinima = false;

export function setMinima(areMinima: bool): void {
  hasMinima = areMinima;
}

/** Whether the family's parameters are those of −x. */
export function isMirrored(code: Family): bool {
  return hasMinima && (code === Family.Gumbel || code === Family.Gev);
}

/** Below this skewness, Pearson's type III is the normal. */
export const LEAST_SKEW: f64 = 1e-6;

export function setLaw(code: Family, first: f64, second: f64, third: f64): void {
  family = code;
  p1 = first;
  p2 = second;
  p3 = third;
  if (code === Family.Gamma) constant = stirling(first);
  if (code === Family.T) constant = studentConstant(third);
  if ((code === Family.Pearson3 || code === Family.LogPearson3) && abs(third) >= LEAST_SKEW)
    constant = stirling(4 / (third * third));
}

/** P(X > x), or else P(X ≤ x). */
export function tail(x: f64, isUpper: bool): f64 {
  return isMirrored(family) ? plainTail(-x, !isUpper) : plainTail(x, isUpper);
}

function plainTail(x: f64, isUpper: bool): f64 {
  const z = (x - p1) / p2;
  const outward = isUpper ? z : -z;
  switch (family) {
    case Family.Normal:
      return normalAbove(outward);
    case Family.Uniform:
      return min(1, max(0, (isUpper ? p2 - x : x - p1) / (p2 - p1)));
    case Family.Exponential:
      return decay(max(0, x) * p1, isUpper);
    case Family.Lognormal:
      return normalAbove((Math.log(max(0, x)) - p1) / (isUpper ? p2 : -p2));
    case Family.Cauchy:
      return Math.atan2(1, outward) / Math.PI;
    case Family.Gamma:
      return gammaTail(p1, constant, x * (p2 / p1), isUpper);
    case Family.Geometric:
      return decay(max(0, floor(x) + 1) * -Math.log1p(-p1), isUpper);
    case Family.Logistic:
      return 1 / (1 + Math.exp(outward));
    case Family.T:
      return studentAbove(p3, constant, outward);
    case Family.Weibull:
      return decay(Math.pow(max(0, x) / p2, p1), isUpper);
    case Family.Gumbel:
      return decay(Math.exp(-z), !isUpper);
    case Family.Pearson3:
      return pearsonTail(z, isUpper);
    case Family.LogPearson3:
      return pearsonTail((Math.log10(max(0, x)) - p1) / p2, isUpper);
    case Family.GenLogistic:
      return 1 / (1 + Math.exp(isUpper ? logOdds(z) : -logOdds(z)));
    default:
      return decay(Math.exp(p3 === 0 ? -z : -Math.log1p(max(p3 * z, -1)) / p3), !isUpper);
  }
}

/** Pearson's type III is a gamma of shape 4 / skewness², moved, and mirrored if the skewness is negative. */
function pearsonTail(z: f64, isUpper: bool): f64 {
  if (abs(p3) < LEAST_SKEW) return normalAbove(isUpper ? z : -z);
  return gammaTail(4 / (p3 * p3), constant, 1 + (z * p3) / 2, isUpper === p3 > 0);
}

/** In standard deviations from the mean. */
function pearsonDeviate(lesser: f64, side: f64): f64 {
  if (abs(p3) < LEAST_SKEW) return side * normalDeviate(lesser);
  return (2 * (gammaQuantile(4 / (p3 * p3), lesser, side * p3 > 0) - 1)) / p3;
}

/** Of the generalised logistic's CDF. */
export function logOdds(z: f64): f64 {
  return p3 === 0 ? z : -Math.log1p(max(-p3 * z, -1)) / p3;
}

/** e^−h, or else what it leaves of 1. */
function decay(hazard: f64, isLeft: bool): f64 {
  return isLeft ? Math.exp(-hazard) : -Math.expm1(-hazard);
}

/** The inverse of `decay`, given e^−h and what it leaves of 1. */
function hazardOf(left: f64, gone: f64): f64 {
  return left < 0.5 ? -Math.log(left) : -Math.log1p(-gone);
}

/** The least x with P(X ≤ x) ≥ `below`. `above` is 1 − `below`, given apart so that neither tail is rounded away. */
export function quantile(below: f64, above: f64): f64 {
  return isMirrored(family) ? -plainQuantile(above, below) : plainQuantile(below, above);
}

function plainQuantile(below: f64, above: f64): f64 {
  const lesser = min(below, above);
  const side: f64 = below < above ? -1 : 1;
  switch (family) {
    case Family.Normal:
      return p1 + p2 * side * normalDeviate(lesser);
    case Family.Uniform:
      return below < above ? p1 + (p2 - p1) * below : p2 - (p2 - p1) * above;
    case Family.Exponential:
      return hazardOf(above, below) / p1;
    case Family.Lognormal:
      return Math.exp(p1 + p2 * side * normalDeviate(lesser));
    case Family.Cauchy:
      return below === above ? p1 : p1 + (p2 * side) / Math.tan(Math.PI * lesser);
    case Family.Gamma:
      return gammaQuantile(p1, lesser, below > above) * (p1 / p2);
    case Family.Geometric:
      return max(0, ceil((hazardOf(above, below) / -Math.log1p(-p1)) * (1 - 1e-14) - 1));
    case Family.Logistic:
      return p1 + p2 * Math.log(below / above);
    case Family.T:
      return p1 + p2 * side * studentDeviate(lesser);
    case Family.Weibull:
      return p2 * Math.pow(hazardOf(above, below), 1 / p1);
    case Family.Gumbel:
      return p1 - p2 * Math.log(hazardOf(below, above));
    case Family.Pearson3:
      return p1 + p2 * pearsonDeviate(lesser, side);
    case Family.LogPearson3:
      return Math.pow(10, p1 + p2 * pearsonDeviate(lesser, side));
    case Family.GenLogistic:
      return p1 - p2 * boxCox(Math.log(above / below));
    default:
      return p1 + p2 * boxCox(-Math.log(hazardOf(below, above)));
  }
}

function boxCox(log: f64): f64 {
  return p3 === 0 ? log : Math.expm1(p3 * log) / p3;
}

/** In units of the mean. Either tail's logarithm is concave in ln x, so Newton's method converges from any start. */
function gammaQuantile(shape: f64, wanted: f64, isUpper: bool): f64 {
  const z = isUpper ? normalDeviate(wanted) : -normalDeviate(wanted);
  const cubeRoot = 1 - 1 / (9 * shape) + z / (3 * sqrt(shape));
  // Near 0 the CDF is a power of x, and solving that for x gives a lower bound.
  const logBelow = isUpper ? Math.log1p(-wanted) : Math.log(wanted);
  const bound = Math.exp((logBelow + constant + 0.5 * Math.log(2 * Math.PI * shape)) / shape - 1);
  let ratio = max(bound, cubeRoot * cubeRoot * cubeRoot);
  for (let round = 0; round < 100 && ratio > 1e-300; round++) {
    const found = gammaTail(shape, constant, ratio, isUpper);
    const miss = Math.log(found / wanted);
    const step = (miss * found) / gammaKernel(shape, constant, ratio);
    if (step - step === 0) ratio *= Math.exp(min(1, isUpper ? step : -step));
    else ratio = sqrt(ratio);
    if (abs(miss) < 1e-6) break;
  }
  return ratio;
}

/** The z ≥ 0 with P(T > z) = wanted, by Newton's method in ln z from the normal's. */
function studentDeviate(wanted: f64): f64 {
  let z = normalDeviate(wanted);
  for (let round = 0; round < 100 && z > 0; round++) {
    const found = studentAbove(p3, constant, z);
    const miss = Math.log(found / wanted);
    const step = (miss * found) / studentKernel(p3, constant, z);
    if (step - step !== 0) break;
    z *= Math.exp(step);
    if (abs(miss) < 1e-6) break;
  }
  return z;
}

export function mode(): f64 {
  return isMirrored(family) ? -plainMode() : plainMode();
}

/** Of a Pearson type III whose density is multiplied by e^(−tilt · z), in standard deviations. */
function pearsonMode(tilt: f64): f64 {
  const half = p3 / 2;
  if (abs(half) >= 1 || 1 + tilt * half <= 0) return -1 / half;
  return -(half + tilt) / (1 + tilt * half);
}

function plainMode(): f64 {
  switch (family) {
    case Family.Uniform:
      return p1 / 2 + p2 / 2;
    case Family.Exponential:
    case Family.Geometric:
      return 0;
    case Family.Lognormal:
      return Math.exp(p1 - p2 * p2);
    case Family.Gamma:
      return max(0, p1 - 1) / p2;
    case Family.Weibull:
      return p2 * Math.pow(max(0, 1 - 1 / p1), 1 / p1);
    case Family.Gev:
      return p1 + p2 * boxCox(-Math.log1p(max(p3, -1)));
    case Family.Pearson3:
      return p1 + p2 * pearsonMode(0);
    case Family.LogPearson3:
      return 1 + (p2 * Math.LN10 * p3) / 2 <= 0 ? 0 : Math.pow(10, p1 + p2 * pearsonMode(p2 * Math.LN10));
    case Family.GenLogistic:
      return p1 - p2 * boxCox(Math.log((1 - p3) / (1 + p3)));
    default:
      return p1;
  }
}

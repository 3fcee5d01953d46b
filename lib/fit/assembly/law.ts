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

export function setLaw(code: Family, first: f64, second: f64, third: f64): void {
  family = code;
  p1 = first;
  p2 = second;
  p3 = third;
  if (code === Family.Gamma) constant = stirling(first);
  if (code === Family.T) constant = studentConstant(third);
}

/** P(X > x), or else P(X ≤ x). */
export function tail(x: f64, isUpper: bool): f64 {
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
    default:
      return decay(Math.exp(p3 === 0 ? -z : -Math.log1p(max(p3 * z, -1)) / p3), !isUpper);
  }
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
      return gammaQuantile(lesser, below > above) * (p1 / p2);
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
    default:
      return p1 + p2 * boxCox(-Math.log(hazardOf(below, above)));
  }
}

function boxCox(log: f64): f64 {
  return p3 === 0 ? log : Math.expm1(p3 * log) / p3;
}

/** In units of the mean. Either tail's logarithm is concave in ln x, so Newton's method converges from any start. */
function gammaQuantile(wanted: f64, isUpper: bool): f64 {
  const z = isUpper ? normalDeviate(wanted) : -normalDeviate(wanted);
  const cubeRoot = 1 - 1 / (9 * p1) + z / (3 * sqrt(p1));
  // Near 0 the CDF is a power of x, and solving that for x gives a lower bound.
  const logBelow = isUpper ? Math.log1p(-wanted) : Math.log(wanted);
  const bound = Math.exp((logBelow + constant + 0.5 * Math.log(2 * Math.PI * p1)) / p1 - 1);
  let ratio = max(bound, cubeRoot * cubeRoot * cubeRoot);
  for (let round = 0; round < 100 && ratio > 1e-300; round++) {
    const found = gammaTail(p1, constant, ratio, isUpper);
    const miss = Math.log(found / wanted);
    const step = (miss * found) / gammaKernel(p1, constant, ratio);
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
      return p1 + p2 * boxCox(-Math.log1p(p3));
    default:
      return p1;
  }
}

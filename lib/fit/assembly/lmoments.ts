/** Fits by L-moments, after Hosking and Wallis, "Regional Frequency Analysis" (1997), appendix. */
import { Family } from "./codes";
import { setLaw } from "./law";
import { sorted } from "./order";
import { mean, n, valueAt } from "./sample";
import { LOG_SQRT_2PI, stirling } from "./special";

const NONE: f64 = f64.NaN;
const EULER: f64 = 0.5772156649015329;
const LN3: f64 = 1.0986122886681098;
/** A shape nearer to 0 than this is 0: the formulas cancel there. */
const LEAST_SHAPE: f64 = 1e-6;

/** The mean, the L-scale and the L-skewness. */
let l1: f64 = 0;
let l2: f64 = 0;
let t3: f64 = 0;

/** From the unbiased probability-weighted moments, about the mean so that large values do not cancel. */
function takeLMoments(ofLogs: bool): void {
  const ascending = sorted();
  const centre = ofLogs ? Math.log10(mean) : mean;
  const count = f64(n);
  let b0: f64 = 0;
  let b1: f64 = 0;
  let b2: f64 = 0;
  for (let i = 0; i < n; i++) {
    const x = (ofLogs ? Math.log10(valueAt(ascending, i)) : valueAt(ascending, i)) - centre;
    b0 += x;
    b1 += x * f64(i);
    b2 += x * f64(i) * f64(i - 1);
  }
  b0 /= count;
  b1 /= count * (count - 1);
  b2 /= count * (count - 1) * (count - 2);
  l1 = centre + b0;
  l2 = 2 * b1 - b0;
  t3 = (6 * b2 - 6 * b1 + b0) / l2;
}

/** Leaves in hand the law that has the samples' L-moments, with NaN for parameters if there is none. */
export function matchLMoments(family: Family): void {
  takeLMoments(family === Family.LogPearson3);
  if (family === Family.Normal) setLaw(family, l1, l2 * sqrt(Math.PI), NONE);
  else if (family === Family.Gumbel) setLaw(family, l1 - (EULER * l2) / Math.LN2, l2 / Math.LN2, NONE);
  else if (family === Family.Gamma) matchGamma();
  else if (!(abs(t3) < 1 - 1e-9)) setLaw(Family.Gev, NONE, NONE, NONE);
  else if (family === Family.Gev) matchGev();
  else if (family === Family.GenLogistic) matchGenLogistic();
  else matchPearson(family);
}

function matchGamma(): void {
  const ratio = l2 / l1;
  const z = ratio < 0.5 ? Math.PI * ratio * ratio : 1 - ratio;
  const shape =
    ratio < 0.5
      ? (1 - 0.308 * z) / (z * (1 + z * (0.01765 * z - 0.05812)))
      : (z * (0.7213 - 0.5947 * z)) / (1 + z * (1.2113 * z - 2.1817));
  setLaw(Family.Gamma, shape > 0 ? shape : NONE, shape / l1, NONE);
}

/** Solves (3^ξ − 1) / (2^ξ − 1) = (τ₃ + 3) / 2 by Newton's method. The left side is convex. */
function matchGev(): void {
  const c = 2 / (3 + t3) - Math.LN2 / LN3;
  let xi = -c * (7.859 + 2.9554 * c);
  for (let round = 0; round < 100 && abs(xi) > LEAST_SHAPE; round++) {
    const threes = Math.expm1(xi * LN3);
    const twos = Math.expm1(xi * Math.LN2);
    const slope = (LN3 * (threes + 1) - (Math.LN2 * (twos + 1) * threes) / twos) / twos;
    const step = (threes / twos - (t3 + 3) / 2) / slope;
    xi -= step;
    if (abs(step) < 1e-7) break;
  }
  if (abs(xi) <= LEAST_SHAPE) {
    setLaw(Family.Gev, l1 - (EULER * l2) / Math.LN2, l2 / Math.LN2, 0);
    return;
  }
  const a = 1 - xi;
  const gamma = Math.exp((a - 0.5) * Math.log(a) - a + LOG_SQRT_2PI + stirling(a));
  const scale = (l2 * xi) / (Math.expm1(xi * Math.LN2) * gamma);
  setLaw(Family.Gev, l1 - (scale * (gamma - 1)) / xi, scale, xi);
}

function matchGenLogistic(): void {
  if (abs(t3) <= LEAST_SHAPE) {
    setLaw(Family.GenLogistic, l1, l2, 0);
    return;
  }
  const scale = (l2 * Math.sin(t3 * Math.PI)) / (t3 * Math.PI);
  setLaw(Family.GenLogistic, l1 + (scale - l2) / t3, scale, -t3);
}

function matchPearson(family: Family): void {
  if (abs(t3) <= LEAST_SHAPE) {
    setLaw(family, l1, l2 * sqrt(Math.PI), 0);
    return;
  }
  const isMild = abs(t3) < 1.0 / 3;
  const z = isMild ? 3 * Math.PI * t3 * t3 : 1 - abs(t3);
  const shape = isMild
    ? (1 + 0.2906 * z) / (z * (1 + z * (0.1882 + 0.0442 * z)))
    : (z * (0.36067 + z * (0.25361 * z - 0.59567))) / (1 + z * (z * (2.56096 - 0.77045 * z) - 2.78861));
  // √shape · Γ(shape) / Γ(shape + ½)
  const factor = Math.exp(0.5 - shape * Math.log1p(0.5 / shape) + stirling(shape) - stirling(shape + 0.5));
  setLaw(family, l1, l2 * sqrt(Math.PI) * factor, copysign(2 / sqrt(shape), t3));
}

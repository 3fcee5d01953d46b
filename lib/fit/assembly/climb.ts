/** Newton's method on the surfaces of `surface.ts`, with a bounded shape and steps that never go downhill. */
import { Family } from "./codes";
import { setLaw } from "./law";
import { n } from "./sample";
import {
  gevHolds,
  gevSurface,
  gk,
  gl,
  gs,
  hkk,
  hlk,
  hll,
  hls,
  hsk,
  hss,
  logisticSurface,
  studentSurface,
} from "./surface";

export const MOST_DF: f64 = 200;

const LEAST_XI: f64 = 2e-5;
const MOST_PASSES = 2000;
/** Convergence is quadratic: a step this short leaves an error near 1e-5, and is taken without another pass. */
const LAST_STEP: f64 = 3e-3;
/** A slope along the step that is not worth following: the likelihood is wanted within 1e-6. */
const FLAT: f64 = 1e-11;

/** A climb is given up if this many times the gain that Newton's step promises would not reach `neededHeight`. */
const DOUBT: f64 = 4;

/** The user's limits of the GEV's shape, or NaN. */
let givenLowXi: f64 = f64.NaN;
let givenHighXi: f64 = f64.NaN;

export function limitShape(low: f64, high: f64): void {
  givenLowXi = low;
  givenHighXi = high;
}

/** Free shapes run wild on few samples, and narrow limits cut heavy tails short on many. */
function reachOfXi(): f64 {
  return min(1, max(0.5, sqrt(f64(n)) / 10));
}

export function lowestXi(): f64 {
  return givenLowXi >= -1 ? givenLowXi : -min(0.9, reachOfXi());
}

export function highestXi(): f64 {
  return givenHighXi >= -1 ? givenHighXi : reachOfXi();
}

/** The mean log-likelihood that a fit needs to be the best so far. */
export let neededHeight: f64 = f64.NEGATIVE_INFINITY;

export function needHeight(height: f64): void {
  neededHeight = height;
}

/** The step in location, log scale and shape. */
let dl: f64 = 0;
let ds: f64 = 0;
let dk: f64 = 0;

export function heightAt(family: Family, location: f64, scale: f64, shape: f64): f64 {
  if (family === Family.Logistic) return logisticSurface(location, scale);
  if (family === Family.Gev) return gevSurface(location, scale, abs(shape) < LEAST_XI ? LEAST_XI : shape);
  return studentSurface(location, scale, shape);
}

/**
 * Leaves in hand the law at the top of the hill on which the start lies, and returns about its height. If that is
 * clearly below `neededHeight`, it stops early and leaves NaN for parameters.
 */
export function climb(family: Family, location: f64, scale: f64, shape: f64): f64 {
  return climbFrom(family, location, scale, shape, heightAt(family, location, scale, shape));
}

/** The same, straight after `heightAt` has given the start's height. */
export function climbFrom(family: Family, startLocation: f64, startScale: f64, startShape: f64, startHeight: f64): f64 {
  const lowest = family === Family.T ? 1 / MOST_DF : family === Family.Gev ? lowestXi() : startShape;
  const highest = family === Family.T ? 1 : family === Family.Gev ? highestXi() : startShape;
  let location = startLocation;
  let scale = startScale;
  let shape = startShape;
  let height = startHeight;
  for (let passes = 0, isDone = false; !isDone && passes < MOST_PASSES; ) {
    const isConcave = findStep(lowest - shape, highest - shape);
    const slope = gl * dl + gs * ds + (dk === 0 ? 0 : gk * dk);
    const size = max(max(abs(dl), abs(ds)), abs(dk));
    if (isConcave && size < 0.25 && height + (DOUBT * slope) / 2 + 1e-5 < neededHeight) {
      setLaw(Family.Gev, f64.NaN, f64.NaN, f64.NaN);
      return height;
    }
    // One sample near the edge of a GEV's support can hold the curvature, which then changes within a short step.
    const isLast = isConcave && size < LAST_STEP && (family !== Family.Gev || (slope < 1e-6 && slope * f64(n) < 1e-3));
    isDone = true;
    for (let length = min(1, 1 / size); isLast ? length > 0.1 : length * slope > FLAT; length *= 0.4, passes++) {
      const nextLocation = location + length * dl * scale;
      const nextScale = scale * Math.exp(length * ds);
      const nextShape = min(highest, max(lowest, shape + length * dk));
      if (isLast) {
        if (family === Family.Gev && !gevHolds(nextLocation, nextScale, nextShape)) continue;
      } else {
        const nextHeight = heightAt(family, nextLocation, nextScale, nextShape);
        if (!(nextHeight > height)) continue;
        height = nextHeight;
        isDone = false;
      }
      location = nextLocation;
      scale = nextScale;
      shape = nextShape;
      passes++;
      break;
    }
  }
  if (family === Family.T) setLaw(family, location, scale, shape < lowest + 1e-12 ? MOST_DF : 1 / shape);
  else setLaw(family, location, scale, family === Family.Gev ? shape : f64.NaN);
  return height;
}

/**
 * Solves by LDLᵀ. The shape comes last, so clamping its step before the back-substitution solves the bounded problem
 * exactly. Where the surface is not concave the pivots are made positive, and the step still goes uphill.
 */
function findStep(leastDk: f64, mostDk: f64): bool {
  const first = max(abs(hll), 1e-9);
  const secondPivot = hss - (hls * hls) / first;
  const second = max(abs(secondPivot), 1e-9);
  const restS = gs - (hls / first) * gl;
  let isConcave = hll > 0 && secondPivot > 0;
  dk = 0;
  ds = restS / second;
  dl = gl / first;
  if (leastDk < mostDk) {
    const coupling = hsk - (hls * hlk) / first;
    const third = hkk - (hlk * hlk) / first - (coupling * coupling) / second;
    const free = (gk - (hlk / first) * gl - (coupling / second) * restS) / max(abs(third), 1e-9);
    dk = min(mostDk, max(leastDk, free));
    isConcave = isConcave && (third > 0 || dk === 0);
    ds -= (coupling / second) * dk;
    dl -= (hlk / first) * dk;
  }
  dl -= (hls / first) * ds;
  return isConcave;
}

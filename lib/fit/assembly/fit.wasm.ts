/** Describes one point at a time, fits families to it and keeps the best. `../fitter.ts` drives it. */
import { needHeight } from "./climb";
import { Criterion, Family, parameterCount, Status, ZeroMass } from "./codes";
import { estimate, isEligible } from "./estimate";
import { histogramError, ksDistance, logLikelihood } from "./judge";
import { family, isMirrored, p1, p2, p3, setLaw } from "./law";
import { matchLMoments } from "./lmoments";
import { reserveLogs } from "./logs";
import { countOf, reserveOrder } from "./order";
import { dropZeros, greatest, kurtosis, least, mean, mirror, n, skewness, take, unbiasedSd } from "./sample";

export { limitShape } from "./climb";
export { hashSamples } from "./hash";
export { mode, quantile, setLaw, setMinima, tail } from "./law";
export { normalAbove, normalDeviate } from "./special";
export { hashStrip, transposeStrip } from "./strip";

/** The doubles of a point's row, as in `../rows.ts`. */
enum Column {
  Status,
  N,
  Mean,
  Sd,
  ZeroShare,
  FittedMean,
  FittedSd,
  Skewness,
  Kurtosis,
  Marked,
  Type,
  P1,
  P2,
  P3,
  Error,
  Loglik,
  Score,
  Count,
}

const NO_LIMIT: f64 = f64.POSITIVE_INFINITY;

/** What `auto` stands for, with one bit for each family: where zeros bound the samples, elsewhere, and on many samples. */
const AUTO_BOUNDED = (1 << Family.Exponential) | (1 << Family.Lognormal) | (1 << Family.Gamma) | (1 << Family.Weibull);
const AUTO_FEW = AUTO_BOUNDED | (1 << Family.Normal) | (1 << Family.Logistic) | (1 << Family.Gumbel);
const AUTO_MANY = AUTO_FEW | (1 << Family.Uniform) | (1 << Family.T) | (1 << Family.Gev);
const MANY_SAMPLES = 50;
/** A negative sample within this share of the greatest is taken for rounding. */
const NOISE: f64 = 1e-3;

let row: usize = 0;
/** One bit for each family: those that the user named, and those of the point in hand. */
let named: i32 = 0;
let candidates: i32 = 0;
let isAuto = false;
let byLMoments = false;
let criterion: Criterion = Criterion.Error;
let minSamples: i32 = 0;
let zeroMass: ZeroMass = ZeroMass.None;
/** Set by `scoreOf` under AIC and BIC. */
let scoredLoglik: f64 = 0;

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}

export function setFamilies(families: i32, auto: bool, lMoments: bool): void {
  named = families;
  isAuto = auto;
  byLMoments = lMoments;
}

/** Returns the address of the row that the other calls fill. */
export function configure(runs: i32, chooseBy: i32, bins: i32, fewest: i32, zeros: i32): usize {
  criterion = chooseBy;
  minSamples = fewest;
  zeroMass = zeros;
  reserveLogs(runs);
  reserveOrder(runs, bins);
  row = heap.alloc(Column.Count << 3);
  return row;
}

function put(column: Column, value: f64): void {
  store<f64>(row + (usize(column) << 3), value);
}

function got(column: Column): f64 {
  return load<f64>(row + (usize(column) << 3));
}

/** Takes a point's samples in hand, and moves the valid ones to the front. Returns their count. */
export function takeSamples(samples: usize, runs: i32): i32 {
  take(samples, runs);
  return n;
}

export function leastSample(): f64 {
  return least;
}

export function greatestSample(): f64 {
  return greatest;
}

/** Fills the row up to the fit, and moves the samples to be fitted to the front. Returns the status. */
export function describe(): Status {
  for (let column = 0; column < Column.Count; column++) put(column, f64.NaN);
  put(Column.Type, -1);
  const status = classify();
  put(Column.Status, status);
  return status;
}

function classify(): Status {
  const valid = n;
  const isConstant = least === greatest;
  put(Column.N, valid);
  if (valid === 0) return Status.Empty;
  put(Column.Mean, mean);
  put(Column.Sd, unbiasedSd);
  const hasZeros = zeroMass !== ZeroMass.None && least <= 0 && greatest >= 0 && countOf(0) > 0;
  const isBounded = hasZeros && least >= -NOISE * greatest;
  if (isBounded) dropZeros(-least);
  else if (hasZeros && zeroMass === ZeroMass.Everywhere) dropZeros(0);
  put(Column.ZeroShare, f64(valid - n) / f64(valid));
  if (isConstant) return Status.Constant;
  candidates = named;
  if (isAuto) candidates |= isBounded ? AUTO_BOUNDED : n < MANY_SAMPLES ? AUTO_FEW : AUTO_MANY;
  if (n < minSamples || least === greatest) {
    // One parameter can be had from one wet day, so a dry place is not left blank.
    const isDry = isAuto && isBounded && valid >= minSamples;
    if (!isDry) return n < minSamples ? Status.TooFew : Status.NoCandidate;
    candidates = 1 << Family.Exponential;
  }
  put(Column.FittedMean, mean);
  put(Column.FittedSd, unbiasedSd);
  put(Column.Skewness, skewness);
  put(Column.Kurtosis, kurtosis);
  for (let code = 0; code < Family.Count; code++) if (isCandidate(code)) return Status.Fitted;
  return Status.NoCandidate;
}

export function isCandidate(code: Family): bool {
  return (candidates & (1 << code)) !== 0 && isEligible(code, byLMoments);
}

/** The full search. Samples at the very ends of the doubles may defeat every family, and the status then says so. */
export function search(): void {
  if (!choose()) return;
  takeLaw();
  complete();
}

/** The search for the family and its parameters alone. Returns whether there is a fit. */
export function refit(): bool {
  if (popcnt(candidates) > 1) return choose();
  if (!tryFamily(ctz(candidates), NO_LIMIT)) return false;
  keepLaw(f64.NaN);
  return true;
}

function choose(): bool {
  let best = NO_LIMIT;
  put(Column.Type, -1);
  for (let code = 0; code < Family.Count; code++) {
    if (!tryFamily(code, best)) continue;
    const score = scoreOf(best);
    if (!(score < best)) continue;
    best = score;
    keepLaw(score);
  }
  if (best < NO_LIMIT) return true;
  for (let column = Column.P1; column < Column.Count; column++) put(column, f64.NaN);
  put(Column.Status, Status.NoCandidate);
  return false;
}

/** Fits one family alone. Returns false, and leaves the row, if it is not an eligible candidate. */
export function fitFamily(code: Family): bool {
  if (!tryFamily(code, NO_LIMIT)) return false;
  const score = scoreOf(NO_LIMIT);
  if (!(score < NO_LIMIT)) return false;
  keepLaw(score);
  complete();
  return true;
}

/** Scores the law that was written into the row. */
export function adopt(): void {
  takeLaw();
  keepLaw(scoreOf(NO_LIMIT));
  complete();
}

/** The histogram error of one family's fit, or NaN if it has none. The row is left alone. */
export function errorOf(code: Family): f64 {
  return tryFamily(code, NO_LIMIT) ? histogramError(NO_LIMIT) : f64.NaN;
}

function chargesParameters(): bool {
  return criterion === Criterion.Aic || criterion === Criterion.Bic;
}

function chargeFor(code: Family): f64 {
  return f64(parameterCount(code)) * (criterion === Criterion.Aic ? 2 : Math.log(f64(n)));
}

/** It may fail a family whose score cannot come below `limit`. */
function tryFamily(code: Family, limit: f64): bool {
  if (!isCandidate(code)) return false;
  needHeight(chargesParameters() ? (chargeFor(code) - limit) / (2 * f64(n)) : f64.NEGATIVE_INFINITY);
  if (isMirrored(code)) mirror();
  if (byLMoments) matchLMoments(code);
  else estimate(code);
  if (isMirrored(code)) mirror();
  return p1 - p1 === 0 && (parameterCount(code) === 1 || p2 - p2 === 0);
}

/** Exact if it is at most `limit`. */
function scoreOf(limit: f64): f64 {
  if (criterion === Criterion.Error) return histogramError(limit);
  if (criterion === Criterion.Ks) return ksDistance(limit);
  scoredLoglik = logLikelihood();
  return chargeFor(family) - 2 * scoredLoglik;
}

function keepLaw(score: f64): void {
  put(Column.Score, score);
  put(Column.Loglik, scoredLoglik);
  put(Column.Type, family);
  put(Column.P1, p1);
  put(Column.P2, p2);
  put(Column.P3, p3);
}

function takeLaw(): void {
  setLaw(i32(got(Column.Type)), got(Column.P1), got(Column.P2), got(Column.P3));
}

function complete(): void {
  put(Column.Error, criterion === Criterion.Error ? got(Column.Score) : histogramError(NO_LIMIT));
  if (!chargesParameters()) put(Column.Loglik, logLikelihood());
}

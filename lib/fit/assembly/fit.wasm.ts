/** Describes one point at a time, fits families to it and keeps the best. `../fitter.ts` drives it. */
import { Criterion, Family, parameterCount, Status } from "./codes";
import { estimate, isEligible } from "./estimate";
import { histogramError, ksDistance, logLikelihood } from "./judge";
import { family, p1, p2, p3, setLaw } from "./law";
import { reserveLogs } from "./logs";
import { reserveOrder } from "./order";
import { dropZeros, greatest, kurtosis, least, mean, n, skewness, take, unbiasedSd } from "./sample";

export { hashSamples } from "./hash";
export { mode, quantile, setLaw, tail } from "./law";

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

let row: usize = 0;
/** One bit for each family. */
let candidates: i32 = 0;
let criterion: Criterion = Criterion.Error;
let minSamples: i32 = 0;
let hasZeroMass = false;

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}

/** Returns the address of the row that the other calls fill. */
export function configure(runs: i32, families: i32, chooseBy: i32, bins: i32, fewest: i32, zeroMass: bool): usize {
  candidates = families;
  criterion = chooseBy;
  minSamples = fewest;
  hasZeroMass = zeroMass;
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

/** Takes a point's samples in hand, and moves those to be fitted to the front. Returns the status. */
export function describe(samples: usize, runs: i32): Status {
  for (let column = 0; column < Column.Count; column++) put(column, f64.NaN);
  put(Column.Type, -1);
  take(samples, runs);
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
  if (hasZeroMass && least <= 0 && greatest >= 0) dropZeros();
  put(Column.ZeroShare, f64(valid - n) / f64(valid));
  if (isConstant) return Status.Constant;
  if (n < minSamples) return Status.TooFew;
  if (least === greatest) return Status.NoCandidate;
  put(Column.FittedMean, mean);
  put(Column.FittedSd, unbiasedSd);
  put(Column.Skewness, skewness);
  put(Column.Kurtosis, kurtosis);
  for (let code = 0; code < Family.Count; code++) if (isCandidate(code)) return Status.Fitted;
  return Status.NoCandidate;
}

export function isCandidate(code: Family): bool {
  return (candidates & (1 << code)) !== 0 && isEligible(code);
}

/** The full search. Samples at the very ends of the doubles may defeat every family, and the status then says so. */
export function search(): void {
  let best = NO_LIMIT;
  put(Column.Type, -1);
  for (let code = 0; code < Family.Count; code++) {
    if (!tryFamily(code)) continue;
    const score = scoreOf(best);
    if (!(score < best)) continue;
    best = score;
    keepLaw();
  }
  if (best === NO_LIMIT) {
    for (let column = Column.P1; column < Column.Count; column++) put(column, f64.NaN);
    put(Column.Status, Status.NoCandidate);
    return;
  }
  takeLaw();
  complete(best);
}

/** Fits one family alone. Returns false, and leaves the row, if it is not an eligible candidate. */
export function fitFamily(code: Family): bool {
  if (!tryFamily(code)) return false;
  const score = scoreOf(NO_LIMIT);
  if (!(score < NO_LIMIT)) return false;
  keepLaw();
  complete(score);
  return true;
}

/** Scores the law that was written into the row. */
export function adopt(): void {
  takeLaw();
  complete(scoreOf(NO_LIMIT));
}

/** The histogram error of one family's fit, or NaN if it has none. The row is left alone. */
export function errorOf(code: Family): f64 {
  return tryFamily(code) ? histogramError(NO_LIMIT) : f64.NaN;
}

function tryFamily(code: Family): bool {
  if (!isCandidate(code)) return false;
  estimate(code);
  return p1 - p1 === 0 && (parameterCount(code) === 1 || p2 - p2 === 0);
}

/** Exact if it is at most `limit`. */
function scoreOf(limit: f64): f64 {
  if (criterion === Criterion.Error) return histogramError(limit);
  if (criterion === Criterion.Ks) return ksDistance(limit);
  const price = criterion === Criterion.Aic ? 2 : Math.log(f64(n));
  return f64(parameterCount(family)) * price - 2 * logLikelihood();
}

function keepLaw(): void {
  put(Column.Type, family);
  put(Column.P1, p1);
  put(Column.P2, p2);
  put(Column.P3, p3);
}

function takeLaw(): void {
  setLaw(i32(got(Column.Type)), got(Column.P1), got(Column.P2), got(Column.P3));
}

function complete(score: f64): void {
  put(Column.Score, score);
  put(Column.Error, criterion === Criterion.Error ? score : histogramError(NO_LIMIT));
  put(Column.Loglik, logLikelihood());
}

/** The logarithms that lognormal, gamma and Weibull share. They are of x / mean, which keeps 101325 ± 1 apart. */
import { Lanes } from "./lanes";
import { greatest, least, mean, n, padded, serial, valueAt, values } from "./sample";

export let logs: usize = 0;
export let meanLog: f64 = 0;
/** With the divisor n. */
export let sdLog: f64 = 0;
export let greatestLog: f64 = 0;
/** The mean of r − 1 − ln r for r = x / mean: all that gamma's shape depends on. */
export let logGap: f64 = 0;
let takenFor: i32 = -1;

export function reserveLogs(runs: i32): void {
  logs = heap.alloc(usize(runs + 1) << 3);
}

/** The samples must be positive. */
export function takeLogs(): void {
  if (takenFor === serial) return;
  takenFor = serial;
  if (least > 1e-290 && least / mean > 1e-290) takeInPairs();
  else takeSingly();
}

function takeInPairs(): void {
  const perMean = Lanes.of(1 / mean);
  const toLogs = logs - values;
  let sum = f64x2.splat(0);
  let squares = sum;
  let gaps = sum;
  for (let at = values, end = padded(values, mean); at < end; at += 16) {
    const ratio = f64x2.mul(v128.load(at), perMean);
    const y = Lanes.log(ratio);
    v128.store(at + toLogs, y);
    sum = f64x2.add(sum, y);
    squares = Lanes.madd(y, y, squares);
    gaps = f64x2.add(gaps, f64x2.sub(f64x2.sub(ratio, Lanes.one()), y));
  }
  greatestLog = f64x2.extract_lane(Lanes.log(f64x2.mul(f64x2.splat(greatest), perMean)), 0);
  conclude(Lanes.sum(sum), Lanes.sum(squares), Lanes.sum(gaps));
}

/** For ratios that would leave the normal numbers. */
function takeSingly(): void {
  let sum: f64 = 0;
  let squares: f64 = 0;
  let gaps: f64 = 0;
  for (let i = 0; i < n; i++) {
    const ratio = valueAt(values, i) / mean;
    const y = ratio > 1e-290 ? Math.log(ratio) : Math.log(valueAt(values, i)) - Math.log(mean);
    store<f64>(logs + (usize(i) << 3), y);
    sum += y;
    squares += y * y;
    gaps += ratio - 1 - y;
  }
  greatestLog = Math.log(greatest / mean);
  conclude(sum, squares, gaps);
}

function conclude(sum: f64, squares: f64, gaps: f64): void {
  meanLog = sum / f64(n);
  sdLog = sqrt(squares / f64(n) - meanLog * meanLog);
  logGap = gaps / f64(n);
}

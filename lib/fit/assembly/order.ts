/** What depends on the samples' order of size: the histogram, ties, and the sorted samples. */
import { Lanes, TO_LOW_BITS } from "./lanes";
import { greatest, least, n, padded, serial, valueAt, values } from "./sample";

export let bins: i32 = 0;
/** Two i32 per interval, one for each lane, so that neighbours in one interval do not wait for each other. */
let counts: usize = 0;
let countedFor: i32 = -1;

let front: usize = 0;
let back: usize = 0;
let sortedFor: i32 = -1;

let untied = false;
let tiesCheckedFor: i32 = -1;

export function reserveOrder(runs: i32, intervals: i32): void {
  bins = intervals;
  counts = heap.alloc(usize(intervals) << 3);
  front = heap.alloc(usize(runs) << 3);
  back = heap.alloc(usize(runs) << 3);
}

export function countBins(): void {
  if (countedFor === serial) return;
  countedFor = serial;
  const to = counts;
  memory.fill(to, 0, usize(bins) << 3);
  const low = Lanes.of(least);
  const perWidth = Lanes.of(f64(bins) / (greatest - least));
  const nudge = Lanes.of(1e-9);
  const toLowBits = Lanes.of(TO_LOW_BITS);
  const last = Lanes.of(f64(bins - 1));
  for (let at = values, end = padded(values, least); at < end; at += 16) {
    const position = Lanes.madd(f64x2.sub(v128.load(at), low), perWidth, nudge);
    // In this order `pmin` also turns a NaN, from a range that overflows, into the last interval.
    const index = f64x2.add(f64x2.floor(f64x2.pmin(last, position)), toLowBits);
    const first = to + (usize(i32x4.extract_lane(index, 0)) << 3);
    const second = to + (usize(i32x4.extract_lane(index, 2)) << 3);
    store<i32>(first, load<i32>(first) + 1);
    store<i32>(second, load<i32>(second, 4) + 1, 4);
  }
  store<i32>(to, load<i32>(to) - (n & 1));
}

export function countIn(bin: i32): i32 {
  const at = counts + (usize(bin) << 3);
  return load<i32>(at) + load<i32>(at, 4);
}

/** Whether every value makes up less than half of the samples. */
export function isUntied(): bool {
  if (tiesCheckedFor !== serial) {
    tiesCheckedFor = serial;
    // A value that makes up half is either the first or the majority of the rest.
    untied = !hasCrowdedBin() || (2 * countOf(valueAt(values, 0)) < n && 2 * countOf(leaderOfRest()) < n);
  }
  return untied;
}

function hasCrowdedBin(): bool {
  countBins();
  for (let bin = 0; bin < bins; bin++) if (2 * countIn(bin) >= n) return true;
  return false;
}

/** Boyer and Moore's vote, over all but the first sample. */
function leaderOfRest(): f64 {
  let leader: f64 = 0;
  for (let i = 1, lead = 0; i < n; i++) {
    const x = valueAt(values, i);
    if (lead === 0) leader = x;
    lead += x === leader ? 1 : -1;
  }
  return leader;
}

export function countOf(value: f64): i32 {
  const wanted = Lanes.of(value);
  let equal = i64x2.splat(0);
  for (let at = values, end = padded(values, f64.NaN); at < end; at += 16) {
    equal = i64x2.sub(equal, f64x2.eq(v128.load(at), wanted));
  }
  return i32(i64x2.extract_lane(equal, 0) + i64x2.extract_lane(equal, 1));
}

/** All samples, ascending. */
export function sorted(): usize {
  if (sortedFor !== serial) sortEvery(1);
  return front;
}

/** Every `stride`-th sample, ascending: a merge sort without branches on the data. */
export function sortEvery(stride: i32): usize {
  sortedFor = stride === 1 ? serial : -1;
  const count = n / stride;
  for (let i = 0; i < count; i++) store<f64>(front + (usize(i) << 3), valueAt(values, i * stride));
  const bytes = usize(count) << 3;
  for (let width: usize = 8; width < bytes; width <<= 1) {
    for (let at: usize = 0; at < bytes; at += 2 * width) {
      merge(front + at, front + min(at + width, bytes), front + min(at + 2 * width, bytes), back + at);
    }
    const merged = back;
    back = front;
    front = merged;
  }
  return front;
}

function merge(start: usize, middle: usize, end: usize, target: usize): void {
  let left = start;
  let right = middle;
  let to = target;
  for (; left < middle && right < end; to += 8) {
    const a = v128.load64_zero(left);
    const b = v128.load64_zero(right);
    const step = usize(f64x2.extract_lane(b, 0) < f64x2.extract_lane(a, 0)) << 3;
    v128.store64_lane(to, f64x2.pmin(a, b), 0);
    right += step;
    left += 8 - step;
  }
  for (; left < middle; left += 8, to += 8) store<f64>(to, load<f64>(left));
  for (; right < end; right += 8, to += 8) store<f64>(to, load<f64>(right));
}

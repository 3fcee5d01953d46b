/**
 * Each query's nearest points so far, ascending by length and then by id. An entry has 16 bytes: the length (f64), the
 * id (i32), and by how much the length may be too great (f32, relative to `unit`; 0 once it is exact).
 */

export const ENTRY: usize = 16;
export const NOBODY: i32 = i32.MAX_VALUE;
/** Long lists are shifted this many bytes at a time. */
const LEAP: usize = 64 * ENTRY;

export function lengthAt(entry: usize): f64 {
  return load<f64>(entry);
}

export function idAt(entry: usize): i32 {
  return load<i32>(entry, 8);
}

export function doubtAt(entry: usize): f32 {
  return load<f32>(entry, 12);
}

export function put(entry: usize, length: f64, id: i32, doubt: f32): void {
  store<f64>(entry, length);
  store<i32>(entry, id, 8);
  store<f32>(entry, doubt, 12);
}

export function precedes(length: f64, id: i32, entry: usize): bool {
  return length < lengthAt(entry) || (length === lengthAt(entry) && id < idAt(entry));
}

/** Puts an entry in its place among those from `list` to `last`. The one at `last` is lost. */
export function insert(list: usize, last: usize, length: f64, id: i32, doubt: f32): void {
  let at = last;
  for (; at >= list + LEAP && precedes(length, id, at - LEAP); at -= LEAP) {
    memory.copy(at - LEAP + ENTRY, at - LEAP, LEAP);
  }
  for (; at > list && inline.always(precedes(length, id, at - ENTRY)); at -= ENTRY) {
    v128.store(at, v128.load(at - ENTRY));
  }
  put(at, length, id, doubt);
}

export function clearEntries(first: usize, count: usize): void {
  for (let i: usize = 0; i < count; i++) put(first + i * ENTRY, Infinity, NOBODY, 0);
}

/** Copies the first `k` entries of lists that are `size` entries long into two plain arrays. */
export function copyLists(lists: usize, count: usize, size: usize, k: usize, ids: usize, lengths: usize): void {
  for (let query: usize = 0; query < count; query++) {
    for (let rank: usize = 0; rank < k; rank++) {
      const entry = lists + (query * size + rank) * ENTRY;
      store<i32>(ids + 4 * (query * k + rank), idAt(entry));
      store<f64>(lengths + 8 * (query * k + rank), lengthAt(entry));
    }
  }
}

/**
 * Between two points of `bytes` bytes. Every search ranks by this one sum, so that ties fall the same way whichever
 * search is used and however the points are cut into blocks.
 */
export function squaredDistance(a: usize, b: usize, bytes: usize): f64 {
  let sum: f64 = 0;
  let at: usize = 0;
  if (bytes >= 32) {
    let even = f64x2.splat(0);
    let odd = even;
    for (; at + 32 <= bytes; at += 32) {
      const first = f64x2.sub(v128.load(a + at), v128.load(b + at));
      const second = f64x2.sub(v128.load(a + at, 16), v128.load(b + at, 16));
      even = f64x2.add(even, f64x2.mul(first, first));
      odd = f64x2.add(odd, f64x2.mul(second, second));
    }
    sum = sumOfLanes(f64x2.add(even, odd));
  }
  for (; at < bytes; at += 8) {
    const gap = load<f64>(a + at) - load<f64>(b + at);
    sum += gap * gap;
  }
  return sum;
}

export function sumOfLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

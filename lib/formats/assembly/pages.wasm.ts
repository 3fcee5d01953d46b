/** The loops over one Parquet page of numbers. The caller fills `values`, and each encoder returns the bytes it put in `out`. */

const PAGE_ROWS = 1 << 16;
const BLOCK = 128;
const MINIBLOCK = 32;

/** A miniblock is read whole, and a word of it written whole, so both have room past their ends. */
export const values = heap.alloc(8 * (PAGE_ROWS + BLOCK));
export const out = heap.alloc(5 * PAGE_ROWS);
/** Set by `findRange`. */
export let least: f64 = 0;
export let greatest: f64 = 0;

const words = memory.data(4 * BLOCK, 16);

/** Moves the other values together, and counts them. `out` gets a bit for each row, which is 0 for null. */
export function dropNulls(rows: i32, nullValue: f64): i32 {
  const nullIsNaN = i32(Number.isNaN(nullValue));
  let kept = 0;
  for (let first = 0; first < rows; first += 8) {
    let bits = 0;
    for (let i = 0, count = min(8, rows - first); i < count; i++) {
      const value = load<f64>(values + 8 * (first + i));
      const level = i32(value !== nullValue) ^ (nullIsNaN & i32(Number.isNaN(value)));
      store<f64>(values + 8 * kept, value);
      kept += level;
      bits |= level << i;
    }
    store<u8>(out + first / 8, bits);
  }
  return kept;
}

/** NaN counts for neither bound. */
export function findRange(count: i32): void {
  store<f64>(values + 8 * count, NaN);
  let low = f64x2.splat(Infinity);
  let high = f64x2.splat(-Infinity);
  for (let at = values; at < values + 8 * count; at += 16) {
    low = f64x2.pmin(low, v128.load(at));
    high = f64x2.pmax(high, v128.load(at));
  }
  least = min(f64x2.extract_lane(low, 0), f64x2.extract_lane(low, 1));
  greatest = max(f64x2.extract_lane(high, 0), f64x2.extract_lane(high, 1));
}

/** DELTA_BINARY_PACKED. Every delta, and its distance from the least, must fit 31 bits. */
export function packDeltas(count: i32): usize {
  let at = putVarint(putVarint(putVarint(out, BLOCK), BLOCK / MINIBLOCK), count);
  at = putZigzag(at, count > 0 ? i64(load<f64>(values)) : 0);
  for (let first = 1; first < count; first += BLOCK) {
    const size = min(BLOCK, count - first);
    let lowest = i32.MAX_VALUE;
    for (let i = 0, from = values + 8 * first; i < size; i++, from += 8) {
      const delta = wholeOf(load<f64>(from) - load<f64>(from - 8));
      store<i32>(words + 4 * i, delta);
      lowest = min(lowest, delta);
    }
    for (let i = size; i < BLOCK; i++) store<i32>(words + 4 * i, lowest);
    const widths = putZigzag(at, lowest);
    store<u32>(widths, 0);
    at = widths + BLOCK / MINIBLOCK;
    for (let start = 0; start < size; start += MINIBLOCK) {
      const width = lowerBy(words + 4 * start, lowest);
      store<u8>(widths + start / MINIBLOCK, width);
      at = putMiniblock(at, words + 4 * start, width);
    }
  }
  return at - out;
}

/** `width` bits for each value, lowest first, in whole groups of eight values. */
export function packBits(count: i32, width: i32): i32 {
  memory.fill(values + 8 * count, 0, 8 * MINIBLOCK);
  for (let first = 0, at = out; first < count; first += MINIBLOCK) {
    for (let i = 0; i < MINIBLOCK; i++) store<i32>(words + 4 * i, wholeOf(load<f64>(values + 8 * (first + i))));
    at = putMiniblock(at, words, width);
  }
  return ((count + 7) / 8) * width;
}

/** Adding 1.5 × 2^52 leaves a small whole number in the low bits, with none of a conversion's checks. */
function wholeOf(value: f64): i32 {
  return i32(reinterpret<i64>(value + 6755399441055744.0));
}

/** Subtracts from a miniblock, and returns the bits that its largest word then needs. */
function lowerBy(miniblock: usize, amount: i32): i32 {
  let all = i32x4.splat(0);
  for (let at = miniblock; at < miniblock + 4 * MINIBLOCK; at += 16) {
    const four = i32x4.sub(v128.load(at), i32x4.splat(amount));
    v128.store(at, four);
    all = v128.or(all, four);
  }
  const halves = i64x2.extract_lane(all, 0) | i64x2.extract_lane(all, 1);
  return 32 - clz(i32(halves | (halves >>> 32)));
}

/** It stores its open word after each value, which spares a branch that could not be predicted. */
function putMiniblock(to: usize, miniblock: usize, width: i32): usize {
  let held: u64 = 0;
  let bits: u32 = 0;
  for (let at = miniblock; at < miniblock + 4 * MINIBLOCK; at += 4) {
    held |= u64(load<u32>(at)) << bits;
    store<u64>(to, held);
    bits += width;
    to += bits >> 3;
    held >>= bits & ~7;
    bits &= 7;
  }
  return to;
}

function putVarint(at: usize, value: u64): usize {
  for (; value > 127; value >>= 7) store<u8>(at++, u8(value) | 128);
  store<u8>(at, u8(value));
  return at + 1;
}

function putZigzag(at: usize, value: i64): usize {
  return putVarint(at, (value << 1) ^ (value >> 63));
}

/**
 * Vectors as 16-bit integers, each with a scale of its own. One instruction multiplies and adds eight of them, twice
 * as many as in float32, and the products are exact: the only error is each vector's rounding, which is known.
 * A code is padded with zeros to a multiple of 16 bytes, and a matrix of codes to a multiple of 8 rows.
 */
import { squaredDistance, sumOfLanes } from "./knn-lists";

/** The length of every code. No entry can pass 16 bits, and no product of two codes 31. */
const CODE_LENGTH: f64 = 32767;

/**
 * Codes `count` vectors less `centre`, in the `order` given (i32) unless that is 0. A vector is about its scale times
 * its code, each entry within half a step.
 */
export function encode(
  values: usize,
  count: usize,
  width: usize,
  centre: usize,
  order: usize,
  codes: usize,
  scales: usize,
): void {
  const codeBytes = (2 * width + 15) & ~15;
  // Adding this leaves the nearest integer in a double's low bits.
  const magic = f64x2.splat(6755399441055744);
  for (let i: usize = 0; i < count; i++) {
    const vector = values + 8 * width * (order ? <usize>load<u32>(order + 4 * i) : i);
    const code = codes + codeBytes * i;
    const scale = max(sqrt(squaredDistance(vector, centre, 8 * width)), 1e-150) / CODE_LENGTH;
    const factor = f64x2.splat(1 / scale);
    store<f64>(scales + 8 * i, scale);
    let axis: usize = 0;
    for (; axis + 4 <= width; axis += 4) {
      const first = f64x2.sub(v128.load(vector + 8 * axis), v128.load(centre + 8 * axis));
      const second = f64x2.sub(v128.load(vector + 8 * axis, 16), v128.load(centre + 8 * axis, 16));
      const low = f64x2.add(f64x2.mul(first, factor), magic);
      const high = f64x2.add(f64x2.mul(second, factor), magic);
      v128.store64_lane(code + 2 * axis, v128.shuffle<u16>(low, high, 0, 4, 8, 12, 0, 4, 8, 12), 0);
    }
    for (; axis < width; axis++) {
      store<i16>(code + 2 * axis, <i16>nearest((load<f64>(vector + 8 * axis) - load<f64>(centre + 8 * axis)) / scale));
    }
  }
}

export function dot(a: usize, b: usize, codeBytes: usize): i32 {
  let even = i32x4.splat(0);
  let odd = even;
  let at: usize = 0;
  for (; at + 64 <= codeBytes; at += 64) {
    const x = a + at;
    const y = b + at;
    even = addProducts(addProducts(even, v128.load(x), v128.load(y)), v128.load(x, 16), v128.load(y, 16));
    odd = addProducts(addProducts(odd, v128.load(x, 32), v128.load(y, 32)), v128.load(x, 48), v128.load(y, 48));
  }
  for (; at < codeBytes; at += 16) even = addProducts(even, v128.load(a + at), v128.load(b + at));
  const four = i32x4.add(even, odd);
  const two = i32x4.add(four, v128.shuffle<u32>(four, four, 2, 3, 0, 1));
  return i32x4.extract_lane(two, 0) + i32x4.extract_lane(two, 1);
}

/** Lays codes out in panels of eight: for each pair of axes, that pair of all eight codes. */
export function pack(codes: usize, count: usize, codeBytes: usize, panels: usize): void {
  for (let i: usize = 0; i < ((count + 7) & ~7); i++) {
    const lane = panels + (i & ~7) * codeBytes + 4 * (i & 7);
    for (let at: usize = 0; at < codeBytes; at += 4) store<u32>(lane + 8 * at, load<u32>(codes + i * codeBytes + at));
  }
}

/** The products (i32) of four codes with `count` packed ones, in rows `stride` bytes apart. 4 × 8 stay in registers. */
export function multiplyStrip(
  rows: usize,
  panels: usize,
  count: usize,
  codeBytes: usize,
  to: usize,
  stride: usize,
): void {
  let panel = panels;
  for (let out = to; out < to + 4 * count; out += 32) {
    let left0 = i32x4.splat(0);
    let left1 = left0;
    let left2 = left0;
    let left3 = left0;
    let right0 = left0;
    let right1 = left0;
    let right2 = left0;
    let right3 = left0;
    let row = rows;
    const end = rows + 4 * codeBytes;
    do {
      const left = v128.load(panel);
      const right = v128.load(panel, 16);
      let pair = v128.load32_splat(row);
      left0 = addProducts(left0, pair, left);
      right0 = addProducts(right0, pair, right);
      pair = v128.load32_splat(row, 4);
      left1 = addProducts(left1, pair, left);
      right1 = addProducts(right1, pair, right);
      pair = v128.load32_splat(row, 8);
      left2 = addProducts(left2, pair, left);
      right2 = addProducts(right2, pair, right);
      pair = v128.load32_splat(row, 12);
      left3 = addProducts(left3, pair, left);
      right3 = addProducts(right3, pair, right);
      panel += 32;
      row += 16;
    } while (row < end);
    storeRow(out, left0, right0);
    storeRow(out + stride, left1, right1);
    storeRow(out + 2 * stride, left2, right2);
    storeRow(out + 3 * stride, left3, right3);
  }
}

/** Interleaves four codes, pair by pair, as `multiplyStrip` takes its rows. */
export function packRows(codes: usize, codeBytes: usize, rows: usize): void {
  for (let at: usize = 0; at < codeBytes; at += 16) {
    const a = v128.load(codes + at);
    const b = v128.load(codes + codeBytes + at);
    const c = v128.load(codes + 2 * codeBytes + at);
    const d = v128.load(codes + 3 * codeBytes + at);
    storeTransposed(rows + 4 * at, v128.shuffle<u32>(a, b, 0, 4, 1, 5), v128.shuffle<u32>(c, d, 0, 4, 1, 5));
    storeTransposed(rows + 4 * at + 32, v128.shuffle<u32>(a, b, 2, 6, 3, 7), v128.shuffle<u32>(c, d, 2, 6, 3, 7));
  }
}

/**
 * `out[i][j]` (f64) is vector i of `a` times vector j of `b`, as coded. `b` has a multiple of 8 rows, and few enough
 * to stay in the cache. `spare` holds four more codes than `b`, and four rows of products.
 */
export function multiply(
  a: usize,
  aScales: usize,
  aCount: usize,
  b: usize,
  bScales: usize,
  bCount: usize,
  codeBytes: usize,
  spare: usize,
  out: usize,
): void {
  const rows = spare + bCount * codeBytes;
  const strip = rows + 4 * codeBytes;
  pack(b, bCount, codeBytes, spare);
  for (let i: usize = 0; i < aCount; i++) {
    if (i % 4 === 0) {
      packRows(a + i * codeBytes, codeBytes, rows);
      multiplyStrip(rows, spare, bCount, codeBytes, strip, 4 * bCount);
    }
    const scale = f64x2.splat(load<f64>(aScales + 8 * i));
    for (let j: usize = 0; j < bCount; j += 2) {
      const products = f64x2.convert_low_i32x4_s(v128.load64_zero(strip + 4 * ((i % 4) * bCount + j)));
      v128.store(out + 8 * (i * bCount + j), f64x2.mul(f64x2.mul(products, scale), v128.load(bScales + 8 * j)));
    }
  }
}

/** Gram–Schmidt on the rows of a matrix, in place. A row that the earlier ones span becomes zero. */
export function orthonormalize(rows: usize, count: usize, width: usize): void {
  const bytes = 8 * width;
  for (let row = rows; row < rows + count * bytes; row += bytes) {
    const before = dotOfDoubles(row, row, bytes);
    for (let other = rows; other < row; other += bytes)
      addMultiple(row, other, -dotOfDoubles(row, other, bytes), bytes);
    const after = dotOfDoubles(row, row, bytes);
    const factor = after > 1e-20 * before ? 1 / sqrt(after) : 0;
    for (let at = row; at < row + bytes; at += 8) store<f64>(at, factor * load<f64>(at));
  }
}

function dotOfDoubles(a: usize, b: usize, bytes: usize): f64 {
  let sums = f64x2.splat(0);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) sums = f64x2.add(sums, f64x2.mul(v128.load(a + at), v128.load(b + at)));
  return sumOfLanes(sums) + (at < bytes ? load<f64>(a + at) * load<f64>(b + at) : 0);
}

function addMultiple(to: usize, from: usize, factor: f64, bytes: usize): void {
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    v128.store(to + at, f64x2.add(v128.load(to + at), f64x2.mul(f64x2.splat(factor), v128.load(from + at))));
  }
  if (at < bytes) store<f64>(to + at, load<f64>(to + at) + factor * load<f64>(from + at));
}

function addProducts(sums: v128, a: v128, b: v128): v128 {
  return i32x4.add(sums, i32x4.dot_i16x8_s(a, b));
}

function storeRow(to: usize, left: v128, right: v128): void {
  v128.store(to, left);
  v128.store(to, right, 16);
}

function storeTransposed(to: usize, upper: v128, lower: v128): void {
  storeRow(to, v128.shuffle<u64>(upper, lower, 0, 2), v128.shuffle<u64>(upper, lower, 1, 3));
}

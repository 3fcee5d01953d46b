/**
 * Exact neighbours in many dimensions, through three sieves. Every pair's sketches are multiplied in register tiles,
 * which bounds its length from below. A pair that passes has its whole codes multiplied, which bounds it from both
 * sides. What is left on a point's shortlist at the end is measured in float64. A sketch is the code of a projection
 * that lengthens nothing, or else the whole code.
 *
 * Codes, sketches and sieves lie in slots, in a shuffled order. Points and lists lie in their own.
 */
import { dot, multiplyStrip, pack, packRows } from "./knn-codes";
import { clearEntries, doubtAt, ENTRY, idAt, insert, lengthAt, precedes, squaredDistance } from "./knn-lists";

export { encode, multiply, orthonormalize } from "./knn-codes";
export { clearEntries, copyLists } from "./knn-lists";

/** Covers the float32 arithmetic of the first sieve. */
const MARGIN: f64 = 2e-6;
/** Keeps what float32 cannot hold, next to the longest vector, from being sieved out. */
const FLOOR: f64 = 1e-15;

let points: usize = 0;
let dimensions: usize = 0;
/** The point in each slot (i32). */
let order: usize = 0;
let codes: usize = 0;
let codeBytes: usize = 0;
let scales: usize = 0;
/** The squared length of each coded vector (f64). */
let squares: usize = 0;
/** How far a coded vector may lie from the true one, in steps of its scale. */
let blur: f64 = 0;
/** The length that is 1 in float32. */
let unit: f64 = 1;

let sketches: usize = 0;
let sketchBytes: usize = 0;
/** Four f32 arrays, `sieveBytes` apart: √2 × scale, squared length, blur, and the length that a neighbour must beat. */
let sieve: usize = 0;
let sieveBytes: usize = 0;

let lists: usize = 0;
let k: usize = 0;
let listSize: usize = 0;
/** The points before this one have lists. */
let listed: usize = 0;

export function heapStart(): usize {
  return __heap_base;
}

export function usePoints(at: usize, width: usize, orderAt: usize): void {
  points = at;
  dimensions = width;
  order = orderAt;
}

/** `spare` holds 8 bytes for each point. */
export function useCodes(codesAt: usize, count: usize, width: usize, scalesAt: usize, spare: usize): void {
  codes = codesAt;
  codeBytes = (2 * width + 15) & ~15;
  scales = scalesAt;
  squares = spare;
  blur = blurOf(width);
  unit = 0;
  for (let i: usize = 0; i < count; i++) {
    store<f64>(squares + 8 * i, squareOf(codes + i * codeBytes, codeBytes, scaleOf(i)));
    unit = max(unit, 32768 * scaleOf(i));
  }
}

/** `spare` holds 16 bytes for each point and for eight more. */
export function useSketches(at: usize, count: usize, width: usize, scalesAt: usize, spare: usize): void {
  sketches = at;
  sketchBytes = (2 * width + 15) & ~15;
  sieve = spare;
  sieveBytes = 4 * (count + 8);
  for (let i: usize = 0; i < count; i++) {
    const scale = load<f64>(scalesAt + 8 * i) / unit;
    const error = (blur * scaleOf(i)) / unit + (sketches === codes ? 0 : blurOf(width) * scale);
    const square = squareOf(sketches + i * sketchBytes, sketchBytes, scale);
    store<f32>(sieve + 4 * i, <f32>(Math.SQRT2 * scale));
    store<f32>(sieve + sieveBytes + 4 * i, <f32>(square * (1 - MARGIN)));
    store<f32>(sieve + 2 * sieveBytes + 4 * i, <f32>(error * (1 + MARGIN) + FLOOR));
  }
}

/** The first `count` points get lists of `size` entries, of which the first `wanted` will be their neighbours. */
export function useLists(at: usize, count: usize, wanted: usize, size: usize): void {
  lists = at;
  listed = count;
  k = wanted;
  listSize = size;
  clearEntries(lists, count * size);
  for (let i: usize = 0; i < count; i++) store<f32>(sieve + 3 * sieveBytes + 4 * i, Infinity);
}

/**
 * Tries each of the first `rows` slots against the later ones among `from` up to `to`. `spare` holds the sketches of
 * those and of 12 more, and four rows of products.
 */
export function scanColumns(rows: usize, from: usize, to: usize, spare: usize): void {
  const width = (to - from + 7) & ~7;
  const packedRows = spare + width * sketchBytes;
  const strip = packedRows + 4 * sketchBytes;
  pack(sketches + from * sketchBytes, width, sketchBytes, spare);
  for (let i: usize = 0; i < min(rows, to); i++) {
    if (i % 4 === 0) {
      packRows(sketches + i * sketchBytes, sketchBytes, packedRows);
      multiplyStrip(packedRows, spare, width, sketchBytes, strip, 4 * width);
    }
    siftRow(i, from, to, strip + 4 * width * (i % 4));
  }
}

export function settleLists(): void {
  for (let i: usize = 0; i < listed; i++) settle(i);
}

/** Half a step on every axis, and a little for the float64 arithmetic on top. */
function blurOf(width: usize): f64 {
  return 0.5 * sqrt(<f64>width) + 0.01;
}

function pointIn(slot: usize): i32 {
  return load<i32>(order + 4 * slot);
}

function scaleOf(slot: usize): f64 {
  return load<f64>(scales + 8 * slot);
}

function squareOf(code: usize, bytes: usize, scale: f64): f64 {
  return scale * scale * <f64>dot(code, code, bytes);
}

function siftRow(i: usize, from: usize, to: usize, products: usize): void {
  for (let j = nextPassing(i, from, from, to, products); j < to; j = nextPassing(i, from, j + 4, to, products)) {
    for (let lanes = passing; lanes !== 0; lanes &= lanes - 1) {
      const other = j + <usize>ctz(lanes);
      if (other > i && other < to) tryPair(i, other, load<i32>(products + 4 * (other - from)));
    }
  }
}

/** Which of the four points that `nextPassing` stopped at have passed. */
let passing: i32 = 0;

/** The first group of four from `start` in which a point passes. It calls nothing, so all stays in registers. */
function nextPassing(i: usize, from: usize, start: usize, to: usize, products: usize): usize {
  const rowScales = sieve;
  const rowSquares = sieve + sieveBytes;
  const blurs = sieve + 2 * sieveBytes;
  const limits = sieve + 3 * sieveBytes;
  const scale = v128.load32_splat(rowScales + 4 * i);
  const square = v128.load32_splat(rowSquares + 4 * i);
  const error = v128.load32_splat(blurs + 4 * i);
  const limit = v128.load32_splat(limits + 4 * i);
  const dots = products - 4 * from;
  for (let at = 4 * start; at < 4 * to; at += 16) {
    const cross = f32x4.mul(f32x4.mul(f32x4.convert_i32x4_s(v128.load(dots + at)), scale), v128.load(rowScales + at));
    const gap = f32x4.sub(f32x4.add(square, v128.load(rowSquares + at)), cross);
    const reach = f32x4.add(f32x4.pmax(limit, v128.load(limits + at)), f32x4.add(error, v128.load(blurs + at)));
    const lanes = i32x4.bitmask(f32x4.le(gap, f32x4.mul(reach, reach)));
    if (lanes === 0) continue;
    passing = lanes;
    return at / 4;
  }
  return to;
}

function tryPair(i: usize, j: usize, sketchProduct: i32): void {
  const product = sketches === codes ? sketchProduct : dot(codes + i * codeBytes, codes + j * codeBytes, codeBytes);
  const square = load<f64>(squares + 8 * i) + load<f64>(squares + 8 * j) - 2 * scaleOf(i) * scaleOf(j) * <f64>product;
  const length = sqrt(max(square, 0));
  const error = blur * (scaleOf(i) + scaleOf(j));
  const least = max(length - error, 0);
  if (inline.always(precedes(least, pointIn(j), kthOf(pointIn(i))))) offer(i, pointIn(j), length + error, error);
  if (j < listed && inline.always(precedes(least, pointIn(i), kthOf(pointIn(j))))) {
    offer(j, pointIn(i), length + error, error);
  }
}

function kthOf(point: usize): usize {
  return lists + (point * listSize + k - 1) * ENTRY;
}

/** A list is sorted by the most that each length may be, so its k-th entry bounds the k-th neighbour. */
function offer(slot: usize, id: i32, most: f64, error: f64): void {
  const point = <usize>pointIn(slot);
  const list = lists + point * listSize * ENTRY;
  const last = list + (listSize - 1) * ENTRY;
  if (isInDoubt(last, kthOf(point))) settle(point);
  insert(list, last, most, id, <f32>(((2 * error) / unit) * (1 + MARGIN) + FLOOR));
  store<f32>(sieve + 3 * sieveBytes + 4 * slot, <f32>((lengthAt(kthOf(point)) / unit) * (1 + MARGIN)));
}

/** Whether the entry is not exact and may yet be among the first k. */
function isInDoubt(entry: usize, kth: usize): bool {
  return doubtAt(entry) > 0 && lengthAt(entry) - <f64>doubtAt(entry) * unit <= lengthAt(kth);
}

/** Measures all that is in doubt, and keeps the first k. */
function settle(point: usize): void {
  const list = lists + point * listSize * ENTRY;
  const kth = kthOf(point);
  const bytes = 8 * dimensions;
  for (let entry = list; entry < list + listSize * ENTRY; entry += ENTRY) {
    if (!isInDoubt(entry, kth)) continue;
    const id = idAt(entry);
    // The true length is no greater, so the entry can only move up.
    insert(list, entry, sqrt(squaredDistance(points + point * bytes, points + <usize>id * bytes, bytes)), id, 0);
  }
  clearEntries(kth + ENTRY, listSize - k);
}

/**
 * Places a tile's posts on a pixel grid, and reads heights there from a window of pixels in which NaN is invalid.
 * Pixel centres are at whole numbers. No result depends on where the window starts, or on whether a post went through
 * the four-wide loop or the plain one: both do the same operations.
 */

/** A post this close to the data's border, in pixels, is on it. */
const BORDER: f32 = 1e-6;
/** Added to a whole number, this leaves it in the low bits of the sum. */
const TO_LOW_BITS: f64 = 4503599627370496;

/** Posts along a side. */
let side: usize = 0;
/** f64 per post. */
let columns: usize = 0;
let rows: usize = 0;
/** f32 per pixel, and its size. */
let pixels: usize = 0;
let rowBytes: usize = 0;

let west: usize = 0;
let south: usize = 0;
let east: usize = 0;
let north: usize = 0;

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}

export function attach(postsPerSide: usize, columnsAt: usize, rowsAt: usize, pixelsAt: usize): void {
  side = postsPerSide;
  columns = columnsAt;
  rows = rowsAt;
  pixels = pixelsAt;
}

/** Chooses the posts that the calls after it work on, as half-open ranges. */
export function choose(firstColumn: usize, firstRow: usize, endColumn: usize, endRow: usize): void {
  west = firstColumn;
  south = firstRow;
  east = endColumn;
  north = endRow;
}

/** Sets one coordinate of each post from those of a cell's corners. `across` and `up` hold each post's share of the cell. */
export function interpolate(to: usize, across: usize, up: usize, sw: f64, se: f64, nw: f64, ne: f64): void {
  const end = 8 * east;
  for (let j = south; j < north; j++) {
    const share = load<f64>(up + 8 * j);
    const start = sw + (nw - sw) * share;
    const span = se + (ne - se) * share - start;
    const starts = f64x2.splat(start);
    const spans = f64x2.splat(span);
    const line = to + 8 * j * side;
    let at = 8 * west;
    for (; at + 16 <= end; at += 16) v128.store(line + at, f64x2.add(starts, f64x2.mul(spans, v128.load(across + at))));
    if (at < end) store<f64>(line + at, start + span * load<f64>(across + at));
  }
}

/** Writes the least and greatest of one coordinate to `to`, passing over NaN. */
export function range(from: usize, to: usize): void {
  let least = f64x2.splat(Infinity);
  let most = f64x2.splat(-Infinity);
  for (let j = south; j < north; j++) {
    const last = from + 8 * (j * side + east - 1);
    const tail = v128.load64_splat(last);
    let low = f64x2.pmin(f64x2.splat(Infinity), tail);
    let high = f64x2.pmax(f64x2.splat(-Infinity), tail);
    for (let at = from + 8 * (j * side + west); at < last; at += 16) {
      low = f64x2.pmin(low, v128.load(at));
      high = f64x2.pmax(high, v128.load(at));
    }
    least = f64x2.pmin(least, low);
    most = f64x2.pmax(most, high);
  }
  store<f64>(to, min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1)));
  store<f64>(to, max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1)), 8);
}

/** Writes an f32 for each post that the window covers, leaves the others, and returns whether there were any of the former. */
export function resample(to: usize, left: f64, top: f64, width: usize, height: usize, bilinear: bool): bool {
  rowBytes = 4 * width;
  const origin = TO_LOW_BITS - (top * <f64>width + left);
  const lastIndex = <i32>(width * (height - 1) - 2);
  let covered = false;
  for (let j = south; j < north; j++) {
    const end = j * side + east;
    for (let post = j * side + west; post < end; ) {
      if (bilinear) {
        const reached = blendFours(to, post, end, <f64>width, origin, lastIndex);
        if (reached > post) covered = true;
        post = reached;
      }
      for (const stop = min(end, post + 4); post < stop; post++) {
        const value = sample(load<f64>(columns + 8 * post), load<f64>(rows + 8 * post), left, top, bilinear);
        if (isMissing(value)) continue;
        store<f32>(to + 4 * post, value);
        covered = true;
      }
    }
  }
  return covered;
}

/** The same for the posts that `heights` has NaN for, from whichever of their four nearest pixels are valid. */
export function closeSlivers(to: usize, heights: usize, left: f64, top: f64, width: usize): bool {
  rowBytes = 4 * width;
  let closed = false;
  for (let j = south; j < north; j++) {
    for (let post = j * side + west; post < j * side + east; post++) {
      if (!isMissing(load<f32>(heights + 4 * post))) continue;
      const x = load<f64>(columns + 8 * post);
      const y = load<f64>(rows + 8 * post);
      if (isMissing(<f32>(x + y))) continue;
      const at = pixels + <usize>(floor(y) - top) * rowBytes + 4 * <usize>(floor(x) - left);
      if (areAllMissing(at)) continue;
      store<f32>(to + 4 * post, blendValid(at, x - floor(x), y - floor(y)));
      closed = true;
    }
  }
  return closed;
}

/** Whether the pixel at a byte offset and the three to its right and below it are invalid. */
function areAllMissing(at: usize): bool {
  const four = v128.load64_lane(at + rowBytes, v128.load64_zero(at), 1);
  return i32x4.all_true(f32x4.ne(four, four));
}

export function hasGaps(heights: usize): bool {
  const last = heights + side * side * 4 - 16;
  let sum = v128.load(last);
  for (let at = heights; at < last; at += 16) sum = f32x4.add(sum, v128.load(at));
  return v128.any_true(f32x4.ne(sum, sum));
}

/** Writes one row of f32. */
export function blendLines(to: usize, first: usize, second: usize, share: f32): void {
  const shares = f32x4.splat(share);
  const last: usize = side * 4 - 16;
  for (let next: usize = 0; next < last + 16; next += 16) {
    const at = min(next, last);
    const start = v128.load(first + at);
    v128.store(to + at, f32x4.add(start, f32x4.mul(f32x4.sub(v128.load(second + at), start), shares)));
  }
}

/** Replaces each NaN by `fill`, adds the lifts, and writes the range of the others to `range` as two f64. */
export function settle(heights: usize, lifts: usize, fill: f32, range: usize): void {
  const fills = f32x4.splat(fill);
  const end: usize = side * side * 4;
  let lows = f32x4.splat(Infinity);
  let highs = f32x4.splat(-Infinity);
  let at: usize = 0;
  for (; at + 16 <= end; at += 16) {
    const lift = v128.load(lifts + at);
    const lifted = f32x4.add(v128.load(heights + at), lift);
    lows = f32x4.pmin(lows, lifted);
    highs = f32x4.pmax(highs, lifted);
    v128.store(heights + at, v128.bitselect(lifted, f32x4.add(fills, lift), f32x4.eq(lifted, lifted)));
  }
  for (; at < end; at += 4) {
    const lift = load<f32>(lifts + at);
    const lifted = load<f32>(heights + at) + lift;
    lows = f32x4.pmin(lows, f32x4.splat(lifted));
    highs = f32x4.pmax(highs, f32x4.splat(lifted));
    store<f32>(heights + at, isMissing(lifted) ? fill + lift : lifted);
  }
  lows = f32x4.min(lows, v128.shuffle<u32>(lows, lows, 2, 3, 0, 1));
  highs = f32x4.max(highs, v128.shuffle<u32>(highs, highs, 2, 3, 0, 1));
  store<f64>(range, min(f32x4.extract_lane(lows, 0), f32x4.extract_lane(lows, 1)));
  store<f64>(range, max(f32x4.extract_lane(highs, 0), f32x4.extract_lane(highs, 1)), 8);
}

/** Goes four posts at a time until one meets an invalid pixel or fewer are left, and returns where it stopped. */
function blendFours(to: usize, first: usize, end: usize, width: f64, origin: f64, lastIndex: i32): usize {
  const widths = f64x2.splat(width);
  const origins = f64x2.splat(origin);
  const lastIndices = i32x4.splat(lastIndex);
  const xs = columns;
  const ys = rows;
  const upper = pixels;
  const lower = pixels + rowBytes;
  let post = first;
  for (; post + 4 <= end; post += 4) {
    const x0 = v128.load(xs + 8 * post);
    const x1 = v128.load(xs + 8 * post, 16);
    const y0 = v128.load(ys + 8 * post);
    const y1 = v128.load(ys + 8 * post, 16);
    const column0 = f64x2.floor(x0);
    const column1 = f64x2.floor(x1);
    const row0 = f64x2.floor(y0);
    const row1 = f64x2.floor(y1);
    const u = narrow(f64x2.sub(x0, column0), f64x2.sub(x1, column1));
    const v = narrow(f64x2.sub(y0, row0), f64x2.sub(y1, row1));
    const index0 = f64x2.add(f64x2.add(f64x2.mul(row0, widths), column0), origins);
    const index1 = f64x2.add(f64x2.add(f64x2.mul(row1, widths), column1), origins);
    // A post with no position has any index at all.
    const at = i32x4.shl(i32x4.min_u(v128.shuffle<u32>(index0, index1, 0, 2, 4, 6), lastIndices), 2);
    const above = inline.always(blendPairs(upper, at, u));
    const heights = f32x4.add(above, f32x4.mul(f32x4.sub(inline.always(blendPairs(lower, at, u)), above), v));
    if (v128.any_true(f32x4.ne(heights, heights))) break;
    v128.store(to + 4 * post, heights);
  }
  return post;
}

function narrow(first: v128, second: v128): v128 {
  return v128.shuffle<u64>(f32x4.demote_f64x2_zero(first), f32x4.demote_f64x2_zero(second), 0, 2);
}

/** Blends the pixels at four byte offsets with their neighbours to the right. */
function blendPairs(line: usize, at: v128, u: v128): v128 {
  const ab = v128.load64_lane(line + i32x4.extract_lane(at, 1), v128.load64_zero(line + i32x4.extract_lane(at, 0)), 1);
  const cd = v128.load64_lane(line + i32x4.extract_lane(at, 3), v128.load64_zero(line + i32x4.extract_lane(at, 2)), 1);
  const lefts = v128.shuffle<u32>(ab, cd, 0, 2, 4, 6);
  return f32x4.add(lefts, f32x4.mul(f32x4.sub(v128.shuffle<u32>(ab, cd, 1, 3, 5, 7), lefts), u));
}

/** NaN unless the pixel that holds the point is valid. */
function sample(x: f64, y: f64, left: f64, top: f64, bilinear: bool): f32 {
  if (isMissing(<f32>(x + y))) return NaN;
  const u = <f32>(x - floor(x));
  const v = <f32>(y - floor(y));
  const at = pixels + <usize>(floor(y) - top) * rowBytes + 4 * <usize>(floor(x) - left);
  const a = load<f32>(at);
  const b = load<f32>(at, 4);
  const c = load<f32>(at + rowBytes);
  const d = load<f32>(at + rowBytes, 4);
  const right = inSecond(u, isMissing(a) && isMissing(c), isMissing(b) && isMissing(d));
  const down = inSecond(v, isMissing(a) && isMissing(b), isMissing(c) && isMissing(d));
  const held = down ? (right ? d : c) : right ? b : a;
  if (!bilinear || isMissing(held)) return held;
  const above = a + (b - a) * u;
  const height = above + (c + (d - c) * u - above) * v;
  return isMissing(height) ? blendValid(at, u, v) : height;
}

/** Which of two neighbouring columns or rows holds a point. On the data's border, it is the one with the data. */
function inSecond(share: f32, firstEmpty: bool, secondEmpty: bool): bool {
  return abs(share - 0.5) <= BORDER && firstEmpty !== secondEmpty ? firstEmpty : share >= 0.5;
}

function blendValid(at: usize, u: f64, v: f64): f32 {
  let sum: f64 = 0;
  let weights: f64 = 0;
  for (let corner: usize = 0; corner < 4; corner++) {
    const height = load<f32>(at + (corner >> 1) * rowBytes + 4 * (corner & 1));
    if (isMissing(height)) continue;
    const weight = (corner & 1 ? u : 1 - u) * (corner >> 1 ? v : 1 - v);
    sum += weight * height;
    weights += weight;
  }
  return <f32>(sum / weights);
}

function isMissing(value: f32): bool {
  return !(value <= Infinity);
}

/**
 * Finds the open post that is furthest from a triangle. Most of the job's time is spent here, on rows that are about
 * ten posts long. So the rows' spans are worked out first, four at a time, and the loop over posts only loads them.
 */
import { heights, origins, turn, us, vs } from "./delaunay";
import { columnUs, grid, largest, lowest, MAX_GRID, open, shift } from "./posts";

/** Five vectors for every four rows, one for each of the fields below, which are byte offsets. */
const spans = new StaticArray<i32>(5 * (MAX_GRID + 4));
/** Byte offsets: of the row in `open`, and of the span's first and last post in that row. */
const ROW: usize = 0;
const FIRST: usize = 16;
const LAST: usize = 32;
/** Floats: the last stored u inside the triangle, and the plane's height due north of its southern corner. */
const LIMIT: usize = 48;
const HEIGHT: usize = 64;
const GROUP_BYTES: usize = 80;
/** Adding this to a small float leaves the nearest integer in its low bits. */
const ROUNDER: f32 = 12582912;

/** The index of the post that `scanPosts` found. */
export let worstPost: i32 = 0;

/** Returns the vertical distance. A level edge belongs to the triangle below it, and any other to both. */
export function scanPosts(triangle: i32): f32 {
  // Sorting the corners from south to north as keys needs no branch.
  const a = inline.always(northingKey(origins[4 * triangle]));
  const b = inline.always(northingKey(origins[4 * triangle + 1]));
  const c = inline.always(northingKey(origins[4 * triangle + 2]));
  const south = min(a, min(b, c)) & 0xffff;
  const north = max(a, max(b, c)) & 0xffff;
  const middle = (a ^ b ^ c ^ south ^ north) & 0xffff;

  const toMiddle = f64(heights[middle]) - f64(heights[south]);
  const toNorth = f64(heights[north]) - f64(heights[south]);
  const perArea = 1 / f64(inline.always(turn(south, middle, us[north], vs[north])));
  const slopeU = (toMiddle * (vs[north] - vs[south]) - toNorth * (vs[middle] - vs[south])) * perArea;
  const slopeV = (toNorth * (us[middle] - us[south]) - toMiddle * (us[north] - us[south])) * perArea;
  const rows = inline.always(findSpans(south, middle, north, f32(slopeV)));
  return inline.always(scanSpans(rows, f32(us[south]), f32(slopeU)));
}

function northingKey(vertex: i32): i32 {
  return (vs[vertex] << 16) | vertex;
}

/** Fills `spans`, and returns the number of rows. */
function findSpans(south: i32, middle: i32, north: i32, slopeV: f32): i32 {
  const cell = shift;
  const firstRow = ((vs[south] + 1) >> cell) + 1;
  const rows = ((vs[north] + 1) >> cell) - firstRow + i32(vs[middle] === vs[north]);
  const southU = i32x4.splat(us[south]);
  const southV = i32x4.splat(vs[south]);
  const middleU = i32x4.splat(us[middle]);
  const middleV = i32x4.splat(vs[middle]);
  const northU = i32x4.splat(us[north]);
  const northV = i32x4.splat(vs[north]);
  const half = i32x4.splat(16384);
  const base = f32x4.splat(heights[south] - lowest);
  const rowBytes = i32x4.splat(4 * (grid + 3));
  let row = i32x4.add(i32x4.splat(firstRow), i32x4(0, 1, 2, 3));
  for (let done = 0, at = changetype<usize>(spans); done < rows; done += 4, at += GROUP_BYTES) {
    // A comparison gives -1 where it holds: beyond the middle, stored coordinates are one less than post × cell.
    const v = i32x4.add(i32x4.shl(row, cell), i32x4.gt_s(i32x4.shl(row, cell), half));
    const upper = i32x4.gt_s(v, middleV);
    const fromU = v128.bitselect(middleU, southU, upper);
    const fromV = v128.bitselect(middleV, southV, upper);
    const toU = v128.bitselect(northU, middleU, upper);
    const toV = v128.bitselect(northV, middleV, upper);
    const one = inline.always(crossing(fromU, fromV, toU, toV, v));
    const other = inline.always(crossing(southU, southV, northU, northV, v));
    const left = i32x4.shr_s(i32x4.add(i32x4.min_s(one, other), i32x4.splat(1)), 1);
    const right = i32x4.shr_s(i32x4.max_s(one, other), 1);
    const first = i32x4.add(i32x4.sub(left, i32x4.gt_s(left, half)), i32x4.splat((1 << cell) - 1));
    const last = i32x4.sub(right, i32x4.gt_s(right, half));
    const rise = f32x4.mul(f32x4.splat(slopeV), f32x4.convert_i32x4_s(i32x4.sub(v, southV)));
    v128.store(at, i32x4.add(i32x4.mul(row, rowBytes), i32x4.add(rowBytes, i32x4.splat(4))), ROW);
    v128.store(at, i32x4.shl(i32x4.shr_s(first, cell), 2), FIRST);
    v128.store(at, i32x4.shl(i32x4.shr_s(last, cell), 2), LAST);
    v128.store(at, f32x4.convert_i32x4_s(right), LIMIT);
    v128.store(at, f32x4.add(base, rise), HEIGHT);
    row = i32x4.add(row, i32x4.splat(4));
  }
  return rows;
}

/**
 * Where an edge crosses each of four rows, in half units: even if the crossing is a whole number, and else the odd
 * number between its neighbours. Floats find the nearest whole number, and integers say exactly on which side it is.
 */
function crossing(fromU: v128, fromV: v128, toU: v128, toV: v128, v: v128): v128 {
  const divisor = i32x4.sub(toV, fromV);
  const dividend = i32x4.mul(i32x4.sub(toU, fromU), i32x4.sub(v, fromV));
  const quotient = f32x4.div(f32x4.convert_i32x4_s(dividend), f32x4.convert_i32x4_s(divisor));
  const nearest = i32x4.sub(f32x4.add(quotient, f32x4.splat(ROUNDER)), f32x4.splat(ROUNDER));
  const product = i32x4.mul(nearest, divisor);
  const side = i32x4.sub(i32x4.gt_s(product, dividend), i32x4.gt_s(dividend, product));
  return i32x4.add(i32x4.shl(i32x4.add(fromU, nearest), 1), side);
}

function scanSpans(rows: i32, southU: f32, slopeU: f32): f32 {
  const origin = f32x4.splat(southU);
  const slope = f32x4.splat(slopeU);
  const step = i32x4.splat(16);
  const columns = changetype<usize>(columnUs);
  const posts = changetype<usize>(open);
  const table = changetype<usize>(spans);
  let worst = f32x4.splat(0);
  let worstAt = i32x4.splat(0);
  for (let row: usize = 0; row < usize(rows); row++) {
    const span = table + (row >> 2) * GROUP_BYTES + 4 * (row & 3);
    const limit = v128.load32_splat(span, LIMIT);
    const height = v128.load32_splat(span, HEIGHT);
    const first = load<usize>(span, ROW) + load<usize>(span, FIRST);
    const end = columns + load<usize>(span, LAST);
    let column = columns + load<usize>(span, FIRST);
    let post = posts + first;
    let at = i32x4.splat(i32(first));
    do {
      const u = v128.load(column);
      const plane = f32x4.add(height, f32x4.mul(slope, f32x4.sub(u, origin)));
      // The mask clears the lanes past the span, and the sign of the others.
      const error = v128.and(f32x4.sub(v128.load(post), plane), i32x4.shr_u(f32x4.le(u, limit), 1));
      // Offsets only grow, so a maximum keeps each lane's latest record. NaN never sets one.
      worstAt = i32x4.max_s(worstAt, v128.and(f32x4.lt(worst, error), at));
      worst = f32x4.pmax(worst, error);
      at = i32x4.add(at, step);
      post += 16;
      column += 16;
    } while (column <= end);
  }
  const found = inline.always(largest(worst));
  const offsets = v128.and(i32x4.add(worstAt, i32x4(0, 4, 8, 12)), f32x4.eq(worst, f32x4.splat(found)));
  const pairs = i32x4.max_s(offsets, v128.shuffle<i32>(offsets, offsets, 2, 3, 0, 1));
  worstPost = max(i32x4.extract_lane(pairs, 0), i32x4.extract_lane(pairs, 1)) >> 2;
  return found;
}

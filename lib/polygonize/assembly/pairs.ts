/** Finds the pairs of segments that may meet, with a grid that is laid again over each bin that stays crowded. */
import { bottom, columns, columnsPerUnit, cover, endsOf, layGrid, left, rows, rowsPerUnit } from "./grid";
import { pair, tangle } from "./host";
import { addressOf, free, precedes, segmentCount, sureTurn, take, zeros } from "./plane";

/** Up to this many, trying every pair is quicker than another grid. */
const FEW = 40;
const MOST_GRIDS = 12;
/** The corners of the boxes of one bin's segments. */
const BOXES = memory.data(32 * FEW, 16);

let pad: f64 = 0;
let firstNew: i32 = 0;
let onlyConflicts = false;
let reach: f64 = 0;

/** `../noding/pairs.ts` describes the arguments. */
export function findPairs(
  xmin: f64,
  ymin: f64,
  xmax: f64,
  ymax: f64,
  padding: f64,
  first: i32,
  conflictsOnly: bool,
  endsWithin: f64,
): void {
  pad = padding;
  firstNew = first;
  onlyConflicts = conflictsOnly;
  reach = endsWithin;
  const all = take<i32>(segmentCount);
  for (let i = 0; i < segmentCount; i++) all[i] = i;
  search(addressOf(all, 0), segmentCount, f64x2(xmin, ymin), f64x2(xmax, ymax), 0);
}

/** Every list ascends, so its new segments come last. */
function search(list: usize, count: i32, low: v128, high: v128, depth: i32): void {
  if (count < 2 || load<i32>(list + 4 * (count - 1)) < firstNew) return;
  if (count <= FEW) tryAll(list, count);
  else if (depth < MOST_GRIDS && layGrid(list, count, low, high, pad)) searchBins(list, count, depth + 1);
  else tangle(list, count);
}

function searchBins(list: usize, count: i32, depth: i32): void {
  // A crowded bin lays a grid of its own in this one's place.
  const across = columns;
  const up = rows;
  const corner = f64x2(left, bottom);
  const perUnit = f64x2(columnsPerUnit, rowsPerUnit);
  const size = f64x2.div(f64x2.splat(1), perUnit);
  const starts = zeros(across * up + 2);
  cover(list, count, pad, addressOf(starts, 2), 0);
  for (let bin = 2; bin < across * up + 2; bin++) starts[bin] += starts[bin - 1];
  const members = take<i32>(starts[across * up + 1]);
  cover(list, count, pad, addressOf(starts, 1), addressOf(members, 0));
  for (let row = 0, bin = 0; row < up; row++) {
    for (let column = 0; column < across; column++, bin++) {
      const low = f64x2.add(corner, f64x2.div(f64x2(column, row), perUnit));
      search(addressOf(members, starts[bin]), starts[bin + 1] - starts[bin], low, f64x2.add(low, size), depth);
    }
  }
  free(members);
  free(starts);
}

function tryAll(list: usize, count: i32): void {
  // Fetching comes first, so that the processor waits for all the segments at once.
  for (let i = 0; i < count; i++) {
    const at = endsOf(list, i);
    v128.store(BOXES + 32 * i, f64x2.pmin(v128.load(at), v128.load(at, 16)));
    v128.store(BOXES + 32 * i, f64x2.pmax(v128.load(at), v128.load(at, 16)), 16);
  }
  for (let i = count - 1; i > 0 && load<i32>(list + 4 * i) >= firstNew; i--) {
    const low = f64x2.sub(v128.load(BOXES + 32 * i), f64x2.splat(pad));
    const high = f64x2.add(v128.load(BOXES + 32 * i, 16), f64x2.splat(pad));
    let near: u64 = 0;
    for (let j = 0; j < i; j++) {
      const apart = v128.or(f64x2.gt(low, v128.load(BOXES + 32 * j, 16)), f64x2.lt(high, v128.load(BOXES + 32 * j)));
      near |= u64(!v128.any_true(apart)) << u64(j);
    }
    for (; near !== 0; near &= near - 1) {
      const j = i32(ctz(near));
      const one = endsOf(list, i);
      const other = endsOf(list, j);
      const isClose = reach > 0 && (inline.always(hasEndNear(one, other)) || inline.always(hasEndNear(other, one)));
      if (onlyConflicts && !isClose && !inline.always(mayConflict(one, other))) continue;
      pair(load<i32>(list + 4 * j), load<i32>(list + 4 * i), isClose);
    }
  }
}

/** Whether an end of `other` may be within `reach` of `one`, and is no end of that. */
function hasEndNear(one: usize, other: usize): bool {
  const a = v128.load(one);
  const b = v128.load(one, 16);
  const low = f64x2.sub(f64x2.pmin(a, b), f64x2.splat(reach));
  const high = f64x2.add(f64x2.pmax(a, b), f64x2.splat(reach));
  for (let end: usize = other; end < other + 32; end += 16) {
    const point = v128.load(end);
    const isOutside = v128.any_true(v128.or(f64x2.lt(point, low), f64x2.gt(point, high)));
    if (i32(isOutside) | i32(i64x2.all_true(f64x2.eq(point, a))) | i32(i64x2.all_true(f64x2.eq(point, b)))) continue;
    const dx = load<f64>(one, 16) - load<f64>(one);
    const dy = load<f64>(one, 24) - load<f64>(one, 8);
    const area = dx * (load<f64>(end, 8) - load<f64>(one, 8)) - dy * (load<f64>(end) - load<f64>(one));
    if (abs(area) <= reach * (dx + abs(dy))) return true;
  }
  return false;
}

/** False only if the two are surely equal, or apart but for an end of both. */
function mayConflict(one: usize, other: usize): bool {
  const ax = load<f64>(one);
  const ay = load<f64>(one, 8);
  const bx = load<f64>(one, 16);
  const by = load<f64>(one, 24);
  const cx = load<f64>(other);
  const cy = load<f64>(other, 8);
  const dx = load<f64>(other, 16);
  const dy = load<f64>(other, 24);
  // Most neighbours end here: one stops where the other starts.
  if (!precedes(cx, cy, bx, by) || !precedes(ax, ay, dx, dy)) return false;
  const c = sureTurn(ax, ay, bx, by, cx, cy);
  const d = sureTurn(ax, ay, bx, by, dx, dy);
  const sameEnd = bx === dx && by === dy;
  if (ax === cx && ay === cy) return !sameEnd && d === 0;
  if (sameEnd) return c === 0;
  return !onOneSide(c, d) && !onOneSide(sureTurn(cx, cy, dx, dy, ax, ay), sureTurn(cx, cy, dx, dy, bx, by));
}

function onOneSide(a: f64, b: f64): bool {
  return (a > 0 && b > 0) || (a < 0 && b < 0);
}

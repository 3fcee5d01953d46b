/** Makes equal ends one vertex, by sorting them along the Z-order curve. End 2s is the lower of segment s. */
import { SORT } from "util/sort";
import { addressOf, free, precedes, segmentCount, segments, take, zeros } from "./plane";

const SIDE = f64(1 << 26);
const FEW = 24;

export let vertexCount: i32 = 0;
/** Of each vertex: x and y, and its key. */
export let xy = changetype<StaticArray<f64>>(0);
export let keys = changetype<StaticArray<f64>>(0);
/** The vertex at each end. */
export let ends = changetype<StaticArray<i32>>(0);

/** The ends being sorted, beside their `keys`. */
let order = changetype<StaticArray<i32>>(0);

export function weld(rootX: f64, rootY: f64, rootSize: f64): void {
  ends = take<i32>(2 * segmentCount);
  order = take<i32>(2 * segmentCount);
  const count = listEnds();
  keys = take<f64>(count);
  for (let i = 0; i < count; i++) keys[i] = keyOf(order[i], f64x2(rootX, rootY), rootSize);
  sortIntoBuckets(0, count);
  xy = take<f64>(2 * count);
  finishByInsertion(count);
  numberVertices(count);
}

/** A line's segments mostly lie in a row. An end that repeats one of the segment before gets that end's complement. */
function listEnds(): i32 {
  let count = 0;
  for (let end = 0; end < 2 * segmentCount; end++) {
    const before = max((end & ~1) - 2, 0);
    const isLower = areEqual(end, before);
    ends[end] = ~(before + i32(!isLower));
    order[count] = end;
    count += i32(end < 2) | i32(!(i32(isLower) | i32(areEqual(end, before + 1))));
  }
  return count;
}

function pointOf(end: i32): v128 {
  return v128.load(addressOf(segments, 2 * end));
}

function areEqual(a: i32, b: i32): bool {
  return i64x2.all_true(f64x2.eq(pointOf(a), pointOf(b)));
}

/** `keyOf` of `../z-order.ts`, with a coordinate in each lane. */
function keyOf(end: i32, corner: v128, size: f64): f64 {
  const steps = f64x2.mul(f64x2.div(f64x2.sub(pointOf(end), corner), f64x2.splat(size)), f64x2.splat(SIDE));
  const within = f64x2.pmin(f64x2.pmax(steps, f64x2.splat(0)), f64x2.splat(SIDE - 1));
  let bits = i64x2.extend_low_i32x4_s(i32x4.trunc_sat_f64x2_s_zero(within));
  bits = v128.and(v128.or(bits, i64x2.shl(bits, 16)), i32x4.splat(0x0000ffff));
  bits = v128.and(v128.or(bits, i64x2.shl(bits, 8)), i32x4.splat(0x00ff00ff));
  bits = v128.and(v128.or(bits, i64x2.shl(bits, 4)), i32x4.splat(0x0f0f0f0f));
  bits = v128.and(v128.or(bits, i64x2.shl(bits, 2)), i32x4.splat(0x33333333));
  bits = v128.and(v128.or(bits, i64x2.shl(bits, 1)), i32x4.splat(0x55555555));
  return f64(i64x2.extract_lane(bits, 0) | (i64x2.extract_lane(bits, 1) << 1));
}

/** A bucket sort, again in each large bucket. It leaves no end more than `FEW` places from its own. */
function sortIntoBuckets(from: i32, to: i32): void {
  const count = to - from;
  if (count <= FEW) return;
  let low = keys[from];
  let high = low;
  for (let i = from + 1; i < to; i++) {
    if (keys[i] < low) low = keys[i];
    if (keys[i] > high) high = keys[i];
  }
  if (low === high) {
    SORT<i32>(addressOf(order, from), count, byPlace);
    return;
  }
  const scale = (count - 1) / (high - low);
  const starts = zeros(count + 2);
  for (let i = from; i < to; i++) starts[i32((keys[i] - low) * scale) + 2] += 1;
  for (let bucket = 2; bucket < count + 2; bucket++) starts[bucket] += starts[bucket - 1];
  const sortedKeys = take<f64>(count);
  const sortedOrder = take<i32>(count);
  for (let i = from; i < to; i++) {
    const next = i32((keys[i] - low) * scale) + 1;
    const at = starts[next];
    starts[next] = at + 1;
    sortedKeys[at] = keys[i];
    sortedOrder[at] = order[i];
  }
  memory.copy(addressOf(keys, from), addressOf(sortedKeys, 0), 8 * count);
  memory.copy(addressOf(order, from), addressOf(sortedOrder, 0), 4 * count);
  free(sortedOrder);
  free(sortedKeys);
  for (let bucket = 0; bucket < count; bucket++) {
    if (starts[bucket + 1] - starts[bucket] > FEW) sortIntoBuckets(from + starts[bucket], from + starts[bucket + 1]);
  }
  free(starts);
}

function byPlace(a: i32, b: i32): i32 {
  if (areEqual(a, b)) return 0;
  return precedes(segments[2 * a], segments[2 * a + 1], segments[2 * b], segments[2 * b + 1]) ? -1 : 1;
}

/** By key, and by x and y among equal keys. It fills `xy` in that order. */
function finishByInsertion(count: i32): void {
  for (let i = 0; i < count; i++) v128.store(addressOf(xy, 2 * i), pointOf(order[i]));
  for (let i = 1; i < count; i++) {
    const key = keys[i];
    const end = order[i];
    const x = xy[2 * i];
    const y = xy[2 * i + 1];
    let at = i;
    for (; at > 0 && keys[at - 1] >= key; at--) {
      if (keys[at - 1] === key && !precedes(x, y, xy[2 * at - 2], xy[2 * at - 1])) break;
      keys[at] = keys[at - 1];
      order[at] = order[at - 1];
      v128.store(addressOf(xy, 2 * at), v128.load(addressOf(xy, 2 * at - 2)));
    }
    keys[at] = key;
    order[at] = end;
    v128.store(addressOf(xy, 2 * at), f64x2(x, y));
  }
}

function numberVertices(count: i32): void {
  let vertex = -1;
  let last = f64x2.splat(NaN);
  for (let i = 0; i < count; i++) {
    const point = v128.load(addressOf(xy, 2 * i));
    vertex += i32(v128.any_true(f64x2.ne(point, last)));
    last = point;
    v128.store(addressOf(xy, 2 * vertex), point);
    keys[vertex] = keys[i];
    ends[order[i]] = vertex;
  }
  vertexCount = vertex + 1;
  for (let end = 0; end < 2 * segmentCount; end++) ends[end] = ends[select(~ends[end], end, ends[end] < 0)];
}

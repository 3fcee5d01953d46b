/**
 * A k-d tree split at medians. Node n has the children 2n and 2n + 1, and covers a range of the points, which building
 * reorders in place. A node holds its split (f64), that axis in bytes (i32), its least id (i32), and its tight box:
 * all the lows, then all the highs.
 */
import { ENTRY, idAt, insert, lengthAt, NOBODY, precedes, put, squaredDistance } from "./knn-lists";

export { clearEntries, copyLists } from "./knn-lists";

const LEAF: i32 = 16;
const BOX: usize = 16;
/** Squares that differ by rounding may have one root, and boxes are summed in another order than points. */
const ROUNDING: f64 = 1 + 1e-13;

let pointBytes: usize = 0;
let points: usize = 0;
let ids: usize = 0;
let nodes: usize = 0;
let count: i32 = 0;

let query: usize = 0;
let excluded: i32 = -1;
let list: usize = 0;
let last: usize = 0;
/** The square beyond which nothing can enter the list. */
let reach: f64 = 0;

export function heapStart(): usize {
  return __heap_base;
}

export function treeBytes(size: i32, dimensions: usize): usize {
  let leaves: usize = 1;
  for (let most = size; most > LEAF; most = (most + 1) >> 1) leaves *= 2;
  return 2 * leaves * (BOX + 16 * dimensions);
}

/** Names the tree that the other calls work on. */
export function useTree(pointsAt: usize, idsAt: usize, nodesAt: usize, size: i32, dimensions: usize): void {
  points = pointsAt;
  ids = idsAt;
  nodes = nodesAt;
  count = size;
  pointBytes = 8 * dimensions;
}

export function buildTree(): void {
  build(1, 0, count);
}

/** Improves the list of `k` entries of each query. If `queryIds` is not 0, no query lists its own id. */
export function searchTree(queries: usize, queryIds: usize, size: usize, lists: usize, k: usize): void {
  for (let i: usize = 0; i < size; i++) {
    excluded = queryIds ? load<i32>(queryIds + 4 * i) : -1;
    search(queries + i * pointBytes, lists + i * k * ENTRY, k);
  }
}

/**
 * Finds the closest pair of a query and a point: on a tie, by the lower of its ids and then by the higher. It leaves
 * the length and the point in `best`, which has room for two entries, and returns the query's id.
 */
export function closestPair(queries: usize, queryIds: usize, size: usize, best: usize): i32 {
  const trial = best + ENTRY;
  let source = NOBODY;
  excluded = -1;
  put(best, Infinity, NOBODY, 0);
  for (let i: usize = 0; i < size; i++) {
    const id = load<i32>(queryIds + 4 * i);
    put(trial, lengthAt(best), NOBODY, 0);
    search(queries + i * pointBytes, trial, 1);
    if (idAt(trial) === NOBODY) continue;
    if (lengthAt(trial) === lengthAt(best) && rankOf(id, idAt(trial)) > rankOf(source, idAt(best))) continue;
    put(best, lengthAt(trial), idAt(trial), 0);
    source = id;
  }
  return source;
}

function rankOf(a: i32, b: i32): i64 {
  return ((<i64>min(a, b)) << 32) | <i64>max(a, b);
}

function nodeAt(node: i32): usize {
  return nodes + <usize>node * (BOX + 2 * pointBytes);
}

function coordinateOf(point: i32, axis: usize): f64 {
  return load<f64>(points + <usize>point * pointBytes + axis);
}

function idOf(point: i32): i32 {
  return load<i32>(ids + 4 * <usize>point);
}

function build(node: i32, from: i32, to: i32): void {
  const at = nodeAt(node);
  const axis = measure(at + BOX, from, to);
  let least = NOBODY;
  if (to - from <= LEAF) {
    for (let i = from; i < to; i++) least = min(least, idOf(i));
  } else {
    const middle = (from + to) >>> 1;
    selectMedian(from, to - 1, middle, axis);
    store<f64>(at, coordinateOf(middle, axis));
    store<u32>(at, <u32>axis, 8);
    build(2 * node, from, middle);
    build(2 * node + 1, middle, to);
    least = min(load<i32>(nodeAt(2 * node), 12), load<i32>(nodeAt(2 * node + 1), 12));
  }
  store<i32>(at, least, 12);
}

/** Stores the box of a range, and returns its longest axis. */
function measure(box: usize, from: i32, to: i32): usize {
  let longest: usize = 0;
  let extent: f64 = -1;
  for (let axis: usize = 0; axis < pointBytes; axis += 8) {
    let lows = f64x2.splat(Infinity);
    let highs = f64x2.splat(-Infinity);
    const end = points + <usize>to * pointBytes;
    for (let at = points + <usize>from * pointBytes + axis; at < end; at += pointBytes) {
      lows = f64x2.pmin(lows, v128.load64_splat(at));
      highs = f64x2.pmax(highs, v128.load64_splat(at));
    }
    const low = f64x2.extract_lane(lows, 0);
    const high = f64x2.extract_lane(highs, 0);
    store<f64>(box + axis, low);
    store<f64>(box + pointBytes + axis, high);
    if (high - low <= extent) continue;
    extent = high - low;
    longest = axis;
  }
  return longest;
}

/** Quickselect by value and then id, so that copies of one point lie in the order in which lists want them. */
function selectMedian(first: i32, final: i32, middle: i32, axis: usize): void {
  let left = first;
  let right = final;
  for (let seed = <u32>middle; left < right; ) {
    seed = seed * 1664525 + 1013904223;
    const pivot = left + <i32>((<u64>seed * <u64>(right - left + 1)) >> 32);
    const value = coordinateOf(pivot, axis);
    const id = idOf(pivot);
    let i = left;
    let j = right;
    while (i <= j) {
      while (coordinateOf(i, axis) < value || (coordinateOf(i, axis) === value && idOf(i) < id)) i++;
      while (coordinateOf(j, axis) > value || (coordinateOf(j, axis) === value && idOf(j) > id)) j--;
      if (i <= j) swap(i++, j--);
    }
    if (j < middle) left = i;
    if (middle < i) right = j;
  }
}

function swap(i: i32, j: i32): void {
  const id = idOf(i);
  store<i32>(ids + 4 * <usize>i, idOf(j));
  store<i32>(ids + 4 * <usize>j, id);
  for (let axis: usize = 0; axis < pointBytes; axis += 8) {
    const value = coordinateOf(i, axis);
    store<f64>(points + <usize>i * pointBytes + axis, coordinateOf(j, axis));
    store<f64>(points + <usize>j * pointBytes + axis, value);
  }
}

function search(point: usize, entries: usize, k: usize): void {
  query = point;
  list = entries;
  last = entries + (k - 1) * ENTRY;
  reach = lengthAt(last) * lengthAt(last) * ROUNDING;
  if (mayImprove(nodeAt(1))) visit(1, 0, count);
}

function visit(node: i32, from: i32, to: i32): void {
  if (to - from <= LEAF) {
    scanLeaf(from, to);
    return;
  }
  const at = nodeAt(node);
  const middle = (from + to) >>> 1;
  const gap = load<f64>(query + load<u32>(at, 8)) - load<f64>(at);
  if (gap <= 0) {
    if (reach === Infinity || mayImprove(nodeAt(2 * node))) visit(2 * node, from, middle);
    if (gap * gap <= reach && mayImprove(nodeAt(2 * node + 1))) visit(2 * node + 1, middle, to);
  } else {
    if (reach === Infinity || mayImprove(nodeAt(2 * node + 1))) visit(2 * node + 1, middle, to);
    if (gap * gap <= reach && mayImprove(nodeAt(2 * node))) visit(2 * node, from, middle);
  }
}

/** The test of ids keeps a million copies of one point from taking a million squared steps. */
function mayImprove(node: usize): bool {
  if (reach === 0 && load<i32>(node, 12) > idAt(last)) return false;
  let sum = f64x2.splat(0);
  for (let axis: usize = 0; axis < pointBytes; axis += 8) {
    const value = v128.load64_zero(query + axis);
    const low = v128.load64_zero(node + BOX + axis);
    const high = v128.load64_zero(node + BOX + pointBytes + axis);
    const gap = f64x2.sub(value, f64x2.pmin(high, f64x2.pmax(low, value)));
    sum = f64x2.add(sum, f64x2.mul(gap, gap));
  }
  return f64x2.extract_lane(sum, 0) <= reach;
}

function scanLeaf(from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    const square = inline.always(squaredDistance(query, points + <usize>i * pointBytes, pointBytes));
    if (square > reach) continue;
    const length = sqrt(square);
    if (idOf(i) === excluded || !inline.always(precedes(length, idOf(i), last))) continue;
    inline.always(insert(list, last, length, idOf(i), 0));
    reach = lengthAt(last) * lengthAt(last) * ROUNDING;
  }
}

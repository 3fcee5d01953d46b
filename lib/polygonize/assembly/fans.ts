/** Numbers the edges of the welded segments, and links them around each vertex. `../graph.ts` describes the arrays. */
import { SORT } from "util/sort";
import { turn } from "./host";
import { addressOf, free, segmentCount, sureTurn, take, zeros } from "./plane";
import { ends, vertexCount, xy } from "./weld";

const FEW = 16;

export let edgeCount: i32 = 0;
export let origin = changetype<StaticArray<i32>>(0);
export let around = changetype<StaticArray<i32>>(0);
export let edgeOf = changetype<StaticArray<i32>>(0);
/** The first edge whose lower end is each vertex, and one more entry. */
export let leaving = changetype<StaticArray<i32>>(0);

/** Of the fan being sorted: its vertex, and the address of item 0's far vertex. Items have two vertices each. */
let centre: i32 = 0;
let farEnds: usize = 0;

export function orderEdges(): void {
  origin = take<i32>(2 * segmentCount);
  edgeOf = take<i32>(segmentCount);
  leaving = zeros(vertexCount + 2);
  const order = fansOf(ends, 0, segmentCount, leaving);
  let edges = 0;
  for (let vertex = 0, from = 0; vertex < vertexCount; vertex++) {
    const to = leaving[vertex + 1];
    leaving[vertex] = edges;
    for (let last = -1; from < to; from++) {
      const upper = ends[2 * order[from] + 1];
      origin[2 * edges] = vertex;
      origin[2 * edges + 1] = upper;
      edges += i32(upper !== last);
      last = upper;
      edgeOf[order[from]] = edges - 1;
    }
  }
  leaving[vertexCount] = edgeCount = edges;
  free(order);
}

/** Counter-clockwise around a vertex come the edges that start there, and then those that end there. */
export function linkFans(): void {
  around = take<i32>(2 * edgeCount);
  const starts = zeros(vertexCount + 2);
  const order = fansOf(origin, 1, edgeCount, starts);
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    const from = starts[vertex];
    const to = starts[vertex + 1];
    let last = to > from ? 2 * order[to - 1] + 1 : 2 * leaving[vertex + 1] - 2;
    for (let edge = leaving[vertex]; edge < leaving[vertex + 1]; edge++) {
      around[2 * edge] = last;
      last = 2 * edge;
    }
    for (let i = from; i < to; i++) {
      around[2 * order[i] + 1] = last;
      last = 2 * order[i] + 1;
    }
  }
}

/**
 * The items by their vertex `pairs[2 × item + side]`, and counter-clockwise around it by their other vertices, which
 * lie in one half-plane. `starts` comes zeroed, and is left with the first place of each vertex.
 */
function fansOf(pairs: StaticArray<i32>, side: i32, count: i32, starts: StaticArray<i32>): StaticArray<i32> {
  const order = take<i32>(count);
  for (let item = 0; item < count; item++) starts[pairs[2 * item + side] + 2] += 1;
  for (let vertex = 2; vertex < vertexCount + 2; vertex++) starts[vertex] += starts[vertex - 1];
  for (let item = 0; item < count; item++) {
    const next = pairs[2 * item + side] + 1;
    order[starts[next]] = item;
    starts[next] += 1;
  }
  farEnds = addressOf(pairs, 1 - side);
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    if (starts[vertex + 1] - starts[vertex] > 1) sortFan(vertex, order, starts[vertex], starts[vertex + 1]);
  }
  return order;
}

function sortFan(vertex: i32, items: StaticArray<i32>, from: i32, to: i32): void {
  centre = vertex;
  if (to - from > FEW) {
    SORT<i32>(addressOf(items, from), to - from, byDirection);
    return;
  }
  for (let i = from + 1; i < to; i++) {
    const item = items[i];
    let at = i;
    for (; at > from && byDirection(item, items[at - 1]) < 0; at--) items[at] = items[at - 1];
    items[at] = item;
  }
}

/** Only input that is not noded has two edges in one direction. They still get an order that all regions share. */
function byDirection(one: i32, other: i32): i32 {
  const a = 2 * load<i32>(farEnds + 8 * one);
  const b = 2 * load<i32>(farEnds + 8 * other);
  if (a === b) return 0;
  const x = xy[2 * centre];
  const y = xy[2 * centre + 1];
  let side = inline.always(sureTurn(x, y, xy[b], xy[b + 1], xy[a], xy[a + 1]));
  if (side === 0) side = turn(x, y, xy[b], xy[b + 1], xy[a], xy[a + 1]);
  return side === 0 ? a - b : i32(side > 0) - i32(side < 0);
}

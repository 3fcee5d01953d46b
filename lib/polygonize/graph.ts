/** A region's share of the planar graph, in flat arrays. */
import { groupByKey, invertOrder, upperBound } from "../arrays.ts";
import { turn } from "./predicates.ts";
import { cellsOf, type Layout } from "./quadtree.ts";
import { lookUp, numberRows, pickRows } from "./rows.ts";
import { keysOf, sortByKey } from "./z-order.ts";

export interface Span {
  readonly from: number;
  readonly to: number;
}

/**
 * Vertices are in Z-order. Edges are in the order of their lower ends, and counter-clockwise around each. Half-edge 2e
 * leaves the lower end of edge e, and 2e + 1 comes back. So a region's own vertices and edges are runs of the global
 * order, and a prefix sum over regions gives ids that do not depend on the partitioning.
 */
export interface Graph {
  readonly xy: Float64Array;
  /** The vertex where each half-edge starts. */
  readonly origin: Uint32Array;
  /** The next half-edge clockwise from the same vertex. The one that follows h on its walk is `around[h ^ 1]`. */
  readonly around: Uint32Array;
  /** 1 for an edge whose ends are in different cells. */
  readonly isPort: Uint8Array;
  /** The vertices in the region. It has all their edges. The others are the far ends of edges that it holds. */
  readonly vertices: Span;
  /** The edges whose lower end is in the region. */
  readonly edges: Span;
}

export interface Built {
  readonly graph: Graph;
  /** The Z-order key of each vertex. */
  readonly keys: Float64Array;
  /** The edge that each segment became. Duplicates share one. */
  readonly edgeOf: Uint32Array;
}

export const isIn = ({ from, to }: Span, item: number): boolean => item >= from && item < to;

export function buildGraph(segments: Float64Array, layout: Layout, region: number): Built {
  const { xy, keys, ends } = weld(segments, layout);
  const { origin, starts, edgeOf } = orderEdges(xy, ends);
  const firsts = [...layout.starts, Infinity].map((start) => upperBound(keys, start - 1));
  const cells = new Uint32Array(keys.length);
  for (const cell of layout.starts.keys()) cells.fill(cell, firsts[cell], firsts[cell + 1]);
  const own = cellsOf(layout, region);
  const vertices = { from: firsts[own.from], to: firsts[own.to] };
  const edges = { from: starts[vertices.from], to: starts[vertices.to] };
  const around = linkFans(xy, origin, starts);
  return { graph: { xy, origin, around, isPort: findPorts(origin, cells), vertices, edges }, keys, edgeOf };
}

/** Makes equal points one vertex. `ends` has the two vertices of each segment. */
function weld(segments: Float64Array, { root }: Layout): { xy: Float64Array; keys: Float64Array; ends: Uint32Array } {
  const { numbers: ends, firsts } = numberRows(segments, 2);
  const points = pickRows(segments, 2, firsts);
  const keys = keysOf(root, points);
  const order = sortByKey(keys, points);
  return { xy: pickRows(points, 2, order), keys, ends: lookUp(ends, invertOrder(order)) };
}

/** `starts[v]` is the first edge whose lower end is v. */
function orderEdges(xy: Float64Array, ends: Uint32Array): Record<"origin" | "starts" | "edgeOf", Uint32Array> {
  const { starts, order } = groupByKey(everyOther(ends, 0), xy.length / 2);
  const origin = new Uint32Array(ends.length);
  const edgeOf = new Uint32Array(order.length);
  let edges = 0;
  for (let vertex = 0, from = 0; vertex + 1 < starts.length; vertex++) {
    const to = starts[vertex + 1];
    if (to - from > 1) sortFan(xy, vertex, order, from, to, ends, 1);
    starts[vertex] = edges;
    for (let last = -1; from < to; from++) {
      const upper = ends[2 * order[from] + 1];
      if (upper !== last) {
        origin[2 * edges] = vertex;
        origin[2 * edges++ + 1] = last = upper;
      }
      edgeOf[order[from]] = edges - 1;
    }
  }
  starts[starts.length - 1] = edges;
  return { origin: origin.subarray(0, 2 * edges), starts, edgeOf };
}

/** Counter-clockwise around a vertex come the edges that start there, and then those that end there. */
function linkFans(xy: Float64Array, origin: Uint32Array, leaving: Uint32Array): Uint32Array {
  const { starts, order } = groupByKey(everyOther(origin, 1), xy.length / 2);
  const around = new Uint32Array(origin.length);
  for (let vertex = 0; vertex + 1 < starts.length; vertex++) {
    const from = starts[vertex];
    const to = starts[vertex + 1];
    if (to - from > 1) sortFan(xy, vertex, order, from, to, origin, 0);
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
  return around;
}

function everyOther(values: Uint32Array, first: number): Uint32Array {
  const picked = new Uint32Array(values.length / 2);
  for (let i = 0; i < picked.length; i++) picked[i] = values[2 * i + first];
  return picked;
}

/** Sorts items counter-clockwise by their far vertices, `ends[2 × item + side]`, which lie in one half-plane. */
function sortFan(
  xy: Float64Array,
  vertex: number,
  items: Uint32Array,
  from: number,
  to: number,
  ends: Uint32Array,
  side: number,
): void {
  if (to - from > 16) {
    items.subarray(from, to).sort(byDirection(xy, vertex, ends, side));
    return;
  }
  for (let i = from + 1; i < to; i++) {
    const item = items[i];
    const far = ends[2 * item + side];
    let at = i;
    for (; at > from && compare(xy, vertex, far, ends[2 * items[at - 1] + side]) < 0; at--) items[at] = items[at - 1];
    items[at] = item;
  }
}

function byDirection(xy: Float64Array, vertex: number, ends: Uint32Array, side: number) {
  return (a: number, b: number): number => compare(xy, vertex, ends[2 * a + side], ends[2 * b + side]);
}

/** Only input that is not noded has two edges in one direction. They still get an order that all regions share. */
function compare(xy: Float64Array, vertex: number, a: number, b: number): number {
  if (a === b) return 0;
  return turn(xy[2 * vertex], xy[2 * vertex + 1], xy[2 * b], xy[2 * b + 1], xy[2 * a], xy[2 * a + 1]) || a - b;
}

function findPorts(origin: Uint32Array, cells: Uint32Array): Uint8Array {
  const isPort = new Uint8Array(origin.length / 2);
  for (let edge = 0; edge < isPort.length; edge++) {
    if (cells[origin[2 * edge]] !== cells[origin[2 * edge + 1]]) isPort[edge] = 1;
  }
  return isPort;
}

/** The half-edges of ports that start in the region. */
export function ownPorts({ origin, isPort, vertices }: Graph): number[] {
  const ports: number[] = [];
  for (let edge = isPort.indexOf(1); edge >= 0; edge = isPort.indexOf(1, edge + 1)) {
    for (const half of [2 * edge, 2 * edge + 1]) if (isIn(vertices, origin[half])) ports.push(half);
  }
  return ports;
}

/** Copies the start and the end of a half-edge. These four numbers are its name outside the region. */
export function copyEnds({ xy, origin }: Graph, half: number, into: Float64Array, at: number): void {
  into[at] = xy[2 * origin[half]];
  into[at + 1] = xy[2 * origin[half] + 1];
  into[at + 2] = xy[2 * origin[half ^ 1]];
  into[at + 3] = xy[2 * origin[half ^ 1] + 1];
}

export function degreesOf({ xy, origin }: Graph): Uint32Array {
  const degrees = new Uint32Array(xy.length / 2);
  for (let half = 0; half < origin.length; half++) degrees[origin[half]]++;
  return degrees;
}

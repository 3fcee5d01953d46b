/** A region's share of the planar graph, in flat arrays. */
import { upperBound } from "../arrays.ts";
import { edgeBoxes } from "./boxes.ts";
import { withKernel } from "./kernel.ts";
import { cellsOf, type Layout } from "./quadtree.ts";
import type { Root } from "./z-order.ts";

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
  /** Around each run of edges, as `edgeBoxes` gives them. */
  readonly boxes: Float64Array;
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
  const { xy, keys, origin, around, edgeOf, leaving } = connect(segments, layout.root);
  const firsts = [...layout.starts, Infinity].map((start) => upperBound(keys, start - 1));
  const cells = new Uint32Array(keys.length);
  for (const cell of layout.starts.keys()) cells.fill(cell, firsts[cell], firsts[cell + 1]);
  const own = cellsOf(layout, region);
  const vertices = { from: firsts[own.from], to: firsts[own.to] };
  const edges = { from: leaving[vertices.from], to: leaving[vertices.to] };
  return {
    graph: { xy, origin, around, isPort: findPorts(origin, cells), boxes: edgeBoxes(xy, origin), vertices, edges },
    keys,
    edgeOf,
  };
}

type Connected = Record<"xy" | "keys", Float64Array> & Record<"origin" | "around" | "edgeOf" | "leaving", Uint32Array>;

/** `leaving[v]` is the first edge whose lower end is v. */
function connect(segments: Float64Array, root: Root): Connected {
  return withKernel(segments, (kernel) => {
    kernel.weld(root.x, root.y, root.size);
    kernel.orderEdges();
    kernel.linkFans();
    const [{ buffer }, vertices, edges] = [kernel.memory, kernel.vertexCount.value, kernel.edgeCount.value];
    return {
      xy: new Float64Array(buffer, kernel.xy.value >>> 0, 2 * vertices).slice(),
      keys: new Float64Array(buffer, kernel.keys.value >>> 0, vertices).slice(),
      origin: new Uint32Array(buffer, kernel.origin.value >>> 0, 2 * edges).slice(),
      around: new Uint32Array(buffer, kernel.around.value >>> 0, 2 * edges).slice(),
      edgeOf: new Uint32Array(buffer, kernel.edgeOf.value >>> 0, segments.length / 4).slice(),
      leaving: new Uint32Array(buffer, kernel.leaving.value >>> 0, vertices + 1).slice(),
    };
  });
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

/** The lower end and then the upper. */
export function endsOfEdge({ xy, origin }: Graph, edge: number): [x1: number, y1: number, x2: number, y2: number] {
  const [a, b] = [2 * origin[2 * edge], 2 * origin[2 * edge + 1]];
  return [xy[a], xy[a + 1], xy[b], xy[b + 1]];
}

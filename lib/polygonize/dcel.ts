/** A region once its questions are answered, and the columns of its part of the doubly connected edge list. */
import type { Walks } from "./border.ts";
import { pruneDangles } from "./dangles.ts";
import type { Region } from "./generate.ts";
import { type Graph, isIn, ownPorts } from "./graph.ts";
import { faceId, type Offsets } from "./names.ts";
import type { Resolution } from "./resolve.ts";
import { PRUNED } from "./walks.ts";

export const KINDS = ["boundary", "dangle", "cut"] as const;
export const [BOUNDARY, DANGLE, CUT] = [0, 1, 2];
/** In a column of ids. */
export const NO_ID = -2;

export interface Classified {
  readonly graph: Graph;
  /** Of each edge that has an end in the region, as an index of `KINDS`. */
  readonly kinds: Uint8Array;
}

export interface Settled extends Region, Classified {
  readonly walks: Walks;
  /** The name of each piece's face. */
  readonly faces: Float64Array;
}

export function settle({ graph, pieces, hosts, sources }: Region, walks: Walks, resolution: Resolution): Settled {
  const faces = facesOfPieces(hosts, walks.names, resolution.faces);
  const kinds = findPruned(pieces.pieceOf);
  const ports = ownPorts(graph);
  if (resolution.isDangle.includes(1)) {
    for (const [port, half] of ports.entries()) kinds[half >> 1] = resolution.isDangle[port];
    const isForeign = new Uint8Array(graph.xy.length / 2).fill(1).fill(0, graph.vertices.from, graph.vertices.to);
    pruneDangles(graph.origin, isForeign, kinds);
  }
  markCutEdges(pieces.pieceOf, faces, kinds);
  return { graph, pieces, hosts, sources, walks, faces, kinds };
}

function facesOfPieces(hosts: Int32Array, names: Float64Array, resolved: Resolution["faces"]): Float64Array {
  const faces = new Float64Array(hosts.length);
  for (let piece = 0; piece < faces.length; piece++)
    faces[piece] = resolved.get(names[hosts[piece]]) ?? names[hosts[piece]];
  return faces;
}

function findPruned(pieceOf: Int32Array): Uint8Array {
  const kinds = new Uint8Array(pieceOf.length / 2);
  for (let edge = 0; edge < kinds.length; edge++) if (pieceOf[2 * edge] === PRUNED) kinds[edge] = DANGLE;
  return kinds;
}

/** An edge is on no cycle exactly if it has one face on both sides. */
function markCutEdges(pieceOf: Int32Array, faces: Float64Array, kinds: Uint8Array): void {
  for (let edge = 0; edge < kinds.length; edge++) {
    if (kinds[edge] === DANGLE || pieceOf[2 * edge] < 0) continue;
    if (faces[pieceOf[2 * edge]] === faces[pieceOf[2 * edge + 1]]) kinds[edge] = CUT;
  }
}

/** Ids, by the region's own numbers. They are right for whatever touches the region. */
export interface Ids {
  readonly vertices: Float64Array;
  readonly halfEdges: Float64Array;
  /** The face on the left of each half-edge. */
  readonly faces: Float64Array;
}

export function assignIds(settled: Settled, resolution: Resolution, offsets: Offsets, index: number): Ids {
  const { graph } = settled;
  const vertices = countFrom(offsets.vertices[index] - graph.vertices.from, graph.xy.length / 2);
  const halfEdges = countFrom(2 * (offsets.edges[index] - graph.edges.from), graph.origin.length);
  for (const [port, half] of ownPorts(graph).entries()) {
    vertices[graph.origin[half ^ 1]] = resolution.farVertices[port];
    halfEdges[half & ~1] = 2 * resolution.edgeIds[port];
    halfEdges[half | 1] = 2 * resolution.edgeIds[port] + 1;
  }
  return { vertices, halfEdges, faces: facesOnLeft(settled, offsets) };
}

/** The id of each half-edge's face, or `NO_ID`. */
export function facesOnLeft({ pieces: { pieceOf }, kinds, faces }: Settled, offsets: Offsets): Float64Array {
  const ofPiece = new Float64Array(faces.length);
  for (let piece = 0; piece < faces.length; piece++) ofPiece[piece] = faceId(faces[piece], offsets);
  const ids = new Float64Array(pieceOf.length);
  for (let half = 0; half < ids.length; half++) {
    ids[half] = kinds[half >> 1] === BOUNDARY && pieceOf[half] >= 0 ? ofPiece[pieceOf[half]] : NO_ID;
  }
  return ids;
}

function countFrom(first: number, count: number): Float64Array {
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) values[i] = first + i;
  return values;
}

/** For the region's own vertices. The half-edge is the one with the lowest id. */
export function vertexColumns({ graph }: Classified, ids: Ids): { degrees: Uint32Array; halfEdges: Float64Array } {
  const { origin, vertices } = graph;
  const degrees = new Uint32Array(vertices.to - vertices.from);
  const halfEdges = new Float64Array(degrees.length).fill(Infinity);
  for (let half = 0; half < origin.length; half++) {
    if (!isIn(vertices, origin[half])) continue;
    const row = origin[half] - vertices.from;
    degrees[row]++;
    if (ids.halfEdges[half] < halfEdges[row]) halfEdges[row] = ids.halfEdges[half];
  }
  return { degrees, halfEdges };
}

type Columns<Name extends string> = Record<Name, Float64Array>;

export function edgeColumns({ graph }: Classified, ids: Ids): Columns<"id" | "from" | "to" | "left" | "right"> {
  const { origin, edges } = graph;
  const [id, from, to, left, right] = [0, 1, 2, 3, 4].map(() => new Float64Array(edges.to - edges.from));
  for (let row = 0, half = 2 * edges.from; row < id.length; row++, half += 2) {
    id[row] = ids.halfEdges[half] / 2;
    from[row] = ids.vertices[origin[half]];
    to[row] = ids.vertices[origin[half + 1]];
    left[row] = ids.faces[half];
    right[row] = ids.faces[half + 1];
  }
  return { id, from, to, left, right };
}

/** For the half-edges that end in the region, since `next` is known where they end. */
export function halfEdgeColumns(
  { graph, kinds }: Classified,
  ids: Ids,
): Columns<"id" | "origin" | "twin" | "next" | "face"> {
  const { around, vertices } = graph;
  let rows = 0;
  for (let half = 0; half < around.length; half++) rows += +isIn(vertices, graph.origin[half]);
  const [id, origin, twin, next, face] = [0, 1, 2, 3, 4].map(() => new Float64Array(rows));
  for (let half = 0, row = 0; half < around.length; half++) {
    if (!isIn(vertices, graph.origin[half ^ 1])) continue;
    id[row] = ids.halfEdges[half];
    origin[row] = ids.vertices[graph.origin[half]];
    twin[row] = ids.halfEdges[half ^ 1];
    face[row] = ids.faces[half];
    next[row] = NO_ID;
    if (kinds[half >> 1] === BOUNDARY) {
      let after = around[half ^ 1];
      while (kinds[after >> 1] !== BOUNDARY) after = around[after];
      next[row] = ids.halfEdges[after];
    }
    row++;
  }
  return { id, origin, twin, next, face };
}

/** Among the region's own edges. */
export function countKind({ graph, kinds }: Classified, kind: number): number {
  let count = 0;
  for (let edge = graph.edges.from; edge < graph.edges.to; edge++) count += +(kinds[edge] === kind);
  return count;
}

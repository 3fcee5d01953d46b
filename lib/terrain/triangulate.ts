/** Algorithm 2 for one tile. The work is done in `assembly/`. */
import code from "../../generated/terrain/triangulate.wasm.ts";
import { instantiate } from "../wasm.ts";

/** Places in a tile as the file stores them, 0 to 32767 east and north, with heights in metres. */
export interface Points {
  readonly u: Uint16Array;
  readonly v: Uint16Array;
  readonly height: Float32Array;
}

/** Vertices are numbered in the order in which the triangles first use them. */
export interface Mesh extends Points {
  /** Three vertices each, counter-clockwise. */
  readonly triangles: Uint16Array;
  /** The range of all posts, chosen or not. */
  readonly lowest: number;
  readonly highest: number;
  /** The largest vertical distance from a candidate to the mesh. */
  readonly error: number;
  /** Whether `maxPoints` stopped it short of the allowed error, inside or along an edge. */
  readonly capped: boolean;
}

export interface MeshLimits {
  readonly gridSize: number;
  /** Cells along a side of the lattice that the mesh starts from: a power of two, at most 16. */
  readonly latticeCells: number;
  readonly allowedError: number;
  readonly maxPoints: number;
}

type Address = "posts" | `${"point" | "ordered"}${"Us" | "Vs" | "Heights"}` | "orderedCorners";
type Figure = "vertexCount" | "triangleCount" | "lowest" | "highest" | "measuredError" | "capped";
type Kernel = Record<Address | Figure, { readonly value: number }> & {
  triangulate(size: number, cells: number, allowed: number, maxPoints: number, pointCount: number): void;
};

/** About 16 MB whatever the tile. Calls are synchronous, so one instance serves a whole thread. */
const kernel = instantiate<Kernel>(code);
const { buffer } = kernel.memory;

/**
 * `posts` holds (gridSize + 3)² heights in rows from the south: the tile's own and a ring round them. Edges and the
 * lattice always come from posts. The inner candidates are `points` if given (at most 2^18), and else the posts.
 */
export function triangulate(posts: Float32Array, limits: MeshLimits, points?: Points): Mesh {
  new Float32Array(buffer, kernel.posts.value).set(posts);
  if (points) {
    new Uint16Array(buffer, kernel.pointUs.value).set(points.u);
    new Uint16Array(buffer, kernel.pointVs.value).set(points.v);
    new Float32Array(buffer, kernel.pointHeights.value).set(points.height);
  }
  const { gridSize, latticeCells, allowedError, maxPoints } = limits;
  kernel.triangulate(gridSize, latticeCells, allowedError, maxPoints, points ? points.u.length : -1);
  const count = kernel.vertexCount.value;
  return {
    u: new Uint16Array(buffer, kernel.orderedUs.value, count).slice(),
    v: new Uint16Array(buffer, kernel.orderedVs.value, count).slice(),
    height: new Float32Array(buffer, kernel.orderedHeights.value, count).slice(),
    triangles: new Uint16Array(buffer, kernel.orderedCorners.value, 3 * kernel.triangleCount.value).slice(),
    lowest: kernel.lowest.value,
    highest: kernel.highest.value,
    error: kernel.measuredError.value,
    capped: kernel.capped.value !== 0,
  };
}

/** What a tile leaves for its parent, and how four of those make the parent's candidates. */
import { postIndex, STORED_MAX } from "./tile.ts";
import type { Mesh, Points } from "./triangulate.ts";

/** About 70 KB at the default grid size, and 8 bytes more for each vertex that is kept. */
export interface Remnant {
  /** Every second post: (G / 2 + 1)² heights in rows from the south. */
  readonly posts: Float32Array;
  /**
   * For each post of the west, south, east and north edge: the height one post outside less the height one post
   * inside. It is all that a normal on the edge needs to know of the neighbouring tile.
   */
  readonly rises: Float32Array;
  /** The height range of the tile and of all below it. */
  readonly lowest: number;
  readonly highest: number;
  readonly vertices?: Points;
}

interface Side {
  /** The index of the side's first post, and the steps to the next post along it and to the one outside it. */
  readonly first: number;
  readonly along: number;
  readonly outward: number;
  /** The two children that touch it. */
  readonly children: readonly [number, number];
}

function sidesOf(gridSize: number): Side[] {
  const row = gridSize + 3;
  return [
    { first: postIndex(gridSize, 0, 0), along: row, outward: -1, children: [0, 2] },
    { first: postIndex(gridSize, 0, 0), along: 1, outward: -row, children: [0, 1] },
    { first: postIndex(gridSize, gridSize, 0), along: row, outward: 1, children: [1, 3] },
    { first: postIndex(gridSize, 0, gridSize), along: 1, outward: row, children: [2, 3] },
  ];
}

export function remnantOf(posts: Float32Array, gridSize: number, mesh: Mesh, keepVertices: boolean): Remnant {
  const rises = new Float32Array(4 * (gridSize + 1));
  for (const [side, { first, along, outward }] of sidesOf(gridSize).entries()) {
    for (let i = 0, post = first; i <= gridSize; i++, post += along) {
      rises[side * (gridSize + 1) + i] = posts[post + outward] - posts[post - outward];
    }
  }
  const { u, v, height, lowest, highest } = mesh;
  const vertices = keepVertices ? { u, v, height } : undefined;
  return { posts: everySecondPost(posts, gridSize), rises, lowest, highest, vertices };
}

function everySecondPost(posts: Float32Array, gridSize: number): Float32Array {
  const kept = new Float32Array((gridSize / 2 + 1) ** 2);
  for (let row = 0, at = 0; row <= gridSize; row += 2) {
    const first = postIndex(gridSize, 0, row);
    for (let column = 0; column <= gridSize; column += 2) kept[at++] = posts[first + column];
  }
  return kept;
}

/** Fills `into` with the parent's (G + 3)² posts. `children` are in the order of `childrenOf`. */
export function mergePosts(children: readonly Remnant[], gridSize: number, into: Float32Array): void {
  const half = gridSize / 2;
  for (const [child, { posts }] of children.entries()) {
    for (let row = 0; row <= half; row++) {
      const start = postIndex(gridSize, (child & 1) * half, (child >> 1) * half + row);
      into.set(posts.subarray(row * (half + 1), (row + 1) * (half + 1)), start);
    }
  }
  // The posts outside belong to other parents. Stand-ins give each edge its children's slope, which both tiles
  // at a seam know. It is smoothed along the edge, or the finest level's noise would show at every level above.
  const fine = new Float32Array(2 * gridSize + 1);
  for (const [side, { first, along, outward, children: pair }] of sidesOf(gridSize).entries()) {
    for (const [position, child] of pair.entries()) {
      fine.set(children[child].rises.subarray(side * (gridSize + 1), (side + 1) * (gridSize + 1)), position * gridSize);
    }
    for (let i = 0, post = first; i <= gridSize; i++, post += along) {
      const beside = i === 0 || i === gridSize ? fine[2 * i] : (fine[2 * i - 1] + fine[2 * i + 1]) / 2;
      into[post + outward] = into[post - outward] + fine[2 * i] + beside;
    }
  }
}

/** The children's vertices in the parent's stored coordinates, if they were kept. */
export function mergeVertices(children: readonly Remnant[]): Points | undefined {
  const parts = children.flatMap((child) => child.vertices ?? []);
  if (parts.length === 0) return undefined;
  const count = parts.reduce((sum, part) => sum + part.u.length, 0);
  const merged = { u: new Uint16Array(count), v: new Uint16Array(count), height: new Float32Array(count) };
  let at = 0;
  for (const [child, { u, v, height }] of parts.entries()) {
    merged.height.set(height, at);
    for (let i = 0; i < u.length; i++, at++) {
      merged.u[at] = (u[i] + (child & 1) * STORED_MAX + 1) >> 1;
      merged.v[at] = (v[i] + (child >> 1) * STORED_MAX + 1) >> 1;
    }
  }
  return merged;
}

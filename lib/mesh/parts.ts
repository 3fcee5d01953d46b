/** The binary form that every input is brought to. */

/** Global ids. They are 32-bit where they all fit, which halves the bytes, and otherwise exact up to 2^53 − 1. */
export type Ids = Uint32Array | Float64Array;

/** The vertices of one range of ids, ascending. */
export interface VertexPart {
  /** Strictly ascending, or the first id if the others follow it without a gap. */
  readonly ids: Float64Array | number;
  /** x, y and z of each vertex. All are finite. */
  readonly points: Float64Array;
  /** The field, NaN and infinities included. Zeros if the run uses none. */
  readonly values: Float64Array;
  /** 1 for a point whose value yields to another piece's. Left out or empty if there is none. */
  readonly ghosts?: Uint8Array;
}

/** Tets after welding and splitting. They may be degenerate or repeated, and may name vertices that do not exist. */
export interface TetPart {
  /** Four vertex ids for each tet, in any order: whole numbers from 0. */
  readonly corners: Ids;
  /** Each tet's input cell, or the first one's if the others follow it without a gap. */
  readonly cells: Float64Array | number;
}

/** The least x, y and z, then the greatest. */
export type Bounds = readonly [number, number, number, number, number, number];

export function idAt(ids: Float64Array | number, index: number): number {
  return typeof ids === "number" ? ids + index : ids[index];
}

/** The lowest and the highest. */
export function spanOf(ids: ArrayLike<number>): [number, number] {
  let lowest = Number.POSITIVE_INFINITY;
  let highest = Number.NEGATIVE_INFINITY;
  for (let at = 0; at < ids.length; at++) {
    if (ids[at] < lowest) lowest = ids[at];
    if (ids[at] > highest) highest = ids[at];
  }
  return [lowest, highest];
}

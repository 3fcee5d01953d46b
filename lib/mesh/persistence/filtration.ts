import { counting } from "../../arrays.ts";
import { CELL, cellCount, homeOf, kindOf } from "../trace/chains.ts";
import type { Complex } from "./complex.ts";

/** The partitions `from` up to `to`. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** A complex with its cells numbered by dimension, and within one in the order in which they appear. */
export interface Filtration {
  /** By place: the cell's number in the chains, and its row there or −1. */
  readonly cells: Uint32Array;
  readonly rows: Int32Array;
  /** The first place of each dimension, and the end. */
  readonly firstOfDim: Int32Array;
  /** The boundary of each place, as places. */
  readonly starts: Int32Array;
  readonly terms: Int32Array;
  /** Cells that boundaries outside the span may name. */
  readonly isShared: Uint8Array;
  /** Cells of the span that have no row: they were settled as killers while a boundary elsewhere still named them. */
  readonly isGone: Uint8Array;
}

export function filtrationOf({ chains, users }: Complex, { from, to }: Span): Filtration {
  const count = cellCount(chains);
  const cells = counting(count).sort((a, b) => compareCells(chains.cells, a * CELL.width, b * CELL.width));
  const placeOf = new Int32Array(count);
  for (let place = 0; place < count; place++) placeOf[cells[place]] = place;
  const rows = new Int32Array(count).fill(-1);
  for (let row = 0; row < chains.heads.length; row++) rows[placeOf[chains.heads[row]]] = row;

  const firstOfDim = new Int32Array(5);
  const [starts, terms] = [new Int32Array(count + 1), new Int32Array(chains.terms.length)];
  const [isShared, isGone] = [new Uint8Array(count), new Uint8Array(count)];
  for (let place = 0, end = 0; place < count; starts[++place] = end) {
    const [row, home] = [rows[place], homeOf(chains, cells[place])];
    for (let dim = kindOf(chains, cells[place]) + 1; dim < 5; dim++) firstOfDim[dim]++;
    if (row < 0) {
      (home >= from && home < to ? isGone : isShared)[place] = 1;
      continue;
    }
    if (users[2 * row] < from || users[2 * row + 1] >= to) isShared[place] = 1;
    for (let at = chains.starts[row]; at < chains.starts[row + 1]; at++) terms[end++] = placeOf[chains.terms[at]];
  }
  return { cells, rows, firstOfDim, starts, terms, isShared, isGone };
}

/** Cells of one vertex may come in any order that all partitions agree on: it cannot change which vertices are paired. */
function compareCells(cells: Float64Array, a: number, b: number): number {
  let order = cells[a + CELL.kind] - cells[b + CELL.kind] || cells[a + CELL.value] - cells[b + CELL.value];
  for (let k = CELL.top; order === 0 && k < CELL.keyWidth; k++) order = cells[a + k] - cells[b + k];
  return order < 0 ? -1 : order > 0 ? 1 : 0;
}

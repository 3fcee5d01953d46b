/** What a partition's chains say once no term is open. */
import type { RowBuffer } from "../../row-buffer.ts";
import { IdTable } from "../id-table.ts";
import { insertId } from "../rows.ts";
import { ASCENT, CELL, type Chains, homeOf, kindOf, OPEN, topOf } from "./chains.ts";
import { type Ends, HALO } from "./slopes.ts";

export interface LocalEnds extends Ends {
  readonly ids: Float64Array;
  readonly roles: Uint8Array;
}

/** The ids of each local vertex's extrema, the halo's too. */
export interface Basins {
  readonly minimum: Float64Array;
  readonly maximum: Float64Array;
}

/** The rows of the critical cells, which come first. */
export function criticalRows(chains: Chains): Chains {
  let count = 0;
  while (count < chains.heads.length && kindOf(chains, chains.heads[count]) < OPEN) count++;
  const { cells, heads, starts, terms } = chains;
  return {
    cells,
    heads: heads.subarray(0, count),
    starts: starts.subarray(0, count + 1),
    terms: terms.subarray(0, starts[count]),
  };
}

/** Writes dim, a0 to a3 and b0 to b2 for each incidence of critical rows `from` up to `to`. */
export function addMorseRows(chains: Chains, rows: RowBuffer, from: number, to: number): void {
  const row = new Float64Array(8);
  const putIds = (cell: number, size: number, at: number): void => {
    for (let k = 0; k < size; k++) insertId(row, at, k, chains.cells[cell * CELL.width + CELL.top + k]);
  };
  for (let i = from; i < to; i++) {
    const dim = kindOf(chains, chains.heads[i]);
    row.fill(-1)[0] = dim;
    putIds(chains.heads[i], dim + 1, 1);
    for (let at = chains.starts[i]; at < chains.starts[i + 1]; at++) {
      putIds(chains.terms[at], dim, 5);
      rows.push(row);
    }
  }
}

/** Returns a function from a halo vertex's id to the cell of its extremum. `kind` is 0 or `ASCENT`. */
export function haloExtrema(partition: number, chains: Chains, kind: number): (id: number) => number {
  const halo = new IdTable();
  const cells: number[] = [];
  for (const [row, head] of chains.heads.entries()) {
    if (kindOf(chains, head) !== OPEN + kind || homeOf(chains, head) === partition) continue;
    cells[halo.add(topOf(chains, head))] = chains.terms[chains.starts[row]];
  }
  return (id) => cells[halo.find(id)];
}

export function basinsOf(partition: number, chains: Chains, { ids, roles, down, up }: LocalEnds): Basins {
  const follow = (kind: number, ends: Int32Array): Float64Array => {
    const cellOf = haloExtrema(partition, chains, kind);
    const found = new Float64Array(ids.length);
    for (let vertex = 0; vertex < ids.length; vertex++) {
      const end = ends[vertex];
      found[vertex] = roles[end] === HALO ? topOf(chains, cellOf(ids[end])) : ids[end];
    }
    return found;
  };
  return { minimum: follow(0, down), maximum: follow(ASCENT, up) };
}

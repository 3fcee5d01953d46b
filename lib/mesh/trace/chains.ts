/**
 * Where gradient paths lead, as sums mod 2 of cells. A row belongs to a critical cell, and is its boundary, or to a
 * simplex at which paths enter a partition, and is where they go from there. A term is a critical cell, or an open
 * simplex: one of another partition, from which the paths go on.
 */

import { Growable } from "../../arrays.ts";
import { packing } from "../../packed.ts";
import type { BitTree } from "../bit-tree.ts";
import { RowTable } from "../row-table.ts";

/**
 * A cell is seven numbers: its kind; its vertex ids, highest first and then −1s; the partition that owns the highest;
 * and that vertex's value. The kind and the ids are its name in every partition.
 */
export const CELL = { width: 7, keyWidth: 5, kind: 0, top: 1, home: 5, value: 6 } as const;
/** A kind is a dimension, or `ASCENT` for a vertex on a path that climbs, plus `OPEN` unless the cell is critical. */
export const ASCENT = 4;
export const OPEN = 8;

export interface Chains {
  readonly cells: Float64Array;
  /** The cell of each row. */
  readonly heads: Int32Array;
  /** Row r is the cells `terms[starts[r]]` up to `terms[starts[r + 1]]`. */
  readonly starts: Int32Array;
  readonly terms: Int32Array;
}

export function cellCount({ cells }: Chains): number {
  return cells.length / CELL.width;
}

export function kindOf({ cells }: Chains, cell: number): number {
  return cells[cell * CELL.width + CELL.kind];
}

export function homeOf({ cells }: Chains, cell: number): number {
  return cells[cell * CELL.width + CELL.home];
}

export function topOf({ cells }: Chains, cell: number): number {
  return cells[cell * CELL.width + CELL.top];
}

export const CHAINS = packing({ cells: Float64Array, heads: Int32Array, starts: Int32Array, terms: Int32Array });

/** The names of the terms that `picks`, each once, with their homes. */
export function namesOfTerms(
  chains: Chains,
  picks: (cell: number) => boolean,
): { names: Float64Array; homes: Uint32Array } {
  const seen = new Uint8Array(cellCount(chains));
  const [names, homes] = [new Growable(Float64Array), new Growable(Uint32Array)];
  for (const cell of chains.terms) {
    if (seen[cell]) continue;
    seen[cell] = 1;
    if (!picks(cell)) continue;
    for (let k = 0; k < CELL.keyWidth; k++) names.push(chains.cells[cell * CELL.width + k]);
    homes.push(homeOf(chains, cell));
  }
  return { names: names.view(), homes: homes.view() };
}

/** Returns a function from a name, at `names[at]`, to the row of that cell or −1. */
export function rowFinder(chains: Chains): (names: Float64Array, at: number) => number {
  const heads = new RowTable(CELL.keyWidth, CELL.keyWidth, chains.heads.length);
  for (const head of chains.heads) heads.add(chains.cells, head * CELL.width);
  return (names, at) => heads.find(names, at);
}

/** Those rows, and only the cells that they name. */
export function selectRows(chains: Chains, rows: Iterable<number>): Chains {
  const builder = new ChainBuilder();
  for (const row of rows) builder.copyRow(chains, row);
  return builder.finish();
}

export class ChainBuilder {
  readonly cells = new RowTable(CELL.width, CELL.keyWidth);
  private readonly heads = new Growable(Int32Array);
  private readonly starts = new Growable(Int32Array);
  private readonly terms = new Growable(Int32Array);

  /** The number here of a cell of other chains. */
  adopt(from: Chains, cell: number): number {
    return this.cells.add(from.cells, cell * CELL.width);
  }

  /** Starts a row, to which the following terms belong. */
  addRow(head: number): void {
    this.heads.push(head);
    this.starts.push(this.terms.length);
  }

  addTerm(cell: number): void {
    this.terms.push(cell);
  }

  /** Empties `sum`, whose terms are cells of `from`. */
  addSum(from: Chains, sum: BitTree): void {
    for (let cell = sum.pop(); cell >= 0; cell = sum.pop()) this.addTerm(this.adopt(from, cell));
  }

  copyRow(from: Chains, row: number): void {
    this.addRow(this.adopt(from, from.heads[row]));
    for (let at = from.starts[row]; at < from.starts[row + 1]; at++) this.addTerm(this.adopt(from, from.terms[at]));
  }

  finish(): Chains {
    this.starts.push(this.terms.length);
    return { cells: this.cells.rows(), heads: this.heads.view(), starts: this.starts.view(), terms: this.terms.view() };
  }
}

import { counting, Growable } from "../../arrays.ts";
import { findRoot, unite } from "../../union-find.ts";
import { BitTree } from "../bit-tree.ts";
import type { Filtration } from "./filtration.ts";

export const NONE = -1;

/**
 * Reduces the boundary columns at hand, and settles the pairs that no column elsewhere can change. Cells are their
 * places in the filtration.
 *
 * A cell is contested if a column elsewhere may name it, or an unsettled one here does. A column whose pivot is not
 * contested is that pivot's partner whatever the others do, since only columns that name a cell can come to end in it.
 * An unsettled column is cleared of every settled pivot, and so needs no settled column again.
 */
export class Reduction {
  /** The cell that kills each cell's class, where that is settled. */
  readonly killer: Int32Array;
  readonly isContested: Uint8Array;
  /** Cells that are known to kill a class. Such a cell is never a pivot, so columns leave it out. */
  readonly isSpent: Uint8Array;
  /** The cell whose reduced column ends in each cell. */
  private readonly columnOf: Int32Array;
  /** Reduced columns. A cell's is its length and then its terms, at `places[cell]`. Place 0 is the empty one. */
  private readonly pool = new Growable(Int32Array);
  private readonly places: Int32Array;
  private readonly sum: BitTree;

  /** `onGrowth` is told the bytes of the columns whenever they are about to double. */
  constructor(
    private readonly filtration: Filtration,
    private readonly onGrowth: (bytes: number) => void,
  ) {
    const count = filtration.cells.length;
    this.killer = new Int32Array(count).fill(NONE);
    this.isContested = filtration.isShared.slice();
    this.isSpent = filtration.isGone.slice();
    this.columnOf = new Int32Array(count).fill(NONE);
    this.places = new Int32Array(count);
    this.sum = new BitTree(count);
    this.pool.push(0);
    // Edges first remove the rows of those that join components, and tets first clear the triangles that close voids.
    this.joinComponents();
    this.reduceColumns(3);
    this.reduceColumns(2);
  }

  /** What is left of an unsettled cell's boundary: nothing if it is a pivot, since a pivot gives birth. */
  boundaryOf(cell: number): Int32Array {
    const place = this.columnOf[cell] === NONE ? this.places[cell] : 0;
    return this.pool.data.subarray(place + 1, place + 1 + this.pool.data[place]);
  }

  /** Union-find does for edges what adding columns would, and the elder root always wins. */
  private joinComponents(): void {
    const { firstOfDim, starts, terms } = this.filtration;
    const parent = counting(firstOfDim[1]);
    for (let edge = firstOfDim[1]; edge < firstOfDim[2]; edge++) {
      if (starts[edge] === starts[edge + 1]) continue;
      const a = findRoot(parent, terms[starts[edge]]);
      const b = findRoot(parent, terms[starts[edge] + 1]);
      if (!unite(parent, a, b)) continue;
      this.sum.toggle(a);
      this.sum.toggle(b);
      this.keep(edge);
    }
  }

  private reduceColumns(dim: number): void {
    const { firstOfDim, starts, terms } = this.filtration;
    const { sum, columnOf, isSpent } = this;
    for (let cell = firstOfDim[dim]; cell < firstOfDim[dim + 1]; cell++) {
      if (columnOf[cell] !== NONE) continue;
      for (let at = starts[cell]; at < starts[cell + 1]; at++) if (!isSpent[terms[at]]) sum.toggle(terms[at]);
      let pivot = sum.greatest();
      for (; pivot >= 0 && columnOf[pivot] !== NONE; pivot = sum.greatest()) this.addColumn(columnOf[pivot]);
      if (pivot >= 0) this.keep(cell);
    }
  }

  private addColumn(cell: number): void {
    const { sum } = this;
    const pool = this.pool.data;
    const place = this.places[cell];
    for (let at = place + 1, end = at + pool[place]; at < end; at++) sum.toggle(pool[at]);
  }

  /** Moves the sum, which is not zero, into the cell's column. */
  private keep(cell: number): void {
    const { sum, pool, killer, isContested } = this;
    const pivot = sum.greatest();
    const isSettled = !isContested[pivot];
    const place = pool.length;
    this.append(0);
    for (let term = pivot; term >= 0; term = sum.greatest()) {
      if (!isSettled && killer[term] !== NONE) {
        this.addColumn(killer[term]);
        continue;
      }
      sum.toggle(term);
      this.append(term);
      if (!isSettled) isContested[term] = 1;
    }
    pool.data[place] = pool.length - place - 1;
    this.places[cell] = place;
    this.columnOf[pivot] = cell;
    if (!isSettled) return;
    killer[pivot] = cell;
    this.isSpent[cell] = 1;
  }

  private append(value: number): void {
    if (this.pool.length === this.pool.data.length) this.onGrowth(3 * this.pool.data.byteLength);
    this.pool.push(value);
  }
}

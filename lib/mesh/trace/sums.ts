import { Growable } from "../../arrays.ts";
import { BitTree } from "../bit-tree.ts";

export const ZERO = 0;
/** A longer sum becomes one term that stands for it. */
const LONGEST = 16;
const FIRST_JUNCTION = 2 ** 30;

/**
 * Immutable sums mod 2 of cells, each named by its place in one pool. Adding zero shares the other sum, and that is
 * what most steps of a path do. Long sums are not copied on down the path but referred to, so the pool grows with the
 * steps and not with their product with the critical cells.
 */
export class Sums {
  /** A sum is its length and then its ascending terms. */
  private readonly pool = new Growable(Int32Array);
  private readonly junctions = new Growable(Int32Array);

  constructor() {
    this.pool.push(0);
  }

  of(term: number): number {
    this.pool.push(1);
    this.pool.push(term);
    return this.pool.length - 2;
  }

  add(a: number, b: number): number {
    if (a === ZERO || b === ZERO) return a + b;
    if (a === b) return ZERO;
    const pool = this.pool.reserve(2 * LONGEST + 1);
    const sum = this.pool.length;
    const [endA, endB] = [a + pool[a], b + pool[b]];
    let [i, j, last] = [a + 1, b + 1, sum];
    while (i <= endA || j <= endB) {
      if (j > endB || (i <= endA && pool[i] < pool[j])) pool[++last] = pool[i++];
      else if (i > endA || pool[j] < pool[i]) pool[++last] = pool[j++];
      else [i, j] = [i + 1, j + 1];
    }
    if (last === sum) return ZERO;
    pool[sum] = last - sum;
    this.pool.length = last + 1;
    if (pool[sum] <= LONGEST) return sum;
    this.junctions.push(sum);
    return this.of(FIRST_JUNCTION + this.junctions.length - 1);
  }

  /**
   * Once all sums are made: a function that lists the cells of one. A junction refers only to earlier ones, so taking
   * the latest first opens each at most once, after all its occurrences have had the chance to cancel.
   */
  expander(cellCount: number): (sum: number, each: (cell: number) => void) => void {
    const { data: pool } = this.pool;
    const junctions = this.junctions.view();
    const terms = new BitTree(cellCount + junctions.length);
    const open = (sum: number): void => {
      for (let at = sum + 1; at <= sum + pool[sum]; at++) {
        terms.toggle(pool[at] < FIRST_JUNCTION ? pool[at] : pool[at] - FIRST_JUNCTION + cellCount);
      }
    };
    return (sum, each) => {
      open(sum);
      for (let term = terms.pop(); term >= 0; term = terms.pop()) {
        if (term < cellCount) each(term);
        else open(junctions[term - cellCount]);
      }
    };
  }
}

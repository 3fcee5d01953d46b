import { Growable } from "../../arrays.ts";
import { hasHalo, type Partition } from "../partition.ts";
import { NONE } from "../star/lower-star.ts";
import { type Field, put } from "../trace/field.ts";
import { CELLS, CRITICAL, DIRECTIONS, EDGE_OF, FIRST_TRIANGLE, MATCHING, NO_STEP } from "./link.ts";
import type { Stencil } from "./stencil.ts";

/** A step is its highest vertex, and in these low bits its cell of that one's link. */
const CELL_BITS = 6;
const CELL_MASK = 2 ** CELL_BITS - 1;
const FIRST_CORNER = Int8Array.from(CELLS, ([first]) => first);
const SECOND_CORNER = Int8Array.from(CELLS, ([, second]) => second ?? NONE);

/** A gradient for persistence, which any valid one serves. A vertex keeps only its row in the table of matchings. */
export class StencilField implements Field {
  readonly critical = new Growable(Int32Array);
  readonly entries = new Growable(Int32Array);
  size = 0;
  /** Two for each vertex: its row, and the place of its first step. */
  private readonly rows: Int32Array;
  private readonly table: Growable<Int8Array>;
  private readonly deltas: Int32Array;
  /** The direction of a difference of vertices, at that difference plus `reach`. */
  private readonly directions: Int8Array;
  private readonly reach: number;
  private readonly hasHalo: boolean;

  constructor(
    private readonly stencil: Stencil,
    private readonly partition: Partition,
    private readonly rank: Int32Array,
  ) {
    this.rows = new Int32Array(2 * rank.length);
    this.table = stencil.matchings.table;
    this.deltas = stencil.deltas;
    this.reach = Math.max(...stencil.deltas);
    this.directions = new Int8Array(2 * this.reach + 1);
    for (const [direction, delta] of stencil.deltas.entries()) this.directions[this.reach + delta] = direction;
    this.hasHalo = hasHalo(partition);
  }

  visit(): void {
    const { centre, matchings, present, lower } = this.stencil;
    let row = matchings.rowOf(present, lower);
    // Paths of vertices take the steepest edge, so that edge's component of the lower link must be the centre's.
    if (this.table.data[row + MATCHING.betti + 1] > 0) row = matchings.rowOf(present, lower, this.steepest());
    this.rows[2 * centre] = row;
    this.rows[2 * centre + 1] = this.size;
    this.size += this.table.data[row + MATCHING.steps];
    if (this.table.data[row + MATCHING.isCritical]) this.listCritical(centre, row);
    if (this.hasHalo) this.listEntries(row);
  }

  find(top: number, second: number, third: number): number {
    const { directions } = this;
    const origin = this.reach - top;
    const first = directions[origin + second];
    const cell = third === NONE ? first : EDGE_OF[DIRECTIONS * first + directions[origin + third]];
    return this.table.data[this.rows[2 * top] + cell] === NO_STEP ? NONE : (top << CELL_BITS) | cell;
  }

  placeOf(step: number): number {
    const at = 2 * (step >> CELL_BITS);
    return this.rows[at + 1] + this.table.data[this.rows[at] + MATCHING.place + (step & CELL_MASK)];
  }

  read(step: number, into: Int32Array): void {
    const { deltas, rank } = this;
    const top = step >> CELL_BITS;
    const cell = step & CELL_MASK;
    const apex = this.table.data[this.rows[2 * top] + cell];
    const a = top + deltas[FIRST_CORNER[cell]];
    const b = cell < DIRECTIONS ? NONE : top + deltas[SECOND_CORNER[cell]];
    const isOrdered = b === NONE || rank[a] > rank[b];
    into[0] = top;
    into[1] = isOrdered ? a : b;
    into[2] = isOrdered ? b : a;
    into[3] = apex === CRITICAL ? NONE : top + deltas[apex];
  }

  flood(start: number, onEnd: (a: number, b: number, c: number) => void): boolean {
    if ((start & CELL_MASK) < DIRECTIONS) return false;
    const { rows, deltas, rank, directions, reach, hasHalo } = this;
    const { owners, index } = this.partition;
    const table = this.table.data;
    const stack = [start];
    for (let step = stack.pop(); step !== undefined; step = stack.pop()) {
      const top = step >> CELL_BITS;
      const row = rows[2 * top];
      const first = FIRST_CORNER[step & CELL_MASK];
      const second = SECOND_CORNER[step & CELL_MASK];
      const apex = table[row + (step & CELL_MASK)];
      let a = top + deltas[first];
      let b = top + deltas[second];
      if (rank[a] < rank[b]) {
        const higher = b;
        b = a;
        a = higher;
      }
      if (apex === CRITICAL) {
        onEnd(top, a, b);
        continue;
      }
      const left = EDGE_OF[DIRECTIONS * first + apex];
      const right = EDGE_OF[DIRECTIONS * second + apex];
      if (table[row + left] !== NO_STEP) stack.push((top << CELL_BITS) | left);
      if (table[row + right] !== NO_STEP) stack.push((top << CELL_BITS) | right);
      // The tet's last facet lies opposite the top, in the star of the highest of a, b and c.
      let c = top + deltas[apex];
      if (rank[c] > rank[a]) {
        const highest = c;
        c = a;
        a = highest;
      }
      if (hasHalo && owners[a] !== index) {
        onEnd(a, rank[b] > rank[c] ? b : c, rank[b] > rank[c] ? c : b);
        continue;
      }
      const opposite = EDGE_OF[DIRECTIONS * directions[reach + b - a] + directions[reach + c - a]];
      if (table[rows[2 * a] + opposite] !== NO_STEP) stack.push((a << CELL_BITS) | opposite);
    }
    return true;
  }

  private steepest(): number {
    const { ranks, vertexCount, shape } = this.stencil;
    let lowest = 0;
    for (let slot = 1; slot < vertexCount; slot++) if (ranks[slot] < ranks[lowest]) lowest = slot;
    return shape.directions[lowest];
  }

  private listCritical(centre: number, row: number): void {
    const { rank, deltas } = this;
    const table = this.table.data;
    const add = (cell: number): void => {
      const corners = CELLS[cell].map((direction) => centre + deltas[direction]).sort((a, b) => rank[b] - rank[a]);
      put(this.critical, centre, corners[0], corners[1] ?? NONE, corners[2] ?? NONE);
    };
    if (table[row + MATCHING.betti]) put(this.critical, centre, NONE, NONE, NONE);
    for (let cell = 0; cell < FIRST_TRIANGLE; cell++) if (table[row + cell] === CRITICAL) add(cell);
    if (table[row + MATCHING.betti + 3]) add(FIRST_TRIANGLE + table[row + MATCHING.criticalTriangle]);
  }

  /** A path enters by the facet that a simplex with a foreign top has opposite that top. */
  private listEntries(row: number): void {
    const { centre, vertices, vertexCount, shape, lower } = this.stencil;
    const { owners, index } = this.partition;
    let foreign = 0;
    for (let slot = 0; slot < vertexCount; slot++) {
      if (owners[vertices[slot]] !== index) foreign |= 1 << shape.directions[slot];
    }
    foreign &= ~lower;
    for (let cell = 0; foreign !== 0 && cell < FIRST_TRIANGLE; cell++) {
      const isEntry = (shape.around[cell] & foreign) !== 0 && this.table.data[row + cell] !== NO_STEP;
      if (isEntry) this.entries.push((centre << CELL_BITS) | cell);
    }
  }
}

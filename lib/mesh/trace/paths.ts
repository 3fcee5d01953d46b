import { Growable } from "../../arrays.ts";
import type { Partition } from "../partition.ts";
import { NONE } from "../star/lower-star.ts";
import { OPEN } from "./chains.ts";
import { type Field, STEP } from "./field.ts";
import { type Sums, ZERO } from "./sums.ts";

/** Gives the number of a cell, from its kind and its local vertices, highest first. */
export type NameCell = (kind: number, a: number, b: number, c: number, d: number) => number;

const UNKNOWN = -1;
/** The place of a step whose sum is wanted, and its partner's three other facets: each a step, or the complement of a known sum. */
const FRAME = 4;

/**
 * Follows the gradient paths from edges and triangles to where they end or leave the partition. Paths split and
 * merge, and their number grows exponentially, so each step keeps the sum of all that it reaches and is walked once.
 */
export class Paths {
  private readonly reach: Int32Array;
  private readonly corners = new Int32Array(STEP);
  private readonly stack = new Growable(Int32Array);

  constructor(
    private readonly partition: Partition,
    private readonly rank: Int32Array,
    private readonly field: Field,
    private readonly sums: Sums,
    private readonly nameCell: NameCell,
  ) {
    this.reach = new Int32Array(field.size).fill(UNKNOWN);
  }

  /** The boundary of a critical triangle or tet, whose vertices are given highest first. */
  boundaryOf(a: number, b: number, c: number, d: number): number {
    const facets =
      d === NONE
        ? [this.lookUp(a, b, NONE), this.lookUp(a, c, NONE), this.lookUp(b, c, NONE)]
        : [this.lookUp(a, b, c), this.lookUp(a, b, d), this.lookUp(a, c, d), this.lookUp(b, c, d)];
    return facets.reduce((sum, facet) => this.sums.add(sum, facet < 0 ? ~facet : this.reachOf(facet)), ZERO);
  }

  /** Depth first, on a stack of its own: a path may be as long as the partition. */
  reachOf(start: number): number {
    const { reach, stack, sums, field } = this;
    const { owners, index } = this.partition;
    let flooded = ZERO;
    const onEnd = (a: number, b: number, c: number): void => {
      flooded = sums.add(flooded, sums.of(this.nameCell(owners[a] === index ? 2 : OPEN + 2, a, b, c, NONE)));
    };
    if (field.flood?.(start, onEnd)) return flooded;
    const first = field.placeOf(start);
    if (reach[first] === UNKNOWN) this.enter(start, first);
    while (stack.length > 0) {
      const frames = stack.data;
      const frame = stack.length - FRAME;
      let at = frame + 1;
      let place = 0;
      for (; at < frame + FRAME; at++) {
        if (frames[at] < 0) continue;
        place = field.placeOf(frames[at]);
        if (reach[place] === UNKNOWN) break;
        frames[at] = ~reach[place];
      }
      if (at < frame + FRAME) {
        this.enter(frames[at], place);
      } else {
        reach[frames[frame]] = sums.add(sums.add(~frames[frame + 1], ~frames[frame + 2]), ~frames[frame + 3]);
        stack.length = frame;
      }
    }
    return reach[first];
  }

  private enter(step: number, place: number): void {
    const { corners } = this;
    this.field.read(step, corners);
    const a = corners[0];
    const b = corners[1];
    const c = corners[2];
    const apex = corners[3];
    if (apex === NONE) {
      this.reach[place] = this.sums.of(this.nameCell(c === NONE ? 1 : 2, a, b, c, NONE));
      return;
    }
    const frames = this.stack.reserve(FRAME);
    const frame = this.stack.length;
    this.stack.length += FRAME;
    frames[frame] = place;
    frames[frame + 1] = this.withApex(a, c === NONE ? NONE : b, apex);
    frames[frame + 2] = this.withApex(b, c, apex);
    frames[frame + 3] = c === NONE ? ~ZERO : this.withApex(a, c, apex);
  }

  /** Looks up the simplex of `apex` and one or two vertices, of which `a` is the higher. */
  private withApex(a: number, b: number, apex: number): number {
    const { rank } = this;
    if (rank[apex] > rank[a]) return this.lookUp(apex, a, b);
    return b === NONE || rank[apex] > rank[b] ? this.lookUp(a, apex, b) : this.lookUp(a, b, apex);
  }

  /** A step, or the complement of the sum that the simplex reaches. `NONE` is the complement of `ZERO`. */
  private lookUp(a: number, b: number, c: number): number {
    if (this.partition.owners[a] === this.partition.index) return this.field.find(a, b, c);
    return ~this.sums.of(this.nameCell(OPEN + (c === NONE ? 1 : 2), a, b, c, NONE));
  }
}

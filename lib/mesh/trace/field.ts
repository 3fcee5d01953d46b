import { Growable } from "../../arrays.ts";
import type { Partition } from "../partition.ts";
import { type LowerStar, NONE } from "../star/lower-star.ts";
import type { Link, StarVisitor } from "../star/star.ts";

/** A step is four local vertices: a simplex, highest first with `NONE` for an edge's third, and its partner's apex. */
export const STEP = 4;

/**
 * A partition's gradient, for tracing. The edges and triangles that a path can reach are its steps: those paired
 * with a cofacet, and the critical ones, whose apex is `NONE`. A path ends in nothing at any other.
 */
export interface Field extends StarVisitor {
  /** Four local vertices for each critical cell, highest first. */
  readonly critical: Growable<Int32Array>;
  /** The steps that a path from another partition may reach. */
  readonly entries: Growable<Int32Array>;
  /** How many steps there are that `flood` does not serve. Each has a place below that. */
  readonly size: number;
  placeOf(step: number): number;
  /** The step of a simplex whose highest vertex is the partition's own, or `NONE`. */
  find(top: number, second: number, third: number): number;
  /** Copies the step's four vertices. */
  read(step: number, into: Int32Array): void;
  /**
   * Where no triangle has over two tets, paths from triangles never merge, and nothing need be remembered. This gives
   * the critical and foreign triangles that they reach, highest vertex first. For an edge it only returns false.
   */
  flood?(step: number, onEnd: (a: number, b: number, c: number) => void): boolean;
}

/** Lists the steps that a `LowerStar` finds. */
export class GradientField implements Field {
  readonly critical = new Growable(Int32Array);
  readonly entries = new Growable(Int32Array);
  private readonly steps: Growable<Int32Array>;
  /** Each vertex has a hash table of its own, with a chain for each of its steps, so a search stays in a cache line or two. */
  private readonly firstStep: Int32Array;
  private readonly stepCount: Int32Array;
  /** Two for each step: the first step of its chain, and the step after it in the chain that it is in. */
  private readonly chains: Growable<Int32Array>;

  constructor(
    private readonly lower: LowerStar,
    private readonly partition: Partition,
    /** About one for each of the partition's triangles that is no tet's partner, and one for each tet. */
    expectedSteps: number,
  ) {
    this.steps = new Growable(Int32Array, STEP * expectedSteps);
    this.chains = new Growable(Int32Array, 2 * expectedSteps);
    this.firstStep = new Int32Array(partition.ids.length);
    this.stepCount = new Int32Array(partition.ids.length);
  }

  visit(star: Link): void {
    const { centre } = star;
    const { steepest, pairs, pairCount, critical, criticalCount } = this.lower;
    const first = this.steps.length / STEP;
    for (let at = 0; at < 3 * pairCount; at += 3) put(this.steps, centre, pairs[at], pairs[at + 1], pairs[at + 2]);
    if (steepest === NONE) put(this.critical, centre, NONE, NONE, NONE);
    for (let at = 0; at < 3 * criticalCount; at += 3) {
      put(this.critical, centre, critical[at], critical[at + 1], critical[at + 2]);
      if (critical[at + 2] === NONE) put(this.steps, centre, critical[at], critical[at + 1], NONE);
    }
    this.index(centre, first, this.steps.length / STEP - first);
    if (this.isBelowHalo(star)) this.listEntries(star);
  }

  get size(): number {
    return this.steps.length / STEP;
  }

  placeOf(step: number): number {
    return step;
  }

  read(step: number, into: Int32Array): void {
    for (let k = 0; k < STEP; k++) into[k] = this.steps.data[STEP * step + k];
  }

  find(top: number, second: number, third: number): number {
    if (this.stepCount[top] === 0) return NONE;
    const steps = this.steps.data;
    const chains = this.chains.data;
    let step = chains[2 * this.chainOf(top, second, third)];
    while (step !== NONE && (steps[STEP * step + 1] !== second || steps[STEP * step + 2] !== third)) {
      step = chains[2 * step + 1];
    }
    return step;
  }

  private index(centre: number, first: number, count: number): void {
    this.firstStep[centre] = first;
    this.stepCount[centre] = count;
    const steps = this.steps.data;
    const chains = this.chains.reserve(2 * count);
    this.chains.length += 2 * count;
    for (let step = first; step < first + count; step++) chains[2 * step] = NONE;
    for (let step = first; step < first + count; step++) {
      const chain = this.chainOf(centre, steps[STEP * step + 1], steps[STEP * step + 2]);
      chains[2 * step + 1] = chains[2 * chain];
      chains[2 * chain] = step;
    }
  }

  private chainOf(top: number, second: number, third: number): number {
    const hash = Math.imul(second ^ Math.imul(third, 0x85ebca6b), 0x9e3779b1) >>> 8;
    return this.firstStep[top] + ((hash * 2 ** -24 * this.stepCount[top]) | 0);
  }

  private isBelowHalo(star: Link): boolean {
    for (let slot = 0; slot < star.vertexCount; slot++) if (this.leadsIn(star, slot)) return true;
    return false;
  }

  private leadsIn({ vertices, ranks, centreRank }: Link, slot: number): boolean {
    return this.partition.owners[vertices[slot]] !== this.partition.index && ranks[slot] > centreRank;
  }

  /** A path enters by the facet that a simplex with a foreign top has opposite that top. */
  private listEntries(star: Link): void {
    const { centre, centreRank, edgeCount, triangleCount, edges, triangles, vertices, ranks } = star;
    const add = (step: number): void => {
      if (step !== NONE) this.entries.push(step);
    };
    for (let at = 0; at < 2 * edgeCount; at += 2) {
      if (ranks[edges[at]] > centreRank || !this.leadsIn(star, edges[at + 1])) continue;
      add(this.find(centre, vertices[edges[at]], NONE));
    }
    for (let at = 0; at < 3 * triangleCount; at += 3) {
      if (ranks[triangles[at + 1]] > centreRank || !this.leadsIn(star, triangles[at + 2])) continue;
      add(this.find(centre, vertices[triangles[at + 1]], vertices[triangles[at]]));
    }
  }
}

export function put(list: Growable<Int32Array>, a: number, b: number, c: number, d: number): void {
  const data = list.reserve(4);
  const at = list.length;
  data[at] = a;
  data[at + 1] = b;
  data[at + 2] = c;
  data[at + 3] = d;
  list.length = at + 4;
}

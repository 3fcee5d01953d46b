/**
 * Eliminates vertices by approximate least degree (Amestoy, Davis and Duff, 1996), as sparse Cholesky does. Removing
 * a vertex joins all its neighbours. That clique is never written out as edges: the vertex stays in its neighbours'
 * lists and stands for it, so the whole costs a few steps for each arc of the result.
 */
import { Growable } from "../../arrays.ts";
import type { Graph } from "../graph/types.ts";

/** Step i removed `order[i]`, whose neighbours then were `members` from `starts[i]` up to `starts[i + 1]`. */
export interface Elimination {
  readonly order: Uint32Array;
  readonly starts: Uint32Array;
  readonly members: Uint32Array;
}

/** Past either, the graph has no small separators. */
export interface Budget {
  readonly arcs: number;
  /** Pairs of neighbours, summed over the steps. */
  readonly triangles: number;
}

const [LIVE, CLIQUE, ABSORBED] = [0, 1, 2];

/** `graph` holds each edge both ways. */
export function eliminate(graph: Graph, budget: Budget): Elimination | undefined {
  const quotient = new QuotientGraph(graph);
  const { order, starts, members } = quotient;
  for (let step = 0, triangles = 0; step < order.length; step++) {
    const degree = quotient.remove(step);
    triangles += (degree * degree) / 2;
    // The clique just made has yet to be taken apart.
    if (triangles + degree ** 3 / 6 > budget.triangles || members.length > budget.arcs) return undefined;
  }
  return { order, starts, members: members.view() };
}

class QuotientGraph {
  readonly order: Uint32Array;
  readonly starts: Uint32Array;
  readonly members = new Growable(Uint32Array);
  /** Each live vertex's live neighbours and cliques. A list never outgrows the vertex's arcs. */
  private readonly lists: Uint32Array;
  private readonly listStarts: Uint32Array;
  private readonly listEnds: Uint32Array;
  private readonly kinds: Uint8Array;
  /** The step that made a clique. */
  private readonly steps: Uint32Array;
  /** One more than the step that last put a vertex in its clique, or last counted a clique's `outside`. */
  private readonly marks: Uint32Array;
  /** How many of a clique's members are not in the newest one. */
  private readonly outside: Uint32Array;
  private readonly queue: DegreeQueue;

  constructor({ starts, targets }: Graph) {
    const count = starts.length - 1;
    [this.order, this.steps, this.marks, this.outside] = [0, 0, 0, 0].map(() => new Uint32Array(count));
    this.starts = new Uint32Array(count + 1);
    this.kinds = new Uint8Array(count);
    [this.lists, this.listStarts, this.listEnds] = [targets.slice(), starts, starts.slice(1)];
    this.queue = new DegreeQueue(count);
    for (let v = 0; v < count; v++) this.queue.add(v, starts[v + 1] - starts[v]);
  }

  /** Removes a vertex of least degree, and returns that degree. */
  remove(step: number): number {
    const pivot = this.queue.takeLeast();
    this.order[step] = pivot;
    this.steps[pivot] = step;
    this.kinds[pivot] = CLIQUE;
    this.gatherClique(pivot, step + 1);
    const [from, to] = [this.starts[step], this.members.length];
    this.starts[step + 1] = to;
    const members = this.members.data;
    for (let i = from; i < to; i++) this.countOutside(members[i], step + 1);
    for (let i = from; i < to; i++) {
      const degree = to - from - 1 + this.prune(members[i], pivot, step + 1);
      this.queue.move(members[i], Math.min(degree, this.order.length - step - 2));
    }
    return to - from;
  }

  private gatherClique(pivot: number, mark: number): void {
    const { lists, kinds, marks, members, starts, steps } = this;
    marks[pivot] = mark;
    for (let i = this.listStarts[pivot]; i < this.listEnds[pivot]; i++) {
      const item = lists[i];
      if (kinds[item] === LIVE) this.addMember(item, mark);
      if (kinds[item] !== CLIQUE) continue;
      kinds[item] = ABSORBED;
      for (let j = starts[steps[item]]; j < starts[steps[item] + 1]; j++) this.addMember(members.data[j], mark);
    }
  }

  private addMember(vertex: number, mark: number): void {
    if (this.marks[vertex] === mark) return;
    this.marks[vertex] = mark;
    this.members.push(vertex);
  }

  private countOutside(member: number, mark: number): void {
    const { lists, kinds, marks, outside, starts, steps } = this;
    for (let i = this.listStarts[member], end = this.listEnds[member]; i < end; i++) {
      const item = lists[i];
      if (kinds[item] !== CLIQUE) continue;
      if (marks[item] !== mark) outside[item] = starts[steps[item] + 1] - starts[steps[item]];
      marks[item] = mark;
      outside[item]--;
    }
  }

  /** Replaces what the new clique covers by the clique, and returns a bound on the neighbours outside it. */
  private prune(member: number, pivot: number, mark: number): number {
    const { lists, kinds, marks, outside } = this;
    let [kept, degree] = [this.listStarts[member], 0];
    for (let i = kept, end = this.listEnds[member]; i < end; i++) {
      const item = lists[i];
      if (item === pivot || kinds[item] === ABSORBED) continue;
      const adds = kinds[item] === CLIQUE ? outside[item] : Number(marks[item] !== mark);
      if (adds > 0) lists[kept++] = item;
      degree += adds;
    }
    lists[kept] = pivot;
    this.listEnds[member] = kept + 1;
    return degree;
  }
}

/** A ring of vertices for each degree. Node `count + d` is the head of ring d. */
class DegreeQueue {
  private readonly next: Uint32Array;
  private readonly previous: Uint32Array;
  private least = 0;

  constructor(private readonly count: number) {
    this.next = new Uint32Array(2 * count).map((_, node) => node);
    this.previous = this.next.slice();
  }

  add(vertex: number, degree: number): void {
    const { next, previous } = this;
    const head = this.count + degree;
    next[vertex] = next[head];
    previous[vertex] = head;
    next[head] = previous[next[vertex]] = vertex;
    if (degree < this.least) this.least = degree;
  }

  move(vertex: number, degree: number): void {
    this.unlink(vertex);
    this.add(vertex, degree);
  }

  takeLeast(): number {
    while (this.next[this.count + this.least] >= this.count) this.least++;
    const vertex = this.next[this.count + this.least];
    this.unlink(vertex);
    return vertex;
  }

  private unlink(vertex: number): void {
    const { next, previous } = this;
    next[previous[vertex]] = next[vertex];
    previous[next[vertex]] = previous[vertex];
  }
}

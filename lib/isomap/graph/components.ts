/** Weak components, from forests that tasks find side by side. A forest is a flat list of pairs of vertices. */
import { counting, Growable } from "../../arrays.ts";
import { unite } from "../../union-find.ts";
import type { Graph } from "./types.ts";

/** Keeps the edges that join two of its trees. */
export class Forest {
  private readonly parents: Uint32Array;
  private readonly kept = new Growable(Uint32Array);

  constructor(vertices: number) {
    this.parents = counting(vertices);
  }

  add(a: number, b: number): void {
    if (this.parents[a] === this.parents[b] || !unite(this.parents, a, b)) return;
    this.kept.push(a);
    this.kept.push(b);
  }

  addPairs(pairs: Uint32Array): void {
    for (let i = 0; i < pairs.length; i += 2) this.add(pairs[i], pairs[i + 1]);
  }

  pairs(): Uint32Array {
    return this.kept.view();
  }

  components(): number {
    return this.parents.length - this.kept.length / 2;
  }
}

export function countComponents({ starts, targets }: Graph): number {
  const forest = new Forest(starts.length - 1);
  for (let v = 0; v + 1 < starts.length; v++) {
    for (let arc = starts[v]; arc < starts[v + 1]; arc++) forest.add(v, targets[arc]);
  }
  return forest.components();
}

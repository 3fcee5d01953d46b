import { Growable } from "../../arrays.ts";
import type { Edges } from "./types.ts";

/** Collects edges, but for loops and those of infinite weight. */
export class EdgeBuffer {
  private readonly sources = new Growable(Uint32Array);
  private readonly targets = new Growable(Uint32Array);
  private readonly weights = new Growable(Float64Array);

  add(source: number, target: number, weight: number): void {
    if (source === target || weight === Infinity) return;
    this.sources.push(source);
    this.targets.push(target);
    this.weights.push(weight);
  }

  edges(): Edges {
    return { sources: this.sources.view(), targets: this.targets.view(), weights: this.weights.view() };
  }
}

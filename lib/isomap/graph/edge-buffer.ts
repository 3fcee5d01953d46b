import { Growable } from "../../arrays.ts";
import type { Records } from "../../formats/text/records.ts";
import type { Edges } from "./types.ts";
import { isWeight, WEIGHT_RANGES, type WeightRule, weightProblem } from "./weights.ts";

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

export function readWeight(records: Records, field: number, column: string, { precision }: WeightRule): number {
  const weight = records.number(field, column);
  if (isWeight(weight, WEIGHT_RANGES[precision]) || weight === Infinity) return weight;
  throw records.error(weightProblem(weight), column);
}

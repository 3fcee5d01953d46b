/** What an edge may weigh. */
import type { Precision } from "../paths/lengths.ts";

/** Ids are merged in one `Map`, which holds no more. */
export const MOST_VERTICES = 2 ** 24 - 1;

export interface WeightRule {
  /** Every edge counts 1, and no weight is read. */
  readonly unweighted: boolean;
  readonly precision: Precision;
}

/** Within these no weight rounds to 0, and no path of `MOST_VERTICES` edges to infinity. */
export const WEIGHT_RANGES = { float64: { least: 0, most: 1e300 }, float32: { least: 1.2e-38, most: 1e31 } };

export function isWeight(weight: number, { least, most }: { least: number; most: number }): boolean {
  return (weight >= least && weight <= most) || weight === 0;
}

/** In a list, an infinite weight is no edge. */
export function isListedWeight(weight: number, { precision }: WeightRule): boolean {
  return isWeight(weight, WEIGHT_RANGES[precision]) || weight === Infinity;
}

/** Why `isWeight` refuses it, and the way out. */
export function weightProblem(weight: number): string {
  if (Number.isNaN(weight)) return "the weight is missing. Give one, remove the edge, or use --unweighted.";
  if (weight < 0)
    return `the weight ${weight} is negative, which shortest paths do not allow. Mend it, or use --unweighted.`;
  if (isWeight(weight, WEIGHT_RANGES.float64))
    return `the weight ${weight} is out of float32's range. Use --precision float64.`;
  return `the weight ${weight} is so large that sums could overflow. Write inf if it means no edge.`;
}

/**
 * Points whose histograms the report can draw, noted while their samples are at hand: the best, the worst, and the
 * first in each narrow band of error, of which the median's is chosen at the end. No choice depends on partitions.
 */
import { type Histogram, histogramOf } from "../histogram.ts";
import type { Fitter } from "./fitter.ts";
import { COLUMN, ROW } from "./rows.ts";
import type { Samples } from "./samples.ts";

export interface Exemplar {
  readonly point: number;
  readonly row: readonly number[];
  /** Of the samples being fitted. */
  readonly histogram: Histogram;
}

/** Each band is 4% wider than the last, from an error of 1e-4 up to 2, the greatest possible. */
export const BANDS = 256;

export function bandOf(error: number): number {
  return Math.min(BANDS - 1, Math.floor(25 * Math.log(Math.max(1, 1e4 * error))));
}

export const errorOf = ({ row }: Exemplar): number => row[COLUMN.error];

/** Which of `count` errors, in the order of their points, are worth keeping. NaN is no fit. */
function notable(count: number, errorAt: (i: number) => number): number[] {
  const firstOfBand = new Int32Array(BANDS).fill(-1);
  let best = -1;
  let worst = -1;
  for (let i = 0; i < count; i++) {
    const error = errorAt(i);
    if (Number.isNaN(error)) continue;
    if (firstOfBand[bandOf(error)] < 0) firstOfBand[bandOf(error)] = i;
    if (best < 0 || error < errorAt(best)) best = i;
    if (worst < 0 || error > errorAt(worst)) worst = i;
  }
  return [...new Set([...firstOfBand, best, worst])].filter((i) => i >= 0).sort((a, b) => a - b);
}

/** `rows` belong to the points from `start` on, and `samples` to all of those or to `picked`. */
export function findExemplars(
  fitter: Fitter,
  samples: Samples,
  rows: Float64Array,
  start: number,
  picked?: Float64Array,
): Exemplar[] {
  const rowOf = (i: number): number => (picked ? picked[i] - start : i) * ROW;
  const exemplars: Exemplar[] = [];
  const note = (i: number): void => {
    fitter.describe();
    const values = fitter.fittedSamples();
    const bins = Math.max(5, Math.min(40, Math.round(Math.sqrt(values.length))));
    const row = Array.from(rows.subarray(rowOf(i), rowOf(i) + ROW));
    exemplars.push({ point: start + rowOf(i) / ROW, row, histogram: histogramOf(values, bins) });
  };
  fitter.forEach(
    samples,
    note,
    notable(samples.points, (i) => rows[rowOf(i) + COLUMN.error]),
  );
  return exemplars;
}

export function mergeExemplars(lists: readonly (readonly Exemplar[])[]): Exemplar[] {
  const all = lists.flat().sort((a, b) => a.point - b.point);
  return notable(all.length, (i) => errorOf(all[i])).map((i) => all[i]);
}

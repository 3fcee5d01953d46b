/** Cuts the points into the ranges that tasks read. */
import type { PointRange } from "../../../lib/fit/samples.ts";
import type { Ensemble } from "../ensemble.ts";

/** A point's results take about 200 bytes. */
const MOST_POINTS = 2 ** 18;
const MOST_BYTES = 2 ** 28;
/** Below this, a task's own cost shows. */
const FEWEST_SAMPLES = 2 ** 20;
const ENOUGH_PARTITIONS = 8;

type Sizing = { readonly partitionSize?: number };

/** The most bytes of samples that a task holds in one array. */
export function sampleBudget(memoryBytes: number): number {
  return Math.min(MOST_BYTES, memoryBytes / 6);
}

/** Partitions end after every `size` points, counted from `-shift`. */
export function partitionGrid(
  ensemble: Ensemble,
  options: Sizing,
  memoryBytes: number,
): { size: number; shift: number } {
  const { points, runs, sampleBytes, chunkPeriod } = ensemble;
  const fitting = Math.floor(sampleBudget(memoryBytes) / (runs * sampleBytes));
  const most = Math.max(1, Math.min(fitting, MOST_POINTS, options.partitionSize ?? Infinity));
  const enough = Math.min(ENOUGH_PARTITIONS, Math.ceil((points * runs) / FEWEST_SAMPLES));
  const even = Math.ceil(points / Math.max(enough, Math.ceil(points / most)));
  const size = options.partitionSize === undefined ? even : most;
  // Keeping to the chunks is worth partitions of twice the size.
  if (!chunkPeriod || chunkPeriod.length > Math.min(most, 2 * size)) return { size, shift: 0 };
  const periods = Math.min(Math.ceil(size / chunkPeriod.length), Math.floor(most / chunkPeriod.length));
  return { size: periods * chunkPeriod.length, shift: size >= points ? 0 : chunkPeriod.shift };
}

/** Consecutive ranges that cover `range`. */
export function cutPoints(ensemble: Ensemble, range: PointRange, options: Sizing, memoryBytes: number): PointRange[] {
  const { size, shift } = partitionGrid(ensemble, options, memoryBytes);
  // Where there are no chunks to keep to, a range needs no short partition at its start.
  const origin = ensemble.chunkPeriod ? -shift : range.start;
  const ranges: PointRange[] = [];
  for (let start = range.start; start < range.end; ) {
    const end = Math.min(range.end, start + size - ((start - origin) % size));
    ranges.push({ start, end });
    start = end;
  }
  return ranges;
}

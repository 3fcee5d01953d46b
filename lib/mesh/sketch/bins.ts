/** Histograms that merge exactly, although no partition knows the range of the whole. */
import type { Histogram } from "../../histogram.ts";

/** Bin i starts at `(first + i) * width`. The width is a power of two, so coarser bins are unions of finer ones. */
export interface Bins {
  readonly width: number;
  readonly first: number;
  readonly counts: Float64Array;
}

export interface Scale {
  readonly finest: number;
  readonly mostBins: number;
}

/** Undefined if no value is finite. */
export function binValues(values: Float64Array, scale: Scale): Bins | undefined {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low && values[i] > -Infinity) low = values[i];
    if (values[i] > high && values[i] < Infinity) high = values[i];
  }
  if (low > high) return undefined;
  const bins = emptyBins(low, high, scale);
  const { width, first, counts } = bins;
  for (let i = 0; i < values.length; i++)
    if (Number.isFinite(values[i])) counts[Math.floor(values[i] / width) - first]++;
  return bins;
}

export function mergeBins(all: readonly (Bins | undefined)[], { mostBins }: Scale): Bins | undefined {
  const parts = all.filter((bins) => bins !== undefined);
  if (parts.length === 0) return undefined;
  const low = Math.min(...parts.map(({ first, width }) => first * width));
  const high = Math.max(...parts.map(({ first, width, counts }) => (first + counts.length - 1) * width));
  const merged = emptyBins(low, high, { finest: Math.max(...parts.map(({ width }) => width)), mostBins });
  for (const { first, width, counts } of parts) {
    for (const [bin, count] of counts.entries())
      merged.counts[Math.floor(((first + bin) * width) / merged.width) - merged.first] += count;
  }
  return merged;
}

export function histogramFrom({ width, first, counts }: Bins): Histogram {
  return { edges: Array.from({ length: counts.length + 1 }, (_, edge) => (first + edge) * width), counts: [...counts] };
}

function emptyBins(low: number, high: number, { finest, mostBins }: Scale): Bins {
  for (let width = finest; ; width *= 2) {
    const first = Math.floor(low / width);
    const count = Math.floor(high / width) - first + 1;
    if (count <= mostBins) return { width, first, counts: new Float64Array(count) };
  }
}

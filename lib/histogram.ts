/** Histograms for reports. */

/** Bin i runs from `edges[i]` to `edges[i + 1]`. */
export interface Histogram {
  readonly edges: readonly number[];
  readonly counts: readonly number[];
}

/** Equal bins over the finite values. For a log scale the bins grow by a constant factor, over the positive ones. */
export function histogramOf(values: ArrayLike<number>, bins: number, scale?: "log"): Histogram {
  const positions = Float64Array.from(values, (value) => (scale ? Math.log(value) : value)).filter(Number.isFinite);
  if (positions.length === 0) return { edges: [], counts: [] };
  let low = positions.reduce((a, b) => Math.min(a, b));
  let high = positions.reduce((a, b) => Math.max(a, b));
  if (low === high) [low, high] = [low - (Math.abs(low) || 1) / 2, high + (Math.abs(high) || 1) / 2];
  const counts = new Array<number>(bins).fill(0);
  for (const position of positions) counts[Math.min(bins - 1, Math.floor(((position - low) / (high - low)) * bins))]++;
  const edges = Array.from({ length: bins + 1 }, (_, edge) => low + ((high - low) * edge) / bins);
  return { edges: scale ? edges.map(Math.exp) : edges, counts };
}

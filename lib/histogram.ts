/** Histograms for reports. */

/** Bin i runs from `edges[i]` to `edges[i + 1]`. */
export interface Histogram {
  readonly edges: readonly number[];
  readonly counts: readonly number[];
}

/** Equal bins over the finite values. For a log scale the bins grow by a constant factor, over the positive ones. */
export function histogramOf(values: ArrayLike<number>, bins: number, scale?: "log"): Histogram {
  const positions = scale ? Float64Array.from(values, Math.log) : values;
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < positions.length; i++) {
    if (!Number.isFinite(positions[i])) continue;
    low = Math.min(low, positions[i]);
    high = Math.max(high, positions[i]);
  }
  if (low > high) return { edges: [], counts: [] };
  if (low === high) [low, high] = [low - (Math.abs(low) || 1) / 2, high + (Math.abs(high) || 1) / 2];
  const counts = new Array<number>(bins).fill(0);
  for (let i = 0; i < positions.length; i++) {
    const share = (positions[i] - low) / (high - low);
    if (Number.isFinite(share)) counts[Math.min(bins - 1, Math.floor(share * bins))]++;
  }
  const edges = Array.from({ length: bins + 1 }, (_, edge) => low + ((high - low) * edge) / bins);
  return { edges: scale ? edges.map(Math.exp) : edges, counts };
}

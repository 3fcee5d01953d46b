/** Entropy-Isomap: a neighbourhood grows until it mixes trajectories, so that the graph does not follow each alone. */
import type { Edges } from "../graph/types.ts";
import type { Neighbors } from "../knn/types.ts";

export interface Trajectories {
  /** In the order of their first points. */
  readonly names: readonly string[];
  /** Each point's place in `names`. */
  readonly codes: Uint32Array;
}

export interface Neighborhoods {
  readonly sizes: Uint32Array;
  /** In bits. */
  readonly entropies: Float64Array;
}

export interface TrajectoryRow {
  readonly name: string;
  readonly points: number;
  readonly meanEntropy: number;
  readonly capped: number;
  /** Pairs of a trajectory's code and how many of this one's neighbours lie on it, by code. */
  readonly links: readonly (readonly [number, number])[];
}

/** An even split must count as one whole bit, whichever way its logarithms round. */
const ROUNDING = 1e-12;

/** The least size from `least` whose entropy reaches `bits`, or the whole list. Entropy also falls, so it scans. */
export function growNeighborhoods(
  { k, targets }: Neighbors,
  { names, codes }: Trajectories,
  least: number,
  bits: number,
): Neighborhoods {
  const sizes = new Uint32Array(targets.length / k);
  const entropies = new Float64Array(sizes.length);
  const counts = new Uint32Array(names.length);
  const weighed = Float64Array.from({ length: k + 1 }, (_, count) => count && count * Math.log2(count));
  for (let point = 0; point < sizes.length; point++) {
    let [size, sum, entropy] = [0, 0, 0];
    while (size < k && (size < least || entropy < bits - ROUNDING)) {
      const count = ++counts[codes[targets[point * k + size++]]];
      sum += weighed[count] - weighed[count - 1];
      entropy = count === size ? 0 : (weighed[size] - sum) / size;
    }
    for (let i = 0; i < size; i++) counts[codes[targets[point * k + i]]] = 0;
    sizes[point] = size;
    entropies[point] = entropy;
  }
  return { sizes, entropies };
}

export function tallyTrajectories(
  { names, codes }: Trajectories,
  entropies: Float64Array,
  edges: readonly Edges[],
  bits: number,
): TrajectoryRow[] {
  const tallies = names.map(() => ({ points: 0, sum: 0, capped: 0, links: new Map<number, number>() }));
  for (const [point, code] of codes.entries()) {
    tallies[code].points++;
    tallies[code].sum += entropies[point];
    if (entropies[point] < bits - ROUNDING) tallies[code].capped++;
  }
  for (const { sources, targets } of edges) {
    for (let i = 0; i < sources.length; i++) {
      const { links } = tallies[codes[sources[i]]];
      links.set(codes[targets[i]], (links.get(codes[targets[i]]) ?? 0) + 1);
    }
  }
  return tallies.map(({ points, sum, capped, links }, code) => ({
    name: names[code],
    points,
    meanEntropy: sum / points,
    capped,
    links: [...links].sort(([a], [b]) => a - b),
  }));
}

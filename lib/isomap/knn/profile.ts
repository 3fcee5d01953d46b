/** What the report says of the distances. It does not depend on how the lists were cut into blocks. */
import { type Histogram, histogramOf } from "../../histogram.ts";
import type { Neighbors } from "./types.ts";

export interface Isolated {
  readonly row: number;
  readonly nearest: number;
  readonly farthest: number;
}

export interface Profile {
  /** For evenly spaced queries, the distances at each of `shownRanks`. */
  readonly sample: readonly (readonly number[])[];
  /** Queries whose nearest neighbour is at distance 0. */
  readonly copies: number;
  /** The queries whose last neighbour is farthest, in that order. */
  readonly isolated: readonly Isolated[];
}

export interface KnnReport {
  readonly k: number;
  readonly queries: number;
  readonly sampled: number;
  readonly hasQuery: boolean;
  readonly copies: number;
  /** Set if a few far points would squeeze the rest into one bar. */
  readonly scale?: "log";
  readonly nearest: Histogram;
  readonly farthest: Histogram;
  /** The 10th, 50th and 90th percentile. */
  readonly ranks: readonly { rank: number; low: number; median: number; high: number }[];
  readonly isolated: readonly (Isolated & { readonly id?: string })[];
}

const SAMPLE = 10_000;
const MOST_RANKS = 12;
const MOST_ISOLATED = 10;
const BINS = 40;

/** From 1 to k. */
function shownRanks(k: number): number[] {
  const count = Math.min(k, MOST_RANKS);
  return Array.from({ length: count }, (_, i) => 1 + Math.round((i * (k - 1)) / Math.max(1, count - 1)));
}

/** Of the lists from `first`, among `total`. `rows` has the row of each. */
export function profileOf({ k, distances }: Neighbors, rows: Uint32Array, first: number, total: number): Profile {
  const [every, ranks] = [Math.ceil(total / SAMPLE), shownRanks(k)];
  const sample: number[][] = [];
  let isolated: Isolated[] = [];
  let copies = 0;
  for (let query = 0; query < rows.length; query++) {
    const [nearest, farthest] = [distances[query * k], distances[query * k + k - 1]];
    if ((first + query) % every === 0) sample.push(ranks.map((rank) => distances[query * k + rank - 1]));
    if (nearest === 0) copies++;
    if (isolated.length < MOST_ISOLATED || farthest > isolated[MOST_ISOLATED - 1].farthest) {
      isolated = mostIsolated([...isolated, { row: rows[query], nearest, farthest }]);
    }
  }
  return { sample, copies, isolated };
}

export function joinProfiles(profiles: readonly Profile[]): Profile {
  return {
    sample: profiles.flatMap(({ sample }) => sample),
    copies: profiles.reduce((sum, { copies }) => sum + copies, 0),
    isolated: mostIsolated(profiles.flatMap(({ isolated }) => isolated)),
  };
}

export function chartsOf({ sample }: Profile, k: number): Pick<KnnReport, "scale" | "nearest" | "farthest" | "ranks"> {
  const columns = shownRanks(k).map((_, i) => Float64Array.from(sample, (distances) => distances[i]).sort());
  const at = (column: Float64Array, share: number): number => column[Math.round(share * (column.length - 1))];
  const last = columns[columns.length - 1];
  const scale = at(last, 0.5) > 0 && at(last, 1) > 20 * at(last, 0.5) ? "log" : undefined;
  return {
    scale,
    nearest: histogramOf(columns[0], BINS, scale),
    farthest: histogramOf(last, BINS, scale),
    ranks: shownRanks(k).map((rank, i) => ({
      rank,
      low: at(columns[i], 0.1),
      median: at(columns[i], 0.5),
      high: at(columns[i], 0.9),
    })),
  };
}

function mostIsolated(queries: Isolated[]): Isolated[] {
  return queries.sort((a, b) => b.farthest - a.farthest || a.row - b.row).slice(0, MOST_ISOLATED);
}

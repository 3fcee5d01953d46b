/** What the report of `apsp` draws: a part for each thing that was computed. */
import { type Histogram, histogramOf } from "../../histogram.ts";
import type { PathsReportData } from "./tally.ts";

export interface ApspReportData {
  /** Every edge counts 1. */
  readonly isInHops: boolean;
  readonly distances?: PathsReportData;
  readonly pairs?: PairsReport;
  readonly routes?: RoutesReport;
  readonly nearest?: NearestReport;
  readonly centrality?: CentralityReport;
}

export interface PairRow {
  readonly source: string;
  readonly target: string;
  /** Null if there is no path. */
  readonly distance: number | null;
}

export interface PairsReport {
  readonly rows: number;
  readonly first: readonly PairRow[];
  /** Of a sample of the pairs of two vertices with a path. */
  readonly histogram: Histogram;
}

export interface RouteSteps {
  readonly source: string;
  readonly target: string;
  /** A long route has only some of them. */
  readonly steps: readonly { readonly step: number; readonly vertex: string; readonly distance: number }[];
}

export interface RoutesReport {
  readonly count: number;
  readonly first: readonly RouteSteps[];
}

export interface NearestReport {
  readonly sources: number;
  readonly unreached: number;
  readonly histogram: Histogram;
  /** The sources that serve the most vertices. */
  readonly catchments: readonly { source: string; vertices: number; mean: number; farthest: number }[];
  /** The vertices that lie farthest from any source, of those that are reached. */
  readonly farthest: readonly PairRow[];
}

export const MEASURES = ["betweenness", "closeness", "harmonic", "eccentricity"] as const;
export type Measure = (typeof MEASURES)[number];
/** A value that is not finite is null. */
export type CentralVertex = { readonly id: string } & Readonly<Record<Measure, number | null>>;

export interface CentralityReport {
  /** For each measure: all its values, and the vertices with the greatest. */
  readonly measures: Readonly<Record<Measure, { histogram: Histogram; top: readonly CentralVertex[] }>>;
  readonly edges: readonly { source: string; target: string; weight: number; betweenness: number }[];
}

/** Rows in each of its tables. */
export const SHOWN_ROWS = 12;
export const LONGEST_LABEL = 80;
const BINS = 60;

/** The places of the greatest finite values, from the top. */
export function greatest(values: ArrayLike<number>, count = SHOWN_ROWS): number[] {
  const top: number[] = [];
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i]) || (top.length === count && values[i] <= values[top[count - 1]])) continue;
    top.splice(top.findLastIndex((place) => values[place] >= values[i]) + 1, 0, i);
    top.length = Math.min(count, top.length);
  }
  return top;
}

/** Counts of hops get a bar for each, as bins of another width would catch uneven numbers of them. */
export function binned(values: Float64Array): Histogram {
  const finite = values.filter(Number.isFinite);
  const most = finite.reduce((a, b) => Math.max(a, b), 0);
  if (finite.length === 0 || !finite.every(Number.isInteger) || most > 2 ** 40) return histogramOf(finite, BINS);
  const width = Math.ceil((most + 1) / (2 * BINS));
  const counts = new Array<number>(Math.floor(most / width) + 1).fill(0);
  for (const value of finite) counts[Math.floor(value / width)]++;
  return { edges: Array.from({ length: counts.length + 1 }, (_, edge) => edge * width - 0.5), counts };
}

/** What `--compute` asks for, and how that work is shared out. The planner asks the same questions. */
import type { GraphSize } from "./choose.ts";
import { secondsPerScatteredSource } from "./forecast/solvers.ts";
import type { ApspOptions } from "./options.ts";

export interface Wishes {
  readonly wantsDistances: boolean;
  /** Also for the routes alone. */
  readonly wantsPairs: boolean;
  readonly wantsNearest: boolean;
  readonly wantsCentrality: boolean;
}

/** The ends of the pairs, and how many vertices a search settles. */
export interface PairsSize extends GraphSize {
  readonly sourceCount: number;
  readonly targetCount: number;
  readonly reach: number;
}

const TASK = { seconds: 20, rows: 2 ** 23, listedRows: 2 ** 21 };
/** On a street network of 10,000 corners, in `npm run bench -- isomap apsp-centrality`. */
const BETWEENNESS_SECONDS_PER_ARC = 1e-8;
/** So that a small graph is still shared between workers. */
const FEWEST_TASKS = { count: 8, seconds: 0.5 };
/** An encoded row of each table, with its part of the ids' dictionary. */
export const ROW_BYTES = { pairs: 12, routes: 16, nearest: 24, centrality: 56, edges: 24 };

export function wishesOf({ compute }: ApspOptions): Wishes {
  return {
    wantsDistances: compute.includes("distances"),
    wantsPairs: compute.includes("pairs") || compute.includes("routes"),
    wantsNearest: compute.includes("nearest"),
    wantsCentrality: compute.includes("centrality"),
  };
}

/** Whether a stage reads the sparse graph itself, and not only through a solver. */
export const wantsTables = ({ compute }: ApspOptions): boolean => compute.some((name) => name !== "distances");

/** Whole rows of lengths come fastest from the solvers. Routes, a limit and listed pairs need searches of their own. */
export function pairsComeFromRows({ compute, maxDistance, pairsFrom }: ApspOptions): boolean {
  return compute.includes("pairs") && !compute.includes("routes") && maxDistance === undefined && !pairsFrom;
}

export function secondsPerSearch({ vertices, arcs, reach }: PairsSize): number {
  return (secondsPerScatteredSource(vertices, arcs) * reach) / vertices;
}

/** For each source, or each listed pair. A route is taken to cross a square of the vertices that are reached. */
export function rowsPerSource(
  { vertices, targetCount, reach }: PairsSize,
  options: ApspOptions,
): { pairs: number; routes: number } {
  const pairs = options.pairsFrom ? 1 : (targetCount * reach) / vertices;
  return {
    pairs: options.compute.includes("pairs") ? pairs : 0,
    routes: options.compute.includes("routes") ? pairs * Math.sqrt(reach) : 0,
  };
}

/** The most searches and the most sources, or listed pairs, in a task. */
export function pairsPerTask(size: PairsSize, options: ApspOptions): { searches: number; sources: number } {
  const { pairs, routes } = rowsPerSource(size, options);
  const sources = (options.pairsFrom ? TASK.listedRows : TASK.rows) / (pairs + routes);
  return { searches: sourcesPerTask(size.sourceCount, secondsPerSearch(size), options), sources: Math.ceil(sources) };
}

export function secondsPerCentralSource({ vertices, arcs }: GraphSize): number {
  return secondsPerScatteredSource(vertices, arcs) / 2 + BETWEENNESS_SECONDS_PER_ARC * arcs;
}

export function sourcesPerTask(sources: number, secondsEach: number, { partitionSize }: ApspOptions): number {
  const shared = Math.max(sources / FEWEST_TASKS.count, FEWEST_TASKS.seconds / secondsEach);
  return partitionSize ?? Math.ceil(Math.min(shared, TASK.seconds / secondsEach));
}

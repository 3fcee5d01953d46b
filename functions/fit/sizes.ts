/** Sizes that the stages and the planners share. */

import { upperBound } from "../../lib/arrays.ts";
import { candidateCodes } from "../../lib/fit/families.ts";
import type { PointRange } from "../../lib/fit/samples.ts";
import type { Ensemble } from "./ensemble.ts";
import { reuses } from "./methods.ts";
import type { CommonOptions, FitOptions } from "./options.ts";

/** One training point in this many is held out. */
export const HELD_OUT_EVERY = 5;
/** Reading scattered points can cost as much as reading all between them, so a task's span is bounded too. */
export const PARTITIONS_PER_TRAINING_TASK = 8;
/** Tasks at once that keep reads below S3's 5,500 a second: for whole partitions, and for scattered points. */
export const READERS_AT_ONCE = 200;
export const PICKERS_AT_ONCE = 24;
const SHARD_KEYS = 2 ** 20;
const CLUSTER_POINTS = 2 ** 18;

export const hasOwnExamples = ({ model, trainFrom }: CommonOptions): boolean => (model ?? trainFrom) === undefined;

/** The points that get a full search. A tree that comes from elsewhere needs only those that measure it. */
export function trainingSize(points: number, options: CommonOptions): number {
  const size = Math.min(options.trainPoints, Math.max(Math.floor(points / 5), Math.min(500, points)));
  return hasOwnExamples(options) ? size : Math.ceil(size / HELD_OUT_EVERY);
}

/** Ranges of positions in the ascending `picks`, none larger than a partition. */
export function trainingTasks(picks: Float64Array, partitions: readonly PointRange[]): PointRange[] {
  const most = partitions.reduce((size, { start, end }) => Math.max(size, end - start), 0);
  const tasks: PointRange[] = [];
  for (let i = 0, start = 0, spanned = 1; i < partitions.length; i++, spanned++) {
    const end = upperBound(picks, partitions[i].end - 1);
    const isLast = i + 1 === partitions.length;
    const isFull = isLast || upperBound(picks, partitions[i + 1].end - 1) - start > most;
    if (!isFull && spanned < PARTITIONS_PER_TRAINING_TASK) continue;
    if (end > start) tasks.push({ start, end });
    [start, spanned] = [end, 0];
  }
  return tasks;
}

/** Keys are matched in shards. With reuse a shard lasts through all windows, and must hold the keys of all. */
export function shardCount(points: number, windowPoints: number, options: FitOptions): number {
  const keysOfShard = Math.min(SHARD_KEYS, 64 * (options.partitionSize ?? Infinity));
  return Math.ceil((reuses(options) ? points : windowPoints) / keysOfShard);
}

export function slicesPerClusterTask(pointsOfSlice: number, { partitionSize }: CommonOptions): number {
  return Math.max(1, Math.floor(Math.min(CLUSTER_POINTS, partitionSize ?? Infinity) / pointsOfSlice));
}

/** The quantile that is passed once in `period` years. */
export function probabilityOf(period: number, { reduce }: CommonOptions): number {
  return reduce === "min" ? 1 / period : 1 - 1 / period;
}

/** The quantiles, and then the return levels. */
export function bandedProbabilities(options: FitOptions): number[] {
  return [...options.quantiles, ...(options.returnPeriods ?? []).map((period) => probabilityOf(period, options))];
}

/** Samples that one task of the bootstrap fits to a family: from a fraction of a second to about a minute. */
const RESAMPLED = { least: 2 ** 21, most: 2 ** 28 };
const ENOUGH_RESAMPLING_TASKS = 16;

/** The points of one task of the bootstrap. */
export function resampledPoints({ points, runs }: Ensemble, options: FitOptions): number {
  const perPoint = runs * options.resamples * candidateCodes(options.types).length;
  const even = Math.max(RESAMPLED.least / perPoint, points / ENOUGH_RESAMPLING_TASKS);
  return Math.ceil(Math.min(even, RESAMPLED.most / perPoint, points, options.partitionSize ?? Infinity));
}

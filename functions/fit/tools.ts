/** What a task that fits points starts from. */
import { Fitter, fitterBytes } from "../../lib/fit/fitter.ts";
import { COLUMN, ROW } from "../../lib/fit/rows.ts";
import type { PointRange, Samples } from "../../lib/fit/samples.ts";
import { Tree } from "../../lib/fit/tree/model.ts";
import type { Task } from "../runtime/stage.ts";
import type { Inspected } from "./ensemble.ts";
import type { CommonOptions } from "./options.ts";
import { partitionGrid } from "./read/partitions.ts";
import { openSamples } from "./read/samples.ts";
import { keys, type State } from "./state.ts";

/** Scattered points that are at least this share of their span are read as the whole span, which is faster. */
const DENSE = 0.15;

/** Reads a range or scattered points, and hands their samples and a kernel to `work`, which must keep neither. */
export async function withPoints<Result>(
  points: PointRange | Float64Array,
  state: Inspected,
  task: Task<CommonOptions>,
  work: (samples: Samples, fitter: Fitter) => Result,
): Promise<Result> {
  const { runs, sampleBytes } = state.ensemble;
  const wanted = points instanceof Float64Array ? (spanIfDense(points, state, task) ?? points) : points;
  const count = wanted instanceof Float64Array ? wanted.length : wanted.end - wanted.start;
  task.requireMemory(
    count * (runs * sampleBytes + 16 * ROW) + fitterBytes(runs),
    `Fitting ${count} points of ${runs} runs`,
    count > 1 ? "Lower --partition-size." : "Pool fewer runs, with --select.",
  );
  const { nodata, zeroBelow } = task.options;
  // Blocks of time are made from screened steps.
  const screening = state.ensemble.blocks ? {} : { guessesMarkers: nodata !== "none", zeroBelow };
  const fitter = new Fitter(task.options, runs, screening);
  if (count === 0) return work({ points: 0, blocks: [] }, fitter);
  const reader = await openSamples(state, task);
  let samples = await (wanted instanceof Float64Array ? reader.pick(wanted) : reader.read(wanted));
  if (points instanceof Float64Array && points !== wanted) {
    samples = { ...samples, points: points.length, places: points.map((point) => point - points[0]) };
  }
  const result = work(samples, fitter);
  reader.release();
  return result;
}

function spanIfDense(points: Float64Array, { ensemble }: Inspected, task: Task<CommonOptions>): PointRange | undefined {
  const span = { start: points[0], end: points[points.length - 1] + 1 };
  const most = Math.min(points.length / DENSE, partitionGrid(ensemble, task.options, task.memoryBytes).size);
  return span.end - span.start <= most ? span : undefined;
}

export async function loadTree({ usesTree }: State, task: Task<unknown>): Promise<Tree | undefined> {
  return usesTree ? new Tree(await task.scratch.load(keys.tree)) : undefined;
}

/** Fits the tree's family to the point in hand, if that is eligible and within the bound, and otherwise all. */
export function fitPoint(fitter: Fitter, tree: Tree | undefined, maxError = Infinity): void {
  const isDone = tree && fitter.fitFamily(tree.classifyRow(fitter.row)) && fitter.row[COLUMN.error] <= maxError;
  if (!isDone) fitter.search();
}

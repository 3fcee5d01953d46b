/** What a task that fits points starts from. */
import { Fitter, fitterBytes } from "../../lib/fit/fitter.ts";
import { COLUMN, ROW } from "../../lib/fit/rows.ts";
import type { PointRange, Samples } from "../../lib/fit/samples.ts";
import { Tree, type TreeNode } from "../../lib/fit/tree/model.ts";
import type { Task } from "../runtime/stage.ts";
import type { Inspected } from "./ensemble.ts";
import type { CommonOptions } from "./options.ts";
import { openSamples } from "./read/samples.ts";
import { keys, type State } from "./state.ts";

/** The samples of a range or of scattered points, and a kernel to take them. */
export async function loadPoints(
  points: PointRange | Float64Array,
  state: Inspected,
  task: Task<CommonOptions>,
): Promise<{ samples: Samples; fitter: Fitter }> {
  const { runs, sampleBytes } = state.ensemble;
  const count = points instanceof Float64Array ? points.length : points.end - points.start;
  task.requireMemory(
    count * (runs * sampleBytes + 16 * ROW) + fitterBytes(runs),
    `Fitting ${count} points of ${runs} runs`,
    count > 1 ? "Lower --partition-size." : "Pool fewer runs with --run-dim.",
  );
  const fitter = new Fitter(task.options, runs);
  if (count === 0) return { samples: { points: 0, blocks: [] }, fitter };
  const reader = await openSamples(state, task);
  return { samples: await (points instanceof Float64Array ? reader.pick(points) : reader.read(points)), fitter };
}

export async function loadTree({ usesTree }: State, task: Task<unknown>): Promise<Tree | undefined> {
  return usesTree ? new Tree(await task.scratch.load<TreeNode[]>(keys.tree)) : undefined;
}

/** Fits the tree's family to the point in hand, if that is eligible and within the bound, and otherwise all. */
export function fitPoint(fitter: Fitter, tree: Tree | undefined, maxError = Infinity): void {
  const isDone = tree && fitter.fitFamily(tree.classifyRow(fitter.row)) && fitter.row[COLUMN.error] <= maxError;
  if (!isDone) fitter.search();
}

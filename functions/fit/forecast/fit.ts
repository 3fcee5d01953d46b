/** Forecasts `fit` from a description of its input. */

import { Chunks } from "../../../lib/fit/chunks.ts";
import { CLAIM, ENTRY } from "../../../lib/fit/groups.ts";
import { ROW } from "../../../lib/fit/rows.ts";
import { groupCount } from "../../../lib/fit/time/blocks.ts";
import type { Planner } from "../../runtime/command.ts";
import { addWork, type Forecaster, type Work } from "../../shared/forecast.ts";
import { resultArrays } from "../arrays.ts";
import { indexChunks } from "../index-axis.ts";
import { groups, reuses, usesTree } from "../methods.ts";
import type { FitOptions } from "../options.ts";
import { describeInput, forecastInput, type InputDescription, schema } from "../read/forecast.ts";
import { bandedProbabilities, resampledPoints, shardCount } from "../sizes.ts";
import { Windows } from "../windows.ts";
import { Costs, REPORT_WORK } from "./costs.ts";

const ROW_BYTES = 8 * ROW;
/** Per point, for one level of a map, and for copying one array. */
const LEVEL_SECONDS = 0.4e-6;
/** Per sample that the bootstrap draws. */
const DRAW_SECONDS = 0.1e-6;
const COPY_SECONDS = 0.03e-6;
/** The report reads a bounded part of the result. */
const REPORT_READS = 200;

const planner: Planner<FitOptions, InputDescription> = {
  schema,
  describe: describeInput,

  forecast(description, options, plan) {
    const input = forecastInput(description, options, plan);
    const windows = new Windows(input.ensemble, { options, memoryBytes: plan.memoryBytes });
    const turns = windows.count;
    const first = windows.partitions(0);
    const partitions = first.length * (turns - 1) + windows.partitions(turns - 1).length;
    const costs = new Costs(input, options, first);
    const window = { turns, tasks: partitions / turns, points: costs.points / turns };
    const tree = usesTree(options);
    const rows = { reads: tree ? window.tasks : 0, writes: window.tasks, bytesWritten: window.points * ROW_BYTES };
    const fitting = costs.pass(tree ? costs.oneFamilySeconds() : costs.searchSeconds(), rows, window);
    if (tree) plan.fanOut("train", costs.train());
    if (groups(options))
      forecastGroups(
        costs,
        window,
        shardCount(costs.points, windows.points, options),
        fitting,
        options,
        plan.repeated(turns),
      );
    else plan.repeated(turns).fanOut("fit", fitting);
    if (options.confidence !== undefined) forecastBands(costs, options, plan);
    if (options.standardize && input.reduced) forecastIndex(costs, input.reduced, options, plan);
    forecastWriting(costs, partitions, options, plan);
  },
};
export default planner;

/** One window. How many points are alike is not known beforehand, so this is the dearest case: none. */
function forecastGroups(
  costs: Costs,
  window: { turns: number; tasks: number; points: number },
  shards: number,
  fitting: Work,
  options: FitOptions,
  plan: Forecaster,
): void {
  const { tasks, points } = window;
  const keptBytes = points * ROW_BYTES;
  const pieces = Math.min(points, tasks * shards);
  const claims = { mappers: tasks, reducers: shards, pieces, bytes: 8 * CLAIM * points };
  const entries = reuses(options) && window.turns > 1 ? [{ ...claims, bytes: 8 * ENTRY * points }] : [];
  // The table of fits to reuse grows with each window, to twice this mean.
  const tableBytes = entries.length * 4 * ENTRY * costs.points;
  const kept = { reads: 2 * tasks, bytesRead: keptBytes };
  plan.fanOut("group", {
    ...costs.pass(costs.describeSeconds(), { writes: tasks, bytesWritten: keptBytes }, window),
    sends: [claims],
  });
  plan.fanOut("match", {
    tasks: shards,
    skew: 2,
    seconds: 0.3e-6 * points,
    heldBytes: (4 * tableBytes + 100 * points) / shards,
    reads: entries.length * shards,
    writes: entries.length * shards,
    bytesRead: tableBytes,
    bytesWritten: tableBytes,
    receives: [claims, ...entries],
  });
  plan.fanOut("fitGroups", { ...fitting, ...addWork(fitting, kept), sends: entries });
  plan.fanOut("spread", {
    ...kept,
    tasks,
    seconds: 0.2e-6 * points,
    heldBytes: (3 * keptBytes) / tasks,
    writes: tasks,
    bytesWritten: keptBytes,
  });
}

function forecastBands(costs: Costs, options: FitOptions, plan: Forecaster): void {
  const { ensemble, points } = costs;
  const tasks = Math.ceil(points / resampledPoints(ensemble, options));
  const levels = bandedProbabilities(options).length;
  const resample = costs.searchSeconds() + ensemble.runs * DRAW_SECONDS + levels * LEVEL_SECONDS;
  plan.fanOut("resample", {
    tasks,
    seconds: points * options.resamples * resample,
    heldBytes: 8 * levels * (options.resamples + (2 * points) / tasks),
    reads: tasks,
    writes: tasks,
    bytesRead: points * ROW_BYTES,
    bytesWritten: 16 * levels * points,
  });
}

function forecastIndex(
  { ensemble, points }: Costs,
  { blocks, spans }: { blocks: number; spans: number },
  options: FitOptions,
  plan: Forecaster,
): void {
  const groups = groupCount(options);
  const tasks = indexChunks(ensemble.shape.slice(options.by ? 1 : 0), blocks).count;
  const values = (points / groups) * blocks;
  plan.fanOut("standardize", {
    tasks,
    seconds: values * LEVEL_SECONDS,
    heldBytes: (24 * values) / tasks,
    reads: tasks * (2 + spans + groups),
    writes: tasks,
    bytesRead: 8 * values + points * ROW_BYTES,
    bytesWritten: 8 * values,
    resultBytes: 8 * values,
  });
}

function forecastWriting({ ensemble, points }: Costs, partitions: number, options: FitOptions, plan: Forecaster): void {
  const chunks = new Chunks(ensemble.shape).count;
  const arrays = resultArrays(options, ensemble);
  const levels = arrays.reduce((sum, array) => sum + (array.levels?.values.length ?? 0), 0);
  const maps = arrays.filter((array) => !array.levels).length + levels;
  plan.fanOut("write", {
    tasks: chunks,
    seconds: points * (levels * LEVEL_SECONDS + maps * COPY_SECONDS),
    heldBytes: (points / chunks) * 3 * ROW_BYTES,
    reads: partitions + chunks,
    writes: chunks * (maps + 2),
    bytesRead: points * ROW_BYTES,
    bytesWritten: 8 * points * maps,
    resultBytes: 8 * points * maps,
  });
  const reads = Math.min(REPORT_READS, maps * chunks);
  const writes = arrays.length + 4 + 2 * ensemble.shape.length;
  plan.step("summarise", { ...REPORT_WORK, reads, writes, bytesRead: 8 * reads * (points / chunks) });
}

/** Forecasts `survey` from a description of its input. */

import { product } from "../../../lib/formats/dataset.ts";
import type { Planner } from "../../runtime/command.ts";
import type { Forecaster, ShuffleShape } from "../../shared/forecast.ts";
import { usesTree } from "../methods.ts";
import type { SurveyOptions } from "../options.ts";
import { describeInput, forecastInput, type InputDescription, schema } from "../read/forecast.ts";
import { CHOICE, CLUSTER_BYTES, layOut, MOMENTS, type SurveyLayout } from "../survey/layout.ts";
import { Costs, REPORT_WORK } from "./costs.ts";

const CLUSTER_SECONDS = 3e-6;
const SAMPLE_ROW_BYTES = 30;
const SLICE_ROW_BYTES = 150;

const planner: Planner<SurveyOptions, InputDescription> = {
  schema,
  describe: describeInput,

  forecast(description, options, plan) {
    const input = forecastInput(description, options, plan);
    const layout = layOut(input.ensemble, { options, memoryBytes: plan.memoryBytes });
    const { partitions, slicing } = layout;
    const tasks = partitions.length;
    const costs = new Costs(input, options, partitions);
    const picked = slicing.slices * slicing.quota(options.rate);
    const tree = usesTree(options);
    if (tree) plan.fanOut("train", costs.train());
    const receives = options.sampler === "kmeans" ? [forecastKMeans(costs, layout, picked, plan)] : [];
    const rows = {
      reads: tree ? tasks : 0,
      writes: tasks,
      bytesWritten: SAMPLE_ROW_BYTES * picked,
      resultBytes: SAMPLE_ROW_BYTES * picked,
    };
    const seconds = tree ? costs.describeSeconds() : costs.searchSeconds();
    plan.fanOut("classify", { ...costs.pass(seconds, rows, { tasks, picked }), receives });
    const sliceBytes = SLICE_ROW_BYTES * slicing.slices;
    plan.step("tabulate", { ...REPORT_WORK, reads: 2, writes: 2, bytesWritten: sliceBytes, resultBytes: sliceBytes });
  },
};
export default planner;

/** Returns the shuffle from which `classify` learns its points. */
function forecastKMeans(
  costs: Costs,
  { axis, slicing, partitions, slicesPerTask, clusterTasks }: SurveyLayout,
  picked: number,
  plan: Forecaster,
): ShuffleShape {
  const { points, ensemble } = costs;
  const tasks = partitions.length;
  // The grid passes through all slices once for each index of the dimensions before theirs.
  const sweeps = product(ensemble.shape.slice(0, axis));
  const pieces = Math.min(tasks * clusterTasks, tasks + sweeps * clusterTasks);
  const moments = { mappers: tasks, reducers: clusterTasks, pieces, bytes: 8 * MOMENTS * points };
  const choices = { mappers: clusterTasks, reducers: tasks, pieces, bytes: 8 * CHOICE * picked };
  plan.fanOut("measure", { ...costs.pass(costs.describeSeconds(), {}, { tasks }), sends: [moments] });
  plan.fanOut("cluster", {
    tasks: clusterTasks,
    seconds: CLUSTER_SECONDS * points,
    heldBytes: CLUSTER_BYTES * Math.min(points, slicesPerTask * slicing.pointsOfSlice),
    receives: [moments],
    sends: [choices],
  });
  return choices;
}

/** Forecasts `survey` from a description of its input. */
import { product } from "../../../lib/formats/dataset.ts";
import type { Planner, StageForecast } from "../../runtime/command.ts";
import { Costs } from "../costs.ts";
import { usesTree } from "../methods.ts";
import type { SurveyOptions } from "../options.ts";
import { describeInput, forecastInput, type InputDescription, schema } from "../read/forecast.ts";
import { CHOICE, CLUSTER_BYTES, layOut, MOMENTS, type SurveyLayout } from "./layout.ts";

const CLUSTER_SECONDS = 3e-6;
const SAMPLE_ROW_BYTES = 30;

const planner: Planner<SurveyOptions, InputDescription> = {
  schema,
  describe: describeInput,

  forecast(description, options, memoryBytes) {
    const input = forecastInput(description, options, memoryBytes);
    const layout = layOut(input.ensemble, { options, memoryBytes });
    const { partitions, slicing } = layout;
    const count = partitions.length;
    const costs = new Costs(input, options, memoryBytes, { count, first: partitions, turns: 1 });
    const sampled = slicing.slices * slicing.quota(options.rate);
    const kMeans = options.sampler === "kmeans" ? kMeansForecasts(costs, layout, sampled) : { stages: [], reads: 0 };
    const tree = usesTree(options);
    const traffic = {
      reads: kMeans.reads + (tree ? count : 0),
      writes: count,
      bytesWritten: SAMPLE_ROW_BYTES * sampled,
    };
    return [
      ...input.stages,
      ...(tree ? [costs.train()] : []),
      ...kMeans.stages,
      costs.pass("classify", tree ? costs.describeSeconds() : costs.searchSeconds(), traffic, sampled),
      costs.finish("tabulate", { reads: 2, writes: 2, bytesWritten: 150 * slicing.slices }),
    ];
  },
};
export default planner;

/** `reads` are those that `classify` makes to learn its points. */
function kMeansForecasts(
  costs: Costs,
  { axis, slicing, partitions, slicesPerTask, clusterTasks }: SurveyLayout,
  sampled: number,
): { stages: StageForecast[]; reads: number } {
  const { points, ensemble } = costs;
  const count = partitions.length;
  // The grid passes through all slices once for each index of the dimensions before theirs.
  const sweeps = product(ensemble.shape.slice(0, axis));
  const pieces = Math.min(count * clusterTasks, count + sweeps * clusterTasks);
  const out = costs.shuffle({ mappers: count, reducers: clusterTasks, records: points, width: MOMENTS }, 1, pieces);
  const back = costs.shuffle({ mappers: clusterTasks, reducers: count, records: sampled, width: CHOICE }, 1, pieces);
  const cluster = costs.stage("cluster", {
    tasks: clusterTasks,
    seconds: CLUSTER_SECONDS * points,
    heldBytes: CLUSTER_BYTES * Math.min(points, slicesPerTask * slicing.pointsOfSlice),
    reads: out.reads,
    writes: clusterTasks,
    bytesRead: 8 * MOMENTS * points,
    bytesWritten: 8 * CHOICE * sampled,
  });
  const measure = costs.pass("measure", costs.describeSeconds(), { writes: count, bytesWritten: 8 * MOMENTS * points });
  return { stages: [measure, ...out.relays, cluster, ...back.relays], reads: back.reads };
}

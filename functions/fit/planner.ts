/** Forecasts `fit` from a description of its input. */
import { Chunks } from "../../lib/fit/chunks.ts";
import { ROW } from "../../lib/fit/rows.ts";
import type { Planner, StageForecast } from "../runtime/command.ts";
import { resultArrays } from "./arrays.ts";
import { Costs } from "./costs.ts";
import { CLAIM, ENTRY } from "./groups/layout.ts";
import { groups, reuses, usesTree } from "./methods.ts";
import type { FitOptions } from "./options.ts";
import { describeInput, forecastInput, type InputDescription, schema } from "./read/forecast.ts";
import { shardCount } from "./sizes.ts";
import { Windows } from "./windows.ts";

const ROW_BYTES = 8 * ROW;
/** Per point, for one level of a map, and for copying one array. */
const LEVEL_SECONDS = 0.4e-6;
const COPY_SECONDS = 0.03e-6;
/** The report reads a bounded part of the result. */
const REPORT_READS = 200;

const planner: Planner<FitOptions, InputDescription> = {
  schema,
  describe: describeInput,

  forecast(description, options, memoryBytes) {
    const input = forecastInput(description, options, memoryBytes);
    const windows = new Windows(input.ensemble, { options, memoryBytes });
    const first = windows.partitions(0);
    const partitions = first.length * (windows.count - 1) + windows.partitions(windows.count - 1).length;
    const costs = new Costs(input, options, memoryBytes, { count: partitions, first, turns: windows.count });
    return [
      ...input.stages,
      ...(usesTree(options) ? [costs.train()] : []),
      ...(groups(options) ? groupedForecasts(costs, windows, options) : [fitForecast("fit", costs, options)]),
      ...endingForecasts(costs, options),
    ];
  },
};
export default planner;

function fitForecast(name: string, costs: Costs, options: FitOptions): StageForecast {
  const tree = usesTree(options);
  return costs.pass(name, tree ? costs.oneFamilySeconds() : costs.searchSeconds(), {
    reads: tree ? costs.partitions.count : 0,
    writes: costs.partitions.count,
    bytesWritten: costs.points * ROW_BYTES,
  });
}

/** How many points are alike is not known beforehand, so this is the dearest case: none. */
function groupedForecasts(costs: Costs, windows: Windows, options: FitOptions): StageForecast[] {
  const { points, partitions } = costs;
  const turns = windows.count;
  const shards = shardCount(points, windows.points, options);
  const keptBytes = points * (ROW_BYTES + 8 * CLAIM);
  const toShards = (width: number): { reads: number; relays: StageForecast[] } =>
    costs.shuffle({ mappers: partitions.first.length, reducers: shards, records: windows.points, width }, turns);
  const claims = toShards(CLAIM);
  const isReused = reuses(options) && turns > 1;
  const entries = isReused ? toShards(ENTRY) : { reads: 0, relays: [] };
  const tableBytes = isReused ? 8 * ENTRY * points : 0;
  const fitted = fitForecast("fitGroups", costs, options);
  return [
    costs.pass("group", costs.describeSeconds(), { writes: 2 * partitions.count, bytesWritten: keptBytes }),
    ...claims.relays,
    costs.stage("match", {
      turns,
      tasks: turns * shards,
      seconds: 0.3e-6 * points + (turns * tableBytes) / 8e8,
      // The last turn's table is twice the average.
      skew: 2,
      heldBytes: (2 * tableBytes + 100 * windows.points) / shards,
      reads: claims.reads + entries.reads + (isReused ? turns * shards : 0),
      writes: isReused ? turns * shards : 0,
      bytesRead: 8 * CLAIM * points + (turns * tableBytes) / 2,
      bytesWritten: (turns * tableBytes) / 2,
    }),
    {
      ...fitted,
      reads: fitted.reads + 2 * partitions.count,
      writes: fitted.writes * (isReused ? 2 : 1),
      bytesRead: fitted.bytesRead + keptBytes,
    },
    ...entries.relays,
    costs.stage("spread", {
      turns,
      tasks: partitions.count,
      seconds: 0.2e-6 * points,
      heldBytes: (3 * keptBytes) / partitions.count,
      reads: 2 * partitions.count,
      writes: partitions.count,
      bytesRead: keptBytes,
      bytesWritten: points * ROW_BYTES,
    }),
  ];
}

function endingForecasts(costs: Costs, options: FitOptions): StageForecast[] {
  const { ensemble, points } = costs;
  const chunks = new Chunks(ensemble.shape).count;
  const arrays = resultArrays(options, ensemble);
  const levels = arrays.reduce((sum, array) => sum + (array.levels?.values.length ?? 0), 0);
  const maps = arrays.filter((array) => !array.levels).length + levels;
  return [
    costs.stage("write", {
      tasks: chunks,
      seconds: points * (levels * LEVEL_SECONDS + maps * COPY_SECONDS),
      heldBytes: (points / chunks) * 3 * ROW_BYTES,
      reads: costs.partitions.count + chunks,
      writes: chunks * (maps + 2),
      bytesRead: points * ROW_BYTES,
      bytesWritten: 8 * points * maps,
    }),
    costs.finish("summarise", {
      reads: Math.min(REPORT_READS, 8 * chunks),
      writes: arrays.length + 4 + 2 * ensemble.shape.length,
      bytesRead: 8 * Math.min(REPORT_READS, 8 * chunks) * (points / chunks),
    }),
  ];
}

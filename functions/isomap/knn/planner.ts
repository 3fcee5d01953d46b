import * as z from "zod/mini";
import type { Planner, StageForecast } from "../../runtime/command.ts";
import { forecastFanOut, forecastStep } from "../../shared/forecast.ts";
import type { KnnOptions } from "../options.ts";
import { describePoints, forecastReading, type PointsDescription, pointsShape } from "../points/forecast.ts";
import { rowsPerTable } from "../points/sizes.ts";
import { forecastSearch } from "./forecast.ts";
import { layOut, type SearchSize } from "./layout.ts";

export interface KnnDescription extends PointsDescription {
  readonly query?: PointsDescription;
}

const ENTRIES_PER_SECOND = 12e6;

const planner: Planner<KnnOptions, KnnDescription> = {
  schema: z.strictObject({ ...pointsShape, query: z.optional(z.strictObject(pointsShape)) }),

  async describe(access) {
    const points = await describePoints(access);
    if (access.options.query === undefined) return points;
    return { ...points, query: { ...(await describePoints(access, "query")), dimensions: points.dimensions } };
  },

  forecast(input, options, memoryBytes) {
    const { rows, dimensions, query } = input;
    const size = { base: rows, queries: query?.rows, dimensions, k: options.neighbors };
    return [
      step("start", 1),
      ...forecastReading("points", input, options),
      step("ask", query ? 2 : 1),
      ...(query ? forecastReading("queries", query, { ...options, scale: "none" }) : []),
      ...forecastSearch("neighbors", size, options, memoryBytes),
      tablesForecast(size, options),
      step("finish", 1),
    ];
  },
};
export default planner;

function step(name: string, turns: number): StageForecast {
  return forecastStep(name, { turns, seconds: 0.01 * turns });
}

function tablesForecast(size: SearchSize, options: KnnOptions): StageForecast {
  const { count, blockSize } = layOut(size, options);
  const partsOf = (rows = 0): number => rows && Math.ceil(rows / rowsPerTable(rows, 0, options));
  const tasks = Math.ceil(count / blockSize) + partsOf(size.base) + partsOf(size.queries);
  const entries = count * size.k;
  return forecastFanOut("tables", tasks, {
    seconds: 0.01 * tasks + entries / ENTRIES_PER_SECOND,
    heldBytes: 48 * blockSize * size.k,
    reads: 2 * tasks + 2,
    writes: tasks + 1,
    bytesRead: 12 * entries,
    bytesWritten: 12 * entries,
  });
}

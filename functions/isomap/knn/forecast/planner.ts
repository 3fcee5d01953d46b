import * as z from "zod/mini";
import type { Planner } from "../../../runtime/command.ts";
import type { Work } from "../../../shared/forecast.ts";
import { describePoints, forecastReading, type PointsDescription, pointsShape } from "../../points/forecast.ts";
import { rowsPerTable } from "../../points/sizes.ts";
import { layOut, type SearchSize } from "../layout.ts";
import type { KnnOptions } from "../options.ts";
import { forecastSearch } from "./search.ts";

export interface KnnDescription extends PointsDescription {
  readonly query?: PointsDescription;
}

const ENTRIES_PER_SECOND = 12e6;

const planner: Planner<KnnOptions, KnnDescription> = {
  schema: z.strictObject({ ...pointsShape, query: z.optional(z.strictObject(pointsShape)) }),

  async describe(access) {
    const points = await describePoints(access);
    if (access.options.query === undefined) return points;
    return {
      ...points,
      query: { ...(await describePoints(access, { option: "query" })), dimensions: points.dimensions },
    };
  },

  forecast(input, options, plan) {
    const { rows, dimensions, query } = input;
    const size = { base: rows, queries: query?.rows, dimensions, k: options.neighbors };
    plan.step("start");
    forecastReading(input, options, plan.within("points"));
    plan.repeated(query ? 2 : 1).step("ask");
    if (query) forecastReading(query, { ...options, scale: "none" }, plan.within("queries"));
    forecastSearch(size, options, plan.within("neighbors"));
    plan.fanOut("tables", tablesWork(size, options));
    plan.step("finish");
  },
};
export default planner;

function tablesWork(size: SearchSize, options: KnnOptions): Work {
  const { count, blockSize } = layOut(size, options);
  const partsOf = (rows = 0): number => rows && Math.ceil(rows / rowsPerTable(rows, 0, options));
  const tasks = Math.ceil(count / blockSize) + partsOf(size.base) + partsOf(size.queries);
  const entries = count * size.k;
  return {
    tasks,
    seconds: entries / ENTRIES_PER_SECOND,
    heldBytes: 48 * blockSize * size.k,
    reads: 2 * tasks + 2,
    writes: tasks + 1,
    bytesRead: 12 * entries,
    bytesWritten: 12 * entries,
    resultBytes: 12 * entries,
  };
}

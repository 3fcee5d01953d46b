import type { Command } from "../../runtime/command.ts";
import { checkSpace, pointInputs } from "../points/options.ts";
import type { PointSummary } from "../points/summary.ts";
import { knnOptions } from "./options.ts";

export interface KnnSummary extends PointSummary {
  /** With `query`: its rows, and those left out for a missing value. */
  readonly queries?: number;
  readonly droppedQueries?: number;
}

export const knn: Command<typeof knnOptions, KnnSummary> = {
  job: "isomap",
  description: "Find each point's exact nearest neighbours",
  inputs: pointInputs,
  options: knnOptions,
  check: checkSpace,
  outputs: ({ query }) =>
    ["neighbors", "points", ...(query === undefined ? [] : ["queries"])].map((table) => `${table}/part-*.parquet`),
  planner: () => import("./forecast/planner.ts"),
  demo: () => import("./demo.ts"),
};

import { InputError } from "../../lib/errors.ts";
import type { Command } from "../runtime/command.ts";
import { options } from "./options.ts";
import { inputs } from "./read/inputs.ts";
import type { PolygonizeSummary } from "./summary.ts";

export type { PolygonizeOptions } from "./options.ts";

export const polygonize: Command<typeof options, PolygonizeSummary> = {
  job: "polygonize",
  description: "Turn lines into the faces that they enclose, and into a doubly connected edge list",
  inputs,
  options,
  check({ grid, noding }) {
    if (grid !== undefined && noding !== "split") {
      throw new InputError(
        "--grid",
        `it cuts and bends lines, which --noding ${noding} forbids. Leave one of them out.`,
      );
    }
  },
  outputs: ({ tables }) => [...new Set(tables)].map((table) => `${table}/part-*.parquet`),
  planner: () => import("./forecast.ts"),
  demo: () => import("./demo.ts"),
};

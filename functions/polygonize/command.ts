import { InputError } from "../../lib/errors.ts";
import type { Command } from "../runtime/command.ts";
import { hasOverlay, options, tablesOf } from "./options.ts";
import { inputs } from "./read/inputs.ts";
import type { PolygonizeSummary } from "./summary.ts";

export type { PolygonizeOptions } from "./options.ts";

export const polygonize: Command<typeof options, PolygonizeSummary> = {
  job: "polygonize",
  description: "Turn lines into the faces that they enclose, and into a doubly connected edge list",
  inputs,
  options,
  check(values) {
    const { grid, noding, snap, tables, dissolve } = values;
    if (grid !== undefined && noding !== "split") {
      throw new InputError(
        "--grid",
        `it cuts and bends lines, which --noding ${noding} forbids. Leave one of them out.`,
      );
    }
    if (snap && (grid !== undefined || noding !== "split")) {
      const other = grid === undefined ? `--noding ${noding}` : "--grid";
      throw new InputError("--snap", `has no effect with ${other}. Leave one of them out.`);
    }
    if (tables.includes("overlay") && !hasOverlay(values))
      throw new InputError("--tables", "overlay needs attributes. Name them with --carry.");
    if (tables.includes("dissolved") && !dissolve?.length)
      throw new InputError("--tables", "dissolved needs attributes. Name them with --dissolve.");
  },
  outputs: (values) => tablesOf(values).map((table) => `${table}/part-*.parquet`),
  planner: () => import("./forecast.ts"),
  demo: () => import("./demo.ts"),
};

import { InputError } from "../../lib/errors.ts";
import type { Command } from "../runtime/command.ts";
import { type MeshOptions, options, wantedBy } from "./options.ts";
import { inputs } from "./read/inputs.ts";
import { tableNames } from "./results.ts";
import type { MeshSummary } from "./summary.ts";

export type { MeshOptions } from "./options.ts";

export const mesh: Command<typeof options, MeshSummary> = {
  job: "mesh",
  description: "Find a tetrahedral mesh's features, critical points, persistence and relations",
  inputs,
  options,
  check({ compute, minValue, maxValue, spacing }) {
    if (spacing && spacing.length !== 3) throw new InputError("--spacing", "takes three lengths, as in 0.5,0.5,2.");
    if (compute.length === 0) throw new InputError("--compute", "names nothing. Give a result, such as critical.");
    if (minValue !== undefined && maxValue !== undefined && minValue > maxValue) {
      throw new InputError("--min-value", `${minValue} is above --max-value ${maxValue}. Change one of them.`);
    }
  },
  outputs: (given) => [
    ...tableNames(wantedBy(given)).map((table) => `${table}/part-*.parquet`),
    ...viewsOf(given).flatMap((view) => [`paraview/${view}.pvtu`, `paraview/${view}/piece-*.vtu`]),
  ],
  listing: "leadingFeatures",
  planner: () => import("./forecast/planner.ts"),
  demo: () => import("./demo.ts"),
};

function viewsOf(given: MeshOptions): string[] {
  const { critical, features } = wantedBy(given);
  return given.paraview ? ["mesh", ...(critical ? ["critical_points"] : []), ...(features ? ["features"] : [])] : [];
}

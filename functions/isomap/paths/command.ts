import { InputError } from "../../../lib/errors.ts";
import type { Command } from "../../runtime/command.ts";
import { apspOptions, graphInputs } from "./options.ts";
import type { ApspSummary } from "./summary.ts";

export const apsp: Command<typeof apspOptions, ApspSummary> = {
  job: "isomap",
  description: "Find the lengths of all shortest paths in a graph",
  inputs: graphInputs,
  options: apspOptions,
  check({ directed, undirected, sources }) {
    if (directed && undirected) throw new InputError("--directed", "contradicts --undirected. Give one of them.");
    if (sources?.length === 0) throw new InputError("--sources", "names no vertex. Leave it out to get every row.");
  },
  outputs: () => ["distances.zarr/zarr.json", "distances.zarr/c/[0-9]*/[0-9]*", "vertices/part-*.parquet"],
  planner: () => import("./forecast/planner.ts"),
  demo: () => import("./demo.ts"),
};

import { InputError } from "../../../lib/errors.ts";
import type { Command } from "../../runtime/command.ts";
import { apspOptions } from "../options.ts";
import type { ApspSummary } from "./summary.ts";

export const apsp: Command<typeof apspOptions, ApspSummary> = {
  job: "isomap",
  description: "Find the lengths of all shortest paths in a graph",
  inputs: {
    description: "Edge lists as text or Parquet, or one Matrix Market, DIMACS or square .npy file",
    accepts: (path) => /\.((csv|tsv|txt|edges|edgelist|mtx|gr)(\.gz)?|npy|parquet)$/i.test(path),
    standsAlone: () => true,
  },
  options: apspOptions,
  check({ directed, undirected, sources }) {
    if (directed && undirected) throw new InputError("--directed", "contradicts --undirected. Give one of them.");
    if (sources?.length === 0) throw new InputError("--sources", "names no vertex. Leave it out to get every row.");
  },
  outputs: () => ["distances.zarr/zarr.json", "distances.zarr/c/[0-9]*/[0-9]*", "vertices/part-*.parquet"],
  planner: () => import("./forecast/planner.ts"),
  demo: () => import("./demo.ts"),
};

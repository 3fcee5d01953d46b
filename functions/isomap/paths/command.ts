import { InputError } from "../../../lib/errors.ts";
import type { Command } from "../../runtime/command.ts";
import { apspOptions, graphInputs } from "./options.ts";
import type { ApspSummary } from "./summary.ts";

const partsOf = (table: string): string => `${table}/part-*.parquet`;

const OUTPUTS = {
  distances: [
    "zarr.json",
    "{distances.zarr,source,target}/zarr.json",
    "distances.zarr/c/[0-9]*/[0-9]*",
    "{source,target}/c/[0-9]*",
  ],
  pairs: partsOf("pairs"),
  routes: partsOf("routes"),
  nearest: partsOf("nearest"),
  centrality: partsOf("edges"),
};

export const apsp: Command<typeof apspOptions, ApspSummary> = {
  job: "isomap",
  description: "Find shortest paths, travel tables and centralities in a graph",
  inputs: graphInputs,
  options: apspOptions,
  check({ directed, undirected, sources, compute }) {
    if (compute.length === 0) throw new InputError("--compute", "names nothing. Leave it out to get the distances.");
    if (directed && undirected) throw new InputError("--directed", "contradicts --undirected. Give one of them.");
    if (sources?.length === 0) throw new InputError("--sources", "names no vertex. Leave it out to get every row.");
  },
  outputs: ({ compute = ["distances"] }) => [partsOf("vertices"), ...compute.flatMap((name) => OUTPUTS[name])],
  planner: () => import("./forecast/planner.ts"),
  demo: () => import("./demo.ts"),
};

import { InputError } from "../../../lib/errors.ts";
import type { Command } from "../../runtime/command.ts";
import { flagOf } from "../../runtime/options.ts";
import { checkSpace, pointInputs } from "../points/options.ts";
import { type IsomapOptions, isomapOptions, MATRIX_METHODS } from "./options.ts";
import type { IsomapSummary } from "./summary.ts";

export const EMBEDDING = ["embedding/part-*.parquet", "embedding.npy"];
const MODEL = [
  "model/model.json",
  "model/{weights,sample,kept,vertices,anchors,starts,targets,lengths}.npy",
  "model/points-[0-9]*.npy",
];
const GRAPH_TABLES = ["neighbors", "bridges", "trajectories", "mixing"].map((table) => `${table}/part-*.parquet`);
/** Options that choose or change features, of which a matrix of distances has none. */
const FEATURE_OPTIONS = ["columns", "id", "label", "metric", "scale", "missing"] as const;

export const isomap: Command<typeof isomapOptions, IsomapSummary> = {
  job: "isomap",
  description: "Find the few coordinates behind high-dimensional points",
  inputs: pointInputs,
  options: isomapOptions,
  check(options) {
    checkSpace(options);
    checkMethod(options);
    if (options.precomputed) checkPrecomputed(options);
  },
  outputs: () => [...EMBEDDING, ...GRAPH_TABLES, ...MODEL],
  planner: () => import("./forecast/planner.ts"),
  demo: () => import("./demo.ts"),
};

function checkMethod({ method, metric, trajectory, solver }: IsomapOptions): void {
  if (method === "entropy" && trajectory === undefined) {
    throw new InputError(
      "--trajectory",
      "is needed with --method entropy. Name the column that tells the trajectories apart.",
    );
  }
  if (metric !== "euclidean" && (method === "pca" || method === "mds")) {
    throw new InputError("--metric", `${method} is Euclidean. Leave out --metric ${metric}, or use another --method.`);
  }
  if (method === "landmark" && solver !== "auto" && solver !== "dijkstra") {
    throw new InputError(
      "--solver",
      `${solver} finds all pairs, and landmarks need only their own paths. Leave it out.`,
    );
  }
}

function checkPrecomputed(options: IsomapOptions): void {
  if (!MATRIX_METHODS.includes(options.method)) {
    throw new InputError(
      "--precomputed",
      `${options.method} needs the points themselves. Use --method exact, landmark or mds.`,
    );
  }
  const given = FEATURE_OPTIONS.find((name) => options[name] !== isomapOptions[name].default);
  if (given) throw new InputError(flagOf(given), "has no meaning for --precomputed distances. Leave it out.");
}

/** The options of `apsp`, and those of its solvers, which `isomap` has too. */
import { taking } from "../../../lib/formats/detect.ts";
import {
  type Condition,
  choice,
  integer,
  list,
  number,
  partOf,
  path,
  text,
  toggle,
  type Values,
} from "../../runtime/options.ts";
import { textOptions } from "../../shared/text-options.ts";

export const graphInputs = taking("edge lists, or one graph or square matrix,", [
  "csv",
  "text",
  "jsonLines",
  "parquet",
  "edgeList",
  "matrixMarket",
  "dimacs",
  "graphMl",
  "npy",
  "npz",
  "netcdf",
  "hdf5",
  "zarr",
]);

export const endInputs = taking("vertices", ["csv", "text", "jsonLines", "parquet"]);

const RESULTS = ["distances", "pairs", "routes", "nearest", "centrality"] as const;
const WITH_PAIRS = { compute: ["pairs", "routes"] };
const WITH_SOURCES = { compute: ["distances", "pairs", "routes", "nearest"], solver: ["auto", "dijkstra"] };
/** Only the distances can come from a block solver. */
const WITH_ANY_SOLVER: readonly Condition[] = [{ compute: ["distances"] }, { solver: ["dijkstra"] }];
const fileOfEnds = { placeholder: "TABLE", accepts: endInputs.accepts };

export const WITH_BLOCKS = { solver: ["blocked-cb", "blocked-im", "squaring", "floyd-warshall"] };

export const solverOptions = {
  solver: choice(["auto", "dijkstra", "blocked-cb", "blocked-im", "squaring", "floyd-warshall"], {
    description: "How shortest paths are found. Auto takes dijkstra for a sparse graph, else blocked-cb.",
    default: "auto",
  }),
  partitioner: choice(["multi-diagonal", "hash"], {
    ...partOf(WITH_BLOCKS),
    description: "How a block solver deals blocks to tasks.",
    default: "multi-diagonal",
  }),
  precision: choice(["float64", "float32"], { description: "The type of path lengths.", default: "float64" }),
};

export const apspOptions = {
  compute: list(choice(RESULTS, { description: "A result." }), {
    description: `What to write: ${RESULTS.join(", ")}. --targets-from, --pairs-from and --max-distance make the default pairs.`,
    placeholder: "LIST",
    default: ["distances"],
    implied: ({ targetsFrom, pairsFrom, maxDistance }) =>
      (targetsFrom ?? pairsFrom ?? maxDistance) === undefined ? undefined : ["pairs"],
  }),
  directed: toggle({ description: "Follow each edge from its source to its target only. By default it is detected." }),
  undirected: toggle({ description: "Follow each edge both ways. By default it is detected." }),
  unweighted: toggle({ description: "Count every edge as 1." }),
  sourceColumn: text({
    description: "The column in which edges start. By default it is detected.",
    placeholder: "COL",
  }),
  targetColumn: text({ description: "The column in which edges end. By default it is detected.", placeholder: "COL" }),
  weightColumn: text({
    description: "The column of the edges' lengths. By default it is detected.",
    placeholder: "COL",
    needs: { unweighted: [false] },
  }),
  zeros: choice(["edge", "none"], {
    description: "What 0 means in a dense matrix. By default it is no edge, unless the matrix shows otherwise.",
  }),
  sources: list(text({ description: "A vertex.", pattern: /./, expects: "a name" }), {
    description: "Start only from these vertices, in this order.",
    needs: WITH_SOURCES,
  }),
  sourcesFrom: path({
    ...fileOfEnds,
    description: "The same, from a table's column id or its first, or from one id a line.",
    needs: { ...WITH_SOURCES, sources: [false] },
  }),
  targetsFrom: path({
    ...fileOfEnds,
    description: "End pairs and routes only at these vertices, in this order.",
    needs: WITH_PAIRS,
  }),
  pairsFrom: path({
    ...fileOfEnds,
    description: "The pairs, from a table with a source and a target in each row.",
    needs: { ...WITH_PAIRS, targetsFrom: [false], sources: [false], sourcesFrom: [false] },
  }),
  maxDistance: number({
    description: "Keep only pairs, routes and nearest sources up to this length, and stop each search there.",
    placeholder: "D",
    min: 0,
    needs: { compute: ["pairs", "routes", "nearest"] },
  }),
  solver: { ...solverOptions.solver, needs: WITH_ANY_SOLVER },
  partitioner: { ...solverOptions.partitioner, needs: { compute: ["distances"], ...WITH_BLOCKS } },
  precision: { ...solverOptions.precision, needs: { compute: ["distances"] } },
  array: text({
    description: "The matrix to read, in a file that holds several. By default, the only one that fits.",
    placeholder: "NAME",
  }),
  ...textOptions,
  partitionSize: integer({
    description:
      "Vertices along one side of a block, or sources in a task. It never changes the result beyond rounding.",
    placeholder: "B",
    min: 1,
  }),
};

export type ApspOptions = Values<typeof apspOptions>;
export type SolverOptions = Values<typeof solverOptions> & Pick<ApspOptions, "partitionSize">;

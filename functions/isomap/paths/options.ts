/** The options of `apsp`, and those of its solvers, which `isomap` has too. */
import { taking } from "../../../lib/formats/detect.ts";
import { choice, integer, list, partOf, text, toggle, type Values } from "../../runtime/options.ts";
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
    description: "Only these vertices' rows, in this order.",
    needs: { solver: ["auto", "dijkstra"] },
  }),
  ...solverOptions,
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

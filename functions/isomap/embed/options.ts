import {
  type Condition,
  choice,
  integer,
  number,
  orWord,
  partOf,
  path,
  text,
  toggle,
  type Values,
} from "../../runtime/options.ts";
import { solverOptions, WITH_BLOCKS } from "../paths/options.ts";
import { partitionSize, pointInputs, pointOptions, spaceOptions } from "../points/options.ts";

export const MATRIX_METHODS = ["exact", "landmark", "mds"];
const WITH_GRAPH = { method: ["exact", "landmark", "streaming", "entropy"] };
/** The methods that decompose a matrix of distances, and not the points' scatter matrix. */
const WITH_MATRIX: readonly Condition[] = [WITH_GRAPH, { precomputed: [true] }];

export const isomapOptions = {
  neighbors: integer({
    needs: WITH_GRAPH,
    description: "Neighbours of each point, besides itself. By default 10, or 8 with --method entropy.",
    placeholder: "K",
    min: 1,
  }),
  dims: integer({ description: "Dimensions of the embedding.", placeholder: "D", min: 1, max: 100, default: 2 }),
  method: choice(["exact", "landmark", "streaming", "entropy", "pca", "mds"], {
    description: "Which points are fitted, and on what distances.",
    default: "exact",
  }),
  landmarks: integer({
    ...partOf({ method: ["landmark"] }),
    description: "With landmark: how many points to fit.",
    placeholder: "L",
    min: 2,
    default: 1000,
  }),
  seed: integer({
    needs: WITH_GRAPH,
    description: "Picks the landmarks, the batch of a sorted stream, and the sample that measures quality.",
    min: 0,
    max: 2 ** 32 - 1,
    default: 0,
  }),
  batch: orWord(
    integer({
      ...partOf({ method: ["streaming"] }),
      description: "With streaming: how many rows to fit. Auto looks for the transition point.",
      min: 2,
    }),
    "auto",
  ),
  stable: number({
    selects: { method: ["streaming"] },
    needs: { method: ["streaming"], batch: ["auto"] },
    description: "With --batch auto: the Procrustes error at which two samples count as agreeing.",
    placeholder: "E",
    min: 0,
    max: 1,
    default: 0.001,
  }),
  trajectory: text({
    // With another method it still keeps its column out of the features.
    selects: { method: ["entropy"] },
    description: "With entropy: the column that names each point's trajectory.",
    placeholder: "COL",
  }),
  entropy: number({
    ...partOf({ method: ["entropy"] }),
    description: "With entropy: the bits of mixing that a neighbourhood grows to reach.",
    placeholder: "H",
    min: 0,
    default: 0.3,
  }),
  maxExtra: integer({
    ...partOf({ method: ["entropy"] }),
    description: "With entropy: the most neighbours that a point may add.",
    placeholder: "M",
    min: 0,
    default: 100,
  }),
  disconnected: choice(["connect", "largest", "error"], {
    needs: WITH_GRAPH,
    description: "If the graph falls apart: join the pieces by a spanning tree, keep the largest, or stop.",
    default: "connect",
  }),
  eigensolver: choice(["lanczos", "power"], {
    needs: WITH_MATRIX,
    description: "Block Krylov, or the thesis's simultaneous power iteration.",
    default: "lanczos",
  }),
  tolerance: number({
    description: "The eigensolver stops when each residual is at most this times the first eigenvalue.",
    above: 0,
    below: 1,
    default: 1e-9,
  }),
  maxIterations: integer({ description: "The most passes of the eigensolver.", min: 1, default: 100 }),
  precomputed: toggle({
    description:
      "The input is a square matrix of distances. A symmetric table with the same names across and down is taken for one anyway.",
  }),
  truth: path({
    description: "Known coordinates, a row for each input row, for the Procrustes error.",
    placeholder: "POINTS",
    accepts: pointInputs.accepts,
  }),
  ...spaceOptions,
  solver: { ...solverOptions.solver, needs: WITH_GRAPH },
  partitioner: { ...solverOptions.partitioner, needs: { method: ["exact", "streaming", "entropy"], ...WITH_BLOCKS } },
  precision: { ...solverOptions.precision, needs: WITH_MATRIX },
  ...pointOptions,
  partitionSize,
};

export type IsomapOptions = Values<typeof isomapOptions>;

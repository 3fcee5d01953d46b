/**
 * What the stages of `isomap` hand to each other. Four numberings meet here. *Rows* and *points* are those of
 * `points/state.ts`. *Kept* points are those in the connected graph. *Vertices* are the kept points in an order
 * that puts neighbours close together, which the path solver needs.
 */

import type { CurvePoint } from "../../../lib/isomap/embed/curve.ts";
import type { Iterate } from "../../../lib/isomap/embed/eigen.ts";
import type { Neighborhoods, Trajectories, TrajectoryRow } from "../../../lib/isomap/embed/entropy.ts";
import type { Sample } from "../../../lib/isomap/embed/sample.ts";
import type { Spectrum } from "../../../lib/isomap/embed/spectrum.ts";
import type { Edges } from "../../../lib/isomap/graph/types.ts";
import type { Labels } from "../../../lib/isomap/knn/bridges.ts";
import type { Slot } from "../../runtime/slots.ts";
import { slot } from "../../runtime/slots.ts";
import type { Search } from "../knn/state.ts";
import type { BlockSolver, StoredGraph } from "../paths/state.ts";
import type { PointSet } from "../points/state.ts";

/** Where the distances come from: paths in a graph, the points' own coordinates, or the given matrix. */
export type Route = "graph" | "linear" | "matrix";

/** The points among which the graph is built. Only `streaming` leaves some over. */
export interface Batch {
  readonly batch: number;
  readonly streams: boolean;
  readonly search: Search;
  /** Its first points are the batch. It is the input itself, unless the batch is drawn from all over that. */
  readonly batchSet: PointSet;
  /** Whether it is, and `pick` must make the set. */
  readonly isDrawn: boolean;
  readonly picking: Picking;
}

/** What `pick` needs: it copies the `chosen` points of a set, which ascend, into the base of the `search`. */
export interface Picking {
  readonly from: PointSet;
  readonly chosen: Slot<Uint32Array>;
}

export interface Survey extends Batch {
  /** For a matrix of distances, its dimensions are the columns. */
  readonly input: PointSet;
  /** Whether it is one, by the flag or by its look. */
  readonly precomputed: boolean;
  /** Whether `streaming` found the rows sorted, and takes them in a seeded order. */
  readonly isSorted: boolean;
  readonly route: Route;
  /** Whether `--batch auto` tries another size. */
  readonly seeking: boolean;
  readonly curve: readonly CurvePoint[];
  readonly truth?: PointSet;
}

export interface Linked {
  readonly kept: number;
  readonly graph: StoredGraph;
  readonly solver: "dijkstra" | BlockSolver;
  readonly blockSolver: BlockSolver;
  readonly paths: "all" | "landmarks" | "blocks";
}

/** The eigensolver's progress. */
export interface Solving {
  readonly passes: number;
  readonly morePasses: boolean;
  readonly converged: boolean;
}

/** G among the fitted points, in parts that one task writes and one task reads. */
export interface Matrix {
  readonly fitted: number;
  /** For each part: the first row that it touches, and its number of chunks. */
  readonly parts: readonly (readonly [first: number, chunks: number])[];
}

export interface Measured {
  readonly fitted: number;
  readonly eigenvalues: readonly number[];
  readonly residualVariance: readonly (number | null)[];
  /** For the methods with a graph. */
  readonly residualCurve?: readonly (number | null)[];
  readonly trustworthiness?: number | null;
}

/** Fitted points, ascending, and the row of G of each. */
export interface QualitySample {
  readonly points: Uint32Array;
  readonly rows: Uint32Array;
}

/** Coordinates of points outside the graph, before the offsets are taken off. A block is the sum of its shares. */
export interface Extension {
  readonly blockSize: number;
  readonly shares: number;
}

export interface Layout {
  /** Ascending point numbers. */
  readonly kept: Uint32Array;
  /** The vertex of each kept point. */
  readonly vertices: Uint32Array;
  /** The fitted vertices, ascending. They are the rows of G. */
  readonly anchors: Uint32Array;
}

/** A point's coordinates are x · weights − offsets. x is its squared geodesics to the anchors, or itself less `centre`. */
export interface Frame {
  readonly weights: Float64Array;
  readonly offsets: Float64Array;
  readonly centre?: Float64Array;
}

export interface Mixing extends Neighborhoods, Trajectories {
  readonly tallies: readonly TrajectoryRow[];
}

export const keys = {
  input: "input",
  truth: "truth",
  neighbors: "neighbors",
  /** The points of a batch that is drawn, by its size. */
  drawn: (batch: number): Slot<Uint32Array> => slot(`drawn/${batch}`),
  batch: "batch",
  /** The points that are no copies, their own set and neighbours, and the links that those add. */
  distinct: slot<Uint32Array>("distinct/chosen"),
  distinctSet: "distinct/points",
  distinctNeighbors: "distinct/neighbors",
  distinctLinks: slot<Edges>("distinct/links"),
  qualitySample: slot<QualitySample>("quality"),
  components: slot<Labels>("components"),
  bridges: slot<Edges>("bridges"),
  mixing: slot<Mixing>("mixing"),
  graph: "graph",
  layout: slot<Layout>("layout"),
  matrix: "matrix",
  chunk: (part: number, chunk: number): string => `matrix/${part}-${chunk}`,
  /** The lengths from 16 landmarks to every vertex. */
  panels: "panels",
  panel: (index: number): string => `panels/${index}`,
  /** All that belongs to the pass that follows so many others. */
  pass: (passes: number): string => `passes/${passes}`,
  iterate: (passes: number): Slot<Iterate> => slot(`passes/${passes}/iterate`),
  vectors: (passes: number): string => `passes/${passes}/vectors`,
  product: (passes: number, part: number): string => `passes/${passes}/products/${part}`,
  spectrum: slot<Spectrum>("spectrum"),
  /** The mean of the points, for the linear methods. */
  centre: "centre",
  frame: slot<Frame>("frame"),
  /** Raw float64: the anchors' coordinates. */
  anchored: "anchored",
  triangulated: "triangulated",
  /** Raw float64 and bytes for each point of the batch: its coordinates or NaN, and whether it is fitted. */
  coordinates: "coordinates",
  fitted: "fitted",
  /** The kept points as a set of their own, and the neighbours that other points have among them. */
  base: "base",
  hops: "hops",
  share: (block: number, share: number): string => `extension/${block}-${share}`,
  /** Raw float64: one part of `embedding.npy`. */
  embedded: (part: number): string => `embedded/${part}`,
  sample: slot<Sample>("sample"),
  /** The sample of a stored model. */
  backdrop: slot<Float64Array>("backdrop"),
};

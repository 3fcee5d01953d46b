/** How the work is cut up. The stages and the planners share it. */
import { LANES } from "../../../lib/isomap/paths/types.ts";
import type { BlockOptions } from "../points/options.ts";
import type { IsomapOptions } from "./options.ts";
import type { Route } from "./state.ts";

/** A pass leaves one partial product for each part, and one task adds them up. */
const MOST_PARTS = 256;
const BLOCK_VALUES = 2 ** 22;
const BLOCK_POINTS = 2 ** 17;
const SOURCES_PER_PART = 2048;
/** How many lengths one task finds. That takes from one to twenty seconds. */
const TASK_LENGTHS = 2 ** 26;
const TASK_PRODUCTS = 2 ** 35;
const WHOLE_SCATTER = 64;
export const READS_AT_ONCE = 4;
export const LARGEST_NPY = 256e6;

const inLanes = (count: number): number => LANES * Math.max(1, Math.ceil(count / LANES));

export function neighborsOf({ neighbors, method }: IsomapOptions): number {
  return neighbors ?? (method === "entropy" ? 8 : 10);
}

/** How long the lists are that the search must find. */
export function listLength(options: IsomapOptions, points: number): number {
  return Math.min(neighborsOf(options) + (options.method === "entropy" ? options.maxExtra : 0), points - 1);
}

export function routeOf({ method, precomputed }: Pick<IsomapOptions, "method" | "precomputed">): Route {
  if (method !== "pca" && method !== "mds") return "graph";
  return precomputed ? "matrix" : "linear";
}

export function fittedOf({ method, landmarks }: IsomapOptions, kept: number): number {
  return method === "landmark" ? Math.min(landmarks, kept) : kept;
}

export const lengthBytes = ({ precision }: IsomapOptions): number => (precision === "float32" ? 4 : 8);

export function matrixBytes(options: IsomapOptions, fitted: number): number {
  return (lengthBytes(options) * fitted * (fitted + LANES)) / 2;
}

/** Small chunks stay in the cache between reading and use. Large ones save requests. */
export const chunkBytes = (fitted: number): number => (fitted <= 2 ** 15 ? 2 ** 22 : 2 ** 24);

/** Points in a block, when each takes `width` numbers. */
export function pointsPerBlock({ partitionSize }: BlockOptions, width: number): number {
  return Math.max(1, Math.min(partitionSize ?? BLOCK_POINTS, Math.floor(BLOCK_VALUES / width)));
}

/** For a stage whose parts are bounded in number, and read their points a block at a time. */
export function pointsPerPart(options: BlockOptions, points: number, width: number): number {
  return Math.max(pointsPerBlock(options, width), Math.ceil(points / MOST_PARTS));
}

export function sourcesPerPart({ partitionSize }: BlockOptions, sources: number, vertices: number): number {
  const usual = Math.min(SOURCES_PER_PART, TASK_LENGTHS / vertices);
  return inLanes(Math.max(partitionSize ?? usual, sources / MOST_PARTS));
}

/** How `extend` splits `count` points with `k` hops each. Without `anchorsPerShare` it searches from the points. */
export function extensionSizes(
  options: BlockOptions,
  { count, k, dims, anchors, vertices }: Readonly<Record<"count" | "k" | "dims" | "anchors" | "vertices", number>>,
): { blockSize: number; anchorsPerShare?: number } {
  const blockSize = Math.min(count, pointsPerBlock(options, 2 * k + dims));
  // Points lie further apart than anchors that follow each other, which makes their searches dearer.
  if (2 * blockSize < anchors) return { blockSize: Math.min(blockSize, inLanes(TASK_LENGTHS / vertices)) };
  return { blockSize, anchorsPerShare: inLanes(TASK_LENGTHS / (vertices + (blockSize * k) / 64)) };
}

/** With few features the block is the whole space, and one pass forms the scatter matrix itself. */
export function scatterWidth(dims: number, features: number): number {
  return features <= WHOLE_SCATTER ? features : Math.min(features, 4 * Math.ceil(dims / 4) + 28);
}

/** Points that one task of `mds` compares with all later ones. */
export function pairedPoints(options: BlockOptions, points: number, features: number): number {
  return Math.min(pointsPerBlock(options, features), inLanes(TASK_PRODUCTS / (points * (features + 16))));
}

/** Rows in a part of `embedding/`. A label is text, and weighs as much as several numbers. */
export function embeddedRows(options: BlockOptions, dims: number, features: number, labels: number): number {
  return pointsPerBlock(options, dims + features + 4 * labels);
}

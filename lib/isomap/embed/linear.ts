/** PCA and classical MDS, a block of centred points at a time. */
import { ranges } from "../../arrays.ts";
import { countOf } from "../knn/neighbors.ts";
import { LANES } from "../paths/types.ts";
import type { Points } from "../points/types.ts";
import { address, paddedWidth, withWidth, workspace } from "./kernel.ts";
import type { Strip } from "./strips.ts";

/** Points that are multiplied twice while they are in the cache. */
const BATCH = 64;

export function subtract({ values, dimensions }: Points, origin: Float64Array): Points {
  const moved = new Float64Array(values.length);
  for (let at = 0; at < values.length; at += dimensions) {
    for (let j = 0; j < dimensions; j++) moved[at + j] = values[at + j] - origin[j];
  }
  return { values: moved, dimensions };
}

export function columnSums({ values, dimensions }: Points): Float64Array {
  const sums = new Float64Array(dimensions);
  for (let at = 0; at < values.length; at += dimensions) for (let j = 0; j < dimensions; j++) sums[j] += values[at + j];
  return sums;
}

/** X W, where W is row-major with `dims` columns. */
export function transform(points: Points, weights: Float64Array, dims: number): Float64Array {
  const { values, dimensions } = points;
  const width = paddedWidth(dims);
  const { kernel, batch, right, result } = workspace({
    batch: BATCH * dimensions,
    right: dimensions * width,
    result: countOf(points) * width,
  });
  right.set(withWidth(weights, dims, width));
  for (const { from, to } of ranges(countOf(points), BATCH)) {
    batch.set(values.subarray(from * dimensions, to * dimensions));
    kernel.multiplyAdd(
      address(result, from * width),
      address(batch),
      address(right),
      to - from,
      dimensions,
      width,
      8 * dimensions,
      8,
    );
  }
  return withWidth(result, width, dims);
}

/** XᵀX V: these points' share of the scatter matrix times a block of vectors. `width` is a multiple of 4. */
export function scatterProduct(points: Points, vectors: Float64Array, width: number): Float64Array {
  const { values, dimensions } = points;
  const { kernel, batch, right, scores, result } = workspace({
    batch: BATCH * dimensions,
    right: vectors.length,
    scores: BATCH * width,
    result: vectors.length,
  });
  right.set(vectors);
  for (const { from, to } of ranges(countOf(points), BATCH)) {
    batch.set(values.subarray(from * dimensions, to * dimensions));
    scores.fill(0);
    kernel.multiplyAdd(
      address(scores),
      address(batch),
      address(right),
      to - from,
      dimensions,
      width,
      8 * dimensions,
      8,
    );
    kernel.multiplyAdd(
      address(result),
      address(batch),
      address(scores),
      dimensions,
      to - from,
      width,
      8,
      8 * dimensions,
    );
  }
  return result;
}

/** The distances from the first `sources` points to those after them, from `first` on. Each strip is valid until the next. */
export function* euclideanStrips(points: Points, sources: number, first: number): Generator<Strip> {
  const { values, dimensions } = points;
  const count = countOf(points);
  const { kernel, all, lanes, strip } = workspace({
    all: values.length,
    lanes: dimensions * LANES,
    strip: count * LANES,
  });
  all.set(values);
  for (const { from, to } of ranges(sources, LANES)) {
    for (let point = from; point < to; point++) {
      for (let j = 0; j < dimensions; j++) lanes[j * LANES + point - from] = values[point * dimensions + j];
    }
    const vertex = Math.max(first, from);
    kernel.distances(address(strip), count - vertex, address(all, vertex * dimensions), address(lanes), dimensions);
    yield { source: from, lanes: to - from, vertex, values: strip.subarray(0, (count - vertex) * LANES) };
  }
}

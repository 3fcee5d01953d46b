/** What a sample of the fitted points says of an embedding: how many dimensions it needs, and whether it can be trusted. */
import { countOf } from "../knn/neighbors.ts";
import { nearestNeighbors } from "../knn/search.ts";
import { LANES } from "../paths/types.ts";
import type { Points } from "../points/types.ts";
import { euclideanStrips } from "./linear.ts";
import { Comparison, residualVariances } from "./quality.ts";
import { classicalScaling } from "./scaling.ts";
import { masked, rowsOf, type Strip, stripsOfBlock } from "./strips.ts";

export const SAMPLE_POINTS = 1000;
const CURVE_DIMENSIONS = 10;
const TOLERANCE = 1e-6;

/** Copies a strip's entries among the sample into its square matrix. `places` has −1 for a row of G that is not in it. */
export function copySampled(strip: Strip, places: Int32Array, size: number, square: Float64Array): void {
  const { source, lanes, vertex, values } = strip;
  const end = vertex + rowsOf(strip);
  for (let lane = 0; lane < lanes; lane++) {
    const own = places[source + lane];
    if (own < 0) continue;
    for (let row = Math.max(vertex, source + lane + 1); row < end; row++) {
      const other = places[row];
      if (other >= 0)
        square[Math.min(own, other) * size + Math.max(own, other)] = values[(row - vertex) * LANES + lane];
    }
  }
}

/** The residual variance of classical scaling in 1 to 10 dimensions. Only the upper triangle of `square` is read. */
export function residualCurve(square: Float64Array, size: number): (number | null)[] {
  const block = { source: 0, vertex: 0, rows: size, columns: size, values: square };
  const strips = Array.from(stripsOfBlock(block), (strip) => masked({ ...strip, values: strip.values.slice() }));
  const coordinates = classicalScaling(strips, { size, dims: CURVE_DIMENSIONS, tolerance: TOLERANCE });
  const comparison = new Comparison(coordinates, CURVE_DIMENSIONS);
  for (const strip of strips) comparison.add(strip);
  return residualVariances(comparison.result(), size, CURVE_DIMENSIONS);
}

export function squareOfDistances(points: Points): Float64Array {
  const size = countOf(points);
  const square = new Float64Array(size * size);
  for (const { source, lanes, vertex, values } of euclideanStrips(points, size, 0)) {
    for (let row = vertex; row < size; row++) {
      for (let lane = 0; lane < lanes; lane++) {
        const length = values[(row - vertex) * LANES + lane];
        square[row * size + source + lane] = length;
        square[(source + lane) * size + row] = length;
      }
    }
  }
  return square;
}

/**
 * Venna and Kaski's measure: 1, less a penalty for each of a point's `k` embedded neighbours by how far it ranks
 * beyond `k` in `distances`. Ties go to the lower point. Null unless `k` is under half of the points.
 */
export function trustworthiness(distances: Float64Array, embedded: Points, k: number): number | null {
  const size = countOf(embedded);
  if (k >= size / 2) return null;
  const { targets } = nearestNeighbors(embedded, { metric: "euclidean" }, k);
  let penalty = 0;
  for (let point = 0; point < size; point++) {
    const row = distances.subarray(point * size, (point + 1) * size);
    const own = targets.subarray(point * k, (point + 1) * k);
    const furthest = own.reduce((most, target) => Math.max(most, row[target]), 0);
    const rivals: number[] = [];
    for (let other = 0; other < size; other++) if (row[other] <= furthest && other !== point) rivals.push(other);
    for (const target of own) {
      let rank = 1;
      for (const other of rivals)
        if (row[other] < row[target] || (row[other] === row[target] && other < target)) rank++;
      penalty += Math.max(0, rank - k);
    }
  }
  return 1 - (2 * penalty) / (size * k * (2 * size - 3 * k - 1));
}

/** Searches in rows of a matrix of distances, for `--precomputed`. */

import { mix } from "../../random.ts";
import { type Labels, pairOf, spanningPairs } from "../knn/bridges.ts";
import { countOf } from "../knn/neighbors.ts";
import type { Pair } from "../knn/tree.ts";
import type { Neighbors } from "../knn/types.ts";
import type { Points } from "../points/types.ts";
import { dot } from "./vectors.ts";

/** The `k` least entries of each row, by value and then by column. With `diagonal`, row i skips column `diagonal + i`. */
export function nearestInRows(rows: Points, k: number, diagonal = Number.NEGATIVE_INFINITY): Neighbors {
  const { values, dimensions: columns } = rows;
  const targets = new Uint32Array(countOf(rows) * k);
  const distances = new Float64Array(targets.length).fill(Infinity);
  for (let row = 0; row < countOf(rows); row++) {
    const [first, last] = [row * k, row * k + k - 1];
    for (let column = 0; column < columns; column++) {
      const distance = values[row * columns + column];
      if (distance >= distances[last] || column === diagonal + row) continue;
      let at = last;
      for (; at > first && distances[at - 1] > distance; at--) {
        distances[at] = distances[at - 1];
        targets[at] = targets[at - 1];
      }
      distances[at] = distance;
      targets[at] = column;
    }
  }
  return { k, targets, distances };
}

const PAIRS_AT_ONCE = 2 ** 16;

/** The minimum spanning forest of `known` and of these rows, which start at row `first`. */
export function bridgeRows(known: readonly Pair[], rows: Points, first: number, graph: Labels): Pair[] {
  const { values, dimensions: columns } = rows;
  const { labels, components } = graph;
  const nearest = new Uint32Array(components);
  const least = new Float64Array(components);
  let pairs = [...known];
  for (let row = 0; row < countOf(rows); row++) {
    least.fill(Infinity);
    for (let column = 0; column < columns; column++) {
      if (values[row * columns + column] >= least[labels[column]]) continue;
      least[labels[column]] = values[row * columns + column];
      nearest[labels[column]] = column;
    }
    for (const [label, length] of least.entries())
      if (length < Infinity) pairs.push(pairOf(first + row, nearest[label], length));
    if (pairs.length > components + PAIRS_AT_ONCE) pairs = spanningPairs(pairs, graph);
  }
  return spanningPairs(pairs, graph);
}

/**
 * Tests symmetry without reading a column. Each entry gets a random weight whose sign flips across the diagonal,
 * so the sum over all rows is 0 for a symmetric matrix, and else about the norm of the difference.
 */
export function asymmetryOf(rows: Points, first: number): { asymmetry: number; squares: number } {
  const { values, dimensions: columns } = rows;
  const [a, b] = [0, 1].map((side) => new Float64Array(columns).map((_, i) => mix(2 * i + side + 1) / 2 ** 31 - 1));
  let asymmetry = 0;
  for (let i = 0; i < countOf(rows); i++) {
    const row = values.subarray(i * columns, (i + 1) * columns);
    asymmetry += a[first + i] * dot(row, b) - b[first + i] * dot(row, a);
  }
  return { asymmetry, squares: dot(values, values) };
}

export function pickColumns(rows: Points, columns: Uint32Array): Points {
  if (columns.length === rows.dimensions) return rows;
  const values = new Float64Array(countOf(rows) * columns.length);
  for (let row = 0; row < countOf(rows); row++) {
    for (let j = 0; j < columns.length; j++)
      values[row * columns.length + j] = rows.values[row * rows.dimensions + columns[j]];
  }
  return { values, dimensions: columns.length };
}

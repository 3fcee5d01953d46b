/** Searches in rows of a matrix of distances, for `--precomputed`. */

import { mix } from "../../random.ts";
import type { Edges } from "../graph/types.ts";
import { countOf } from "../knn/neighbors.ts";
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

/** One edge for each pair of components a < b, in that order, which is infinite until a link is seen. */
export function noBridges(components: number): Edges {
  const pairs = (components * (components - 1)) / 2;
  return {
    sources: new Uint32Array(pairs),
    targets: new Uint32Array(pairs),
    weights: new Float64Array(pairs).fill(Infinity),
  };
}

/** Shortens the bridges with the entries right of the diagonal, in rows that start at row `first`. */
export function bridgeRows(bridges: Edges, rows: Points, first: number, labels: Uint8Array, components: number): void {
  const { values, dimensions: columns } = rows;
  for (let source = first; source < first + countOf(rows); source++) {
    for (let target = source + 1; target < columns; target++) {
      if (labels[source] === labels[target]) continue;
      const a = Math.min(labels[source], labels[target]);
      const pair = (a * (2 * components - a - 3)) / 2 + Math.max(labels[source], labels[target]) - 1;
      shorten(bridges, pair, source, target, values[(source - first) * columns + target]);
    }
  }
}

export function shorterBridges(bridges: Edges, { sources, targets, weights }: Edges): Edges {
  for (let pair = 0; pair < weights.length; pair++) shorten(bridges, pair, sources[pair], targets[pair], weights[pair]);
  return bridges;
}

function shorten(bridges: Edges, pair: number, source: number, target: number, weight: number): void {
  if (weight >= bridges.weights[pair]) return;
  bridges.sources[pair] = source;
  bridges.targets[pair] = target;
  bridges.weights[pair] = weight;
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

/** From neighbour lists to the connected graph whose geodesics are embedded. */
import { counting } from "../../arrays.ts";
import { findRoot, unite } from "../../union-find.ts";
import type { Edges } from "../graph/types.ts";
import type { Neighbors } from "../knn/types.ts";

/** Every pair of components gets a bridge, so many of them would make a graph of bridges. */
export const MOST_COMPONENTS = 100;

export interface Components {
  /** Numbered in the order of their first points. */
  readonly labels: Uint32Array;
  readonly sizes: readonly number[];
}

/** The lists of the points from `first` on. With `sizes`, list i is cut to its first `sizes[i]`. */
export function linksOf({ k, targets, distances }: Neighbors, first: number, sizes?: Uint32Array): Edges {
  const count = sizes ? sizes.reduce((sum, size) => sum + size, 0) : targets.length;
  const sources = new Uint32Array(count);
  if (!sizes) {
    for (let at = 0, point = first; at < count; at += k) sources.fill(point++, at, at + k);
    return { sources, targets, weights: distances };
  }
  const edges = { sources, targets: new Uint32Array(count), weights: new Float64Array(count) };
  for (let i = 0, at = 0; i < sizes.length; at += sizes[i++]) {
    sources.fill(first + i, at, at + sizes[i]);
    edges.targets.set(targets.subarray(i * k, i * k + sizes[i]), at);
    edges.weights.set(distances.subarray(i * k, i * k + sizes[i]), at);
  }
  return edges;
}

export function componentsOf(points: number, edges: readonly Edges[]): Components {
  const parent = counting(points);
  for (const { sources, targets } of edges)
    for (let i = 0; i < sources.length; i++) unite(parent, sources[i], targets[i]);
  const labels = new Uint32Array(points);
  const sizes: number[] = [];
  for (let point = 0; point < points; point++) {
    const root = findRoot(parent, point);
    labels[point] = root === point ? sizes.push(0) - 1 : labels[root];
    sizes[labels[point]]++;
  }
  return { labels, sizes };
}

/** The points of the largest component, the first of equals. */
export function largestComponent({ labels, sizes }: Components): Uint32Array {
  const largest = sizes.reduce((best, size, label) => (size > sizes[best] ? label : best), 0);
  return counting(labels.length).filter((point) => labels[point] === largest);
}

/** Renumbers the edges of a component to the places of its points in `kept`, and drops the others. It works in place. */
export function restrictEdges(edges: readonly Edges[], kept: Uint32Array, points: number): Edges[] {
  const place = new Int32Array(points).fill(-1);
  for (let i = 0; i < kept.length; i++) place[kept[i]] = i;
  return edges.map(({ sources, targets, weights }) => {
    let count = 0;
    for (let i = 0; i < sources.length; i++) {
      if (place[sources[i]] < 0) continue;
      sources[count] = place[sources[i]];
      targets[count] = place[targets[i]];
      weights[count++] = weights[i];
    }
    return {
      sources: sources.subarray(0, count),
      targets: targets.subarray(0, count),
      weights: weights.subarray(0, count),
    };
  });
}

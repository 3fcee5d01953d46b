/** From neighbour lists to the connected graph whose geodesics are embedded. */
import { concat, counting, pickRows, upperBound } from "../../arrays.ts";
import { findRoot, unite } from "../../union-find.ts";
import type { Edges } from "../graph/types.ts";
import type { Neighbors } from "../knn/types.ts";

/** Of the points. With more copies than this, a graph that falls apart is linked again without them. */
const MOST_COPIES = 0.1;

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

/** The points that are no copy of an earlier one, if over a tenth are. A copy lists the first of its kind at 0. */
export function distinctPoints(points: number, links: readonly Edges[]): Uint32Array | undefined {
  const isCopy = new Uint8Array(points);
  for (const { sources, targets, weights } of links) {
    for (let i = 0; i < sources.length; i++) if (weights[i] === 0 && targets[i] < sources[i]) isCopy[sources[i]] = 1;
  }
  const distinct = counting(points).filter((point) => !isCopy[point]);
  return distinct.length > 1 && points - distinct.length > MOST_COPIES * points ? distinct : undefined;
}

/** The links among `distinct` points, by their places in it, that `known` lacks. Each is given once, in order. */
export function newLinks(
  found: readonly Edges[],
  distinct: Uint32Array,
  known: readonly Edges[],
  points: number,
): Edges {
  const keyOf = (a: number, b: number): number => Math.min(a, b) * points + Math.max(a, b);
  const keysOf = (links: readonly Edges[], pointAt: (place: number) => number): Float64Array =>
    concat(
      Float64Array,
      links.map(({ sources, targets, weights }) =>
        weights.map((_, i) => keyOf(pointAt(sources[i]), pointAt(targets[i]))),
      ),
    );
  const old = keysOf(known, (point) => point).sort();
  const keys = keysOf(found, (place) => distinct[place]);
  const fresh = counting(keys.length)
    .filter((i) => old[upperBound(old, keys[i]) - 1] !== keys[i])
    .sort((a, b) => keys[a] - keys[b] || a - b)
    .filter((link, at, all) => at === 0 || keys[link] !== keys[all[at - 1]]);
  return {
    sources: fresh.map((i) => Math.floor(keys[i] / points)),
    targets: fresh.map((i) => keys[i] % points),
    weights: pickRows(
      concat(
        Float64Array,
        found.map(({ weights }) => weights),
      ),
      1,
      fresh,
    ),
  };
}

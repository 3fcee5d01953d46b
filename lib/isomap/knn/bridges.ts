/** The closest two points of every two components. */
import { groupByKey } from "../../arrays.ts";
import type { Edges } from "../graph/types.ts";
import { place } from "../points/space.ts";
import type { Points, Space } from "../points/types.ts";
import { suitsTree } from "./method.ts";
import { countOf, inMetric, NOBODY, type Numbered, numbered, selectPoints } from "./neighbors.ts";
import { scanFor } from "./scan.ts";
import { Forest, type Pair } from "./tree.ts";

/** Placed points with ascending ids, and the component of each. */
export interface Labelled extends Numbered {
  readonly labels: Uint8Array;
}

/** Of raw points: an edge for each pair of components a < b, in that order, from the lower point to the higher. */
export function closestPairs(points: Points, space: Space, labels: Uint8Array, components: number): Edges {
  const block = { ...numbered(place(points, space)), labels };
  return finishBridges(bridgesBetween(block, block, components), space);
}

/** The best that two blocks, or one given twice, have to offer. Ties go to the lowest point of a, then of b. */
export function bridgesBetween(first: Labelled, second: Labelled, components: number): Edges {
  const best = noBridges((components * (components - 1)) / 2);
  const search = suitsTree(Math.max(countOf(first), countOf(second)), first.dimensions) ? byTrees : byScans;
  const record = (a: number, b: number, pair: Pair): void =>
    keepCloser(best, a * components - (a * (a + 1)) / 2 + b - a - 1, pair);
  search(first, second, components, record);
  if (first !== second) search(second, first, components, record);
  return best;
}

export function closestOf(candidates: readonly Edges[]): Edges {
  const best = noBridges(candidates[0].weights.length);
  for (const { sources, targets, weights } of candidates) {
    for (const [at, length] of weights.entries())
      keepCloser(best, at, { source: sources[at], target: targets[at], length });
  }
  return best;
}

export function finishBridges({ sources, targets, weights }: Edges, space: Space): Edges {
  return {
    sources: sources.map((source, at) => Math.min(source, targets[at])),
    targets: sources.map((source, at) => Math.max(source, targets[at])),
    weights: inMetric(weights.slice(), space),
  };
}

type Recorder = (a: number, b: number, pair: Pair) => void;

/** All of a component's points share one bound, so nearly all of them stop at the other tree's root. */
function byTrees(from: Labelled, to: Labelled, components: number, record: Recorder): void {
  const forest = new Forest();
  const plant = (block: Labelled) =>
    membersOf(block, components).map((members) => members.length > 0 && forest.plant(selectPoints(block, members)));
  const sources = plant(from);
  const targets = from === to ? sources : plant(to);
  for (const [b, target] of targets.entries()) {
    for (const [a, source] of sources.slice(0, b).entries()) {
      if (source && target) record(a, b, forest.closestPair(source, target));
    }
  }
}

function byScans(from: Labelled, to: Labelled, components: number, record: Recorder): void {
  const { starts, order } = groupByKey(from.labels, components);
  const { values, dimensions, ids } = selectPoints(from, order);
  for (const [b, members] of membersOf(to, components).entries()) {
    if (members.length === 0 || starts[b] === 0) continue;
    const earlier = { values: values.subarray(0, starts[b] * dimensions), dimensions };
    const { targets, distances } = scanFor(earlier, selectPoints(to, members), 1);
    for (const [i, length] of distances.entries()) {
      record(from.labels[order[i]], b, { source: ids[i], target: targets[i], length });
    }
  }
}

function membersOf({ labels }: Labelled, components: number): Uint32Array[] {
  const { starts, order } = groupByKey(labels, components);
  return Array.from({ length: components }, (_, label) => order.subarray(starts[label], starts[label + 1]));
}

function noBridges(count: number): Edges {
  const nobody = (): Uint32Array => new Uint32Array(count).fill(NOBODY);
  return { sources: nobody(), targets: nobody(), weights: new Float64Array(count).fill(Infinity) };
}

function keepCloser({ sources, targets, weights }: Edges, at: number, { source, target, length }: Pair): void {
  if ((length - weights[at] || source - sources[at] || target - targets[at]) >= 0) return;
  [sources[at], targets[at], weights[at]] = [source, target, length];
}

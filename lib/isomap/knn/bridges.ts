/**
 * The minimum spanning tree of a graph's components, in which two are as far apart as their closest points. Pairs are
 * ordered by length, then by their lower point and then by the higher, so the tree is the same however it is found.
 */
import { concat, counting } from "../../arrays.ts";
import { findRoot, unite } from "../../union-find.ts";
import type { Edges } from "../graph/types.ts";
import { suitsTree } from "./method.ts";
import { type Numbered, selectPoints } from "./neighbors.ts";
import { scanBetween } from "./scan.ts";
import { Forest, type Pair, type Tree } from "./tree.ts";

/** The component of each point, and how many there are. */
export interface Labels {
  readonly labels: Uint32Array;
  readonly components: number;
}

/** Places in a block of points, ascending. */
type Group = Uint32Array;

const order = (a: Pair, b: Pair): number => a.length - b.length || a.source - b.source || a.target - b.target;

export function pairOf(a: number, b: number, length: number): Pair {
  return { source: Math.min(a, b), target: Math.max(a, b), length };
}

/** Borůvka's method, on the components that these placed points touch. Their ids ascend. */
export function bridgesAmong(points: Numbered, { labels, components }: Labels): Pair[] {
  const parent = counting(components);
  const bridges: Pair[] = [];
  for (;;) {
    const members = new Map<number, number[]>();
    for (const [at, id] of points.ids.entries()) {
      const root = findRoot(parent, labels[id]);
      if (!members.get(root)?.push(at)) members.set(root, [at]);
    }
    if (members.size < 2) return bridges;
    const groups = Array.from(members.values(), (places) => Uint32Array.from(places));
    for (const pair of waysOut(points, groups))
      if (unite(parent, labels[pair.source], labels[pair.target])) bridges.push(pair);
  }
}

/** Kruskal's method. The tree of all points lies among the trees of every two blocks of them. */
export function spanningPairs(candidates: readonly Pair[], { labels, components }: Labels): Pair[] {
  const parent = counting(components);
  return candidates.toSorted(order).filter(({ source, target }) => unite(parent, labels[source], labels[target]));
}

/** By source and then by target. */
export function edgesOfPairs(pairs: readonly Pair[]): Edges {
  const sorted = pairs.toSorted((a, b) => a.source - b.source || a.target - b.target);
  return {
    sources: Uint32Array.from(sorted, ({ source }) => source),
    targets: Uint32Array.from(sorted, ({ target }) => target),
    weights: Float64Array.from(sorted, ({ length }) => length),
  };
}

/** Each group's closest pair with any other. The groups are halved again and again, and each half searches the other. */
function waysOut(points: Numbered, groups: Group[]): Pair[] {
  const best = new Map<Group, Pair>();
  const offer = (group: Group, { source, target, length }: Pair): void => {
    const pair = pairOf(source, target, length);
    const known = best.get(group);
    if (!known || order(pair, known) < 0) best.set(group, pair);
  };
  groups.sort((a, b) => b.length - a.length);
  const meet = (suitsTree(points.ids.length, points.dimensions) ? byTrees : byScans)(points, groups, offer);
  const halve = (some: readonly Group[]): void => {
    if (some.length < 2) return;
    let left = some.reduce((sum, group) => sum + group.length, 0) / 2;
    let cut = 0;
    while (cut < some.length - 1 && left > 0) left -= some[cut++].length;
    const halves = [some.slice(0, cut), some.slice(cut)] as const;
    meet(...halves);
    halves.forEach(halve);
  };
  halve(groups);
  // The largest would cost the most, and the others' ways out join it too.
  best.delete(groups[0]);
  return [...best.values()];
}

type Offer = (group: Group, pair: Pair) => void;
type Meet = (a: readonly Group[], b: readonly Group[]) => void;

const unionOf = (groups: readonly Group[]): Group => concat(Uint32Array, groups).sort();

/** All of a group's points share one bound, so nearly all of them stop at the other tree's root. */
function byTrees(points: Numbered, groups: readonly Group[], offer: Offer): Meet {
  const forest = new Forest();
  const trees = new Map(groups.map((group) => [group, forest.plant(selectPoints(points, group))]));
  const search: Meet = (from, to) =>
    forest.briefly(() => {
      const askers = from.filter((group) => group !== groups[0]);
      if (askers.length === 0) return;
      const targets = to.length === 1 ? (trees.get(to[0]) as Tree) : forest.plant(selectPoints(points, unionOf(to)));
      for (const group of askers) offer(group, forest.closestPair(trees.get(group) as Tree, targets));
    });
  return (a, b) => {
    search(a, b);
    search(b, a);
  };
}

function byScans(points: Numbered, groups: readonly Group[], offer: Offer): Meet {
  const groupOf = new Array<Group>(points.ids.length);
  for (const group of groups) for (const at of group) groupOf[at] = group;
  return (a, b) => {
    const sides = [unionOf(a), unionOf(b)];
    const lists = scanBetween(selectPoints(points, sides[0]), selectPoints(points, sides[1]), 1);
    for (const [side, { targets, distances }] of lists.entries()) {
      for (const [i, at] of sides[side].entries())
        offer(groupOf[at], { source: points.ids[at], target: targets[i], length: distances[i] });
    }
  };
}

/** The lengths and routes between chosen ends, in the order of their table. */
import { groupByKey } from "../../arrays.ts";
import type { Searcher } from "./searcher.ts";

export interface Route {
  readonly vertices: readonly number[];
  /** From the source to each. */
  readonly lengths: readonly number[];
}

export interface PairSink {
  readonly wantsRoutes: boolean;
  /** A pair has a route if one is wanted and there is a path. */
  add(source: number, target: number, length: number, route?: Route): void;
}

function routeTo(searcher: Searcher, target: number, { wantsRoutes }: PairSink): Route | undefined {
  if (!wantsRoutes || searcher.lengths[target] === Infinity) return undefined;
  const vertices = searcher.route(target);
  return { vertices, lengths: vertices.map((vertex) => searcher.lengths[vertex]) };
}

/**
 * Gives a function that searches from a source, and returns the places in `targets` that get a row, in order. With a
 * finite `limit` its cost follows the vertices within it, however many the targets are.
 */
export function targetFinder(
  searcher: Searcher,
  targets: Uint32Array,
  limit: number,
): (source: number) => Iterable<number> {
  const vertices = searcher.lengths.length;
  if (limit === Infinity) {
    return (source) => {
      searcher.search([source], limit, targets);
      return targets.keys();
    };
  }
  const { starts, order } = groupByKey(targets, vertices);
  const found = new Uint32Array(targets.length);
  return (source) => {
    searcher.search([source], limit);
    let count = 0;
    for (const vertex of searcher.settled)
      for (let i = starts[vertex]; i < starts[vertex + 1]; i++) found[count++] = order[i];
    return found.subarray(0, count).sort();
  };
}

/** Adds a pair of the last search. */
export function addPair(searcher: Searcher, source: number, target: number, sink: PairSink): void {
  sink.add(source, target, searcher.lengths[target], routeTo(searcher, target, sink));
}

/** Pair i leads from `sources[i]` to `targets[i]`. Each distinct source is searched once. */
export function addListedPairs(
  searcher: Searcher,
  sources: Uint32Array,
  targets: Uint32Array,
  limit: number,
  sink: PairSink,
): void {
  const { starts, order } = groupByKey(sources, searcher.lengths.length);
  const lengths = new Float64Array(sources.length);
  const routes = new Array<Route | undefined>(sink.wantsRoutes ? sources.length : 0);
  for (const source of new Set(sources)) {
    const pairs = order.subarray(starts[source], starts[source + 1]);
    searcher.search(
      [source],
      limit,
      pairs.map((pair) => targets[pair]),
    );
    for (const pair of pairs) {
      lengths[pair] = searcher.lengths[targets[pair]];
      if (sink.wantsRoutes) routes[pair] = routeTo(searcher, targets[pair], sink);
    }
  }
  for (const [pair, length] of lengths.entries()) {
    if (length <= limit) sink.add(sources[pair], targets[pair], length, routes[pair]);
  }
}

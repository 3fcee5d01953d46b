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

const MOST_HELD_STEPS = 2 ** 22;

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

/**
 * Pair i leads from `sources[i]` to `targets[i]`. It pauses after each pair. A search also serves its source's later
 * pairs, as far as there is room for their routes.
 */
export function* addListedPairs(
  searcher: Searcher,
  sources: Uint32Array,
  targets: Uint32Array,
  limit: number,
  sink: PairSink,
): Generator<void> {
  const { starts, order } = groupByKey(sources, searcher.lengths.length);
  /** Where each source's pairs that have no length yet start in `order`. */
  const firstOpen = starts.slice();
  const lengths = new Float64Array(sources.length).fill(Number.NaN);
  const routes = new Map<number, Route>();
  let heldSteps = 0;
  let searched: number | undefined;
  for (const [pair, source] of sources.entries()) {
    if (Number.isNaN(lengths[pair])) {
      const open = order.subarray(firstOpen[source], starts[source + 1]);
      if (searched !== source)
        searcher.search(
          [source],
          limit,
          open.map((later) => targets[later]),
        );
      searched = source;
      for (const later of open) {
        const route = routeTo(searcher, targets[later], sink);
        lengths[later] = searcher.lengths[targets[later]];
        firstOpen[source]++;
        if (route) routes.set(later, route);
        heldSteps += route?.vertices.length ?? 0;
        if (heldSteps > MOST_HELD_STEPS) break;
      }
    }
    const route = routes.get(pair);
    routes.delete(pair);
    heldSteps -= route?.vertices.length ?? 0;
    if (lengths[pair] <= limit) sink.add(sources[pair], targets[pair], lengths[pair], route);
    yield;
  }
}

/** Neighbour lists as the searches pass them around. Until `inMetric`, their distances are Euclidean. */

import { pickRows } from "../../arrays.ts";
import { metresOfChord } from "../points/globe.ts";
import type { Points, Space } from "../points/types.ts";
import type { Neighbors } from "./types.ts";

/** Points that carry their numbers, in any order. */
export interface Numbered extends Points {
  readonly ids: Uint32Array;
}

/** Fills a list for which there were too few points. Its length is infinite. */
export const NOBODY = 2 ** 31 - 1;

export function emptyNeighbors(count: number, k: number): Neighbors {
  return { k, targets: new Uint32Array(count * k).fill(NOBODY), distances: new Float64Array(count * k).fill(Infinity) };
}

/** Folds list i of `found` into list `places[i]` of `best`, or list i. No id may be in both. */
export function mergeNeighbors(best: Neighbors, found: Neighbors, places?: ArrayLike<number>): void {
  const { k, targets: ids, distances: lengths } = best;
  const { targets: newIds, distances: newLengths } = found;
  for (let from = 0, query = 0; from < newIds.length; from += k, query++) {
    const to = (places ? places[query] : query) * k;
    // The first `taken` new entries push out as many old ones, and the two runs are then merged from the back.
    let taken = 0;
    for (; taken < k; taken++) {
      const fresh = from + taken;
      const old = to + k - 1 - taken;
      if (newLengths[fresh] > lengths[old] || (newLengths[fresh] === lengths[old] && newIds[fresh] >= ids[old])) break;
    }
    for (let fresh = from + taken - 1, old = to + k - 1 - taken, at = to + k - 1; fresh >= from; at--) {
      const isOldLast =
        old >= to &&
        (lengths[old] > newLengths[fresh] || (lengths[old] === newLengths[fresh] && ids[old] > newIds[fresh]));
      lengths[at] = isOldLast ? lengths[old] : newLengths[fresh];
      ids[at] = isOldLast ? ids[old--] : newIds[fresh--];
    }
  }
}

/** Turns lengths between placed points into the metric's distances, in place. */
export function inMetric(lengths: Float64Array, { metric }: Space): Float64Array {
  if (metric === "euclidean") return lengths;
  for (let i = 0; i < lengths.length; i++) {
    lengths[i] = metric === "haversine" ? metresOfChord(lengths[i]) : (lengths[i] * lengths[i]) / 2;
  }
  return lengths;
}

export function countOf({ values, dimensions }: Points): number {
  return values.length / dimensions;
}

export function numbered(points: Points, first = 0): Numbered {
  const ids = new Uint32Array(countOf(points));
  for (let i = 0; i < ids.length; i++) ids[i] = first + i;
  return { ...points, ids };
}

export function selectPoints({ values, dimensions, ids }: Numbered, chosen: ArrayLike<number>): Numbered {
  return { values: pickRows(values, dimensions, chosen), dimensions, ids: pickRows(ids, 1, chosen) };
}

export function selectLists({ k, targets, distances }: Neighbors, chosen: ArrayLike<number>): Neighbors {
  return { k, targets: pickRows(targets, k, chosen), distances: pickRows(distances, k, chosen) };
}

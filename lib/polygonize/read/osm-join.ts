/** Finds the places of nodes by id. */
import { concat, upperBound } from "../../arrays.ts";

export interface NodeList {
  readonly ids: Float64Array;
  readonly xy: Float64Array;
}

/** Gives x and y for each id, or NaN. Of a node that is listed twice, the later counts. */
export function nodeLocator(lists: readonly NodeList[]): (wanted: Float64Array) => Float64Array {
  const unsorted = concat(
    Float64Array,
    lists.map((list) => list.ids),
  );
  const places = concat(
    Float64Array,
    lists.map((list) => list.xy),
  );
  const order = new Uint32Array(unsorted.length).map((_, i) => i);
  // Nearly every file lists its nodes by id.
  if (unsorted.some((id, i) => i > 0 && id < unsorted[i - 1])) order.sort((a, b) => unsorted[a] - unsorted[b] || a - b);
  const ids = unsorted.map((_, i) => unsorted[order[i]]);
  return (wanted) => {
    const xy = new Float64Array(2 * wanted.length).fill(Number.NaN);
    for (let i = 0; i < wanted.length; i++) {
      const found = upperBound(ids, wanted[i]) - 1;
      if (ids[found] !== wanted[i]) continue;
      xy[2 * i] = places[2 * order[found]];
      xy[2 * i + 1] = places[2 * order[found] + 1];
    }
    return xy;
  };
}

/** Neighbouring ids share a bucket. Ids may be negative and may pass 32 bits. */
export function bucketsOf(ids: Float64Array, buckets: number): Uint32Array {
  const of = new Uint32Array(ids.length);
  for (let i = 0; i < ids.length; i++) of[i] = Math.abs(Math.floor(ids[i] / 64) % buckets);
  return of;
}

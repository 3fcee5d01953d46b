import { concat } from "../../../../lib/arrays.ts";
import { InputError } from "../../../../lib/errors.ts";
import type { Neighbors } from "../../../../lib/isomap/knn/types.ts";

/** Joins the lists of the rows from `first` on, and refuses a row that has too few finite distances. */
export function joinLists(name: string, first: number, lists: readonly Neighbors[]): Neighbors {
  const { k } = lists[0];
  const distances = concat(
    Float64Array,
    lists.map((list) => list.distances),
  );
  const short = distances.indexOf(Infinity);
  if (short >= 0) {
    throw new InputError(
      name,
      `row ${first + Math.floor(short / k)} has only ${short % k} finite distances to other points, and needs ${k} neighbours. Remove it, or fit with fewer --neighbors.`,
    );
  }
  return {
    k,
    targets: concat(
      Uint32Array,
      lists.map((list) => list.targets),
    ),
    distances,
  };
}

export function requireFinite(name: string, first: number, values: Float64Array, columns: number): void {
  const at = values.indexOf(Infinity);
  if (at < 0) return;
  throw new InputError(
    name,
    `entry [${first + Math.floor(at / columns)}, ${at % columns}] is infinite, and mds needs every distance. Use --method exact.`,
  );
}

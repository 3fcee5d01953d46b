/** Points and lists on their way between the stages of a search. */

import { groupByKey, pickRows } from "../../../lib/arrays.ts";
import { type Numbered, numbered, selectLists } from "../../../lib/isomap/knn/neighbors.ts";
import type { Neighbors } from "../../../lib/isomap/knn/types.ts";
import { packing } from "../../../lib/packed.ts";
import type { Body } from "../../../lib/store/store.ts";
import type { Scratch, Task } from "../../runtime/stage.ts";
import { readColumns } from "../../shared/shuffle.ts";
import { loadPlaced } from "../points/sets.ts";
import type { PointRange } from "./state.ts";

const POINTS = packing({ ids: Uint32Array, values: Float64Array });
const FOUND = packing({ ids: Uint32Array, targets: Uint32Array, distances: Float64Array });

/** List i is that of query `ids[i]`. */
export interface Found {
  readonly ids: Uint32Array;
  readonly neighbors: Neighbors;
}

/** The `block`-th run of `size` points of a range, placed, and numbered from the range's start. */
export async function loadBlock(scratch: Scratch, range: PointRange, block: number, size: number): Promise<Numbered> {
  const from = range.from + block * size;
  return numbered(await loadPlaced(scratch, range.set, from, Math.min(range.to, from + size)), block * size);
}

export function encodePoints({ ids, values }: Numbered): Body {
  return POINTS.pack({ ids, values });
}

export async function readPoints(
  task: Task<unknown>,
  shuffle: string,
  reducer: number,
  dimensions: number,
): Promise<Numbered> {
  return { ...(await readColumns(task, shuffle, POINTS, reducer)), dimensions };
}

/** A shuffle's pieces, one for each block of `blockSize` queries. */
export function encodeFound({ ids, neighbors }: Found, blockSize: number, blocks: number): [number, Body][] {
  const { starts, order } = groupByKey(
    ids.map((id) => id / blockSize),
    blocks,
  );
  return Array.from({ length: blocks }, (_, block) => order.subarray(starts[block], starts[block + 1])).flatMap(
    (chosen, block): [number, Body][] => {
      if (chosen.length === 0) return [];
      const { targets, distances } = selectLists(neighbors, chosen);
      return [[block, FOUND.pack({ ids: pickRows(ids, 1, chosen), targets, distances })]];
    },
  );
}

export function decodeFound(bytes: Uint8Array, k: number): Found {
  const { ids, targets, distances } = FOUND.unpack(bytes);
  return { ids, neighbors: { k, targets, distances } };
}

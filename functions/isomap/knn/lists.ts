/** Neighbour lists in scratch. */

import { concat } from "../../../lib/arrays.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import type { Neighbors } from "../../../lib/isomap/knn/types.ts";
import { packing } from "../../../lib/packed.ts";
import type { Scratch } from "../../runtime/stage.ts";
import type { NeighborLists } from "./state.ts";

const LISTS = packing({ targets: Uint32Array, distances: Float64Array });

const READS_AT_ONCE = 8;

export function saveNeighbors(scratch: Scratch, key: string, block: number, lists: Neighbors): Promise<void> {
  return scratch.write(`${key}/${block}`, LISTS.pack(lists));
}

/** The lists from `from` up to `to`, whichever blocks they lie in. */
export async function loadNeighbors(
  scratch: Scratch,
  lists: NeighborLists,
  from = 0,
  to = lists.count,
): Promise<Neighbors> {
  const { key, k, blockSize } = lists;
  const first = Math.floor(from / blockSize);
  const blocks = Array.from({ length: from < to ? Math.ceil(to / blockSize) - first : 0 }, (_, i) => first + i);
  const parts = await mapConcurrently(blocks, READS_AT_ONCE, async (block) => {
    const { targets, distances } = LISTS.unpack(await scratch.read(`${key}/${block}`));
    const [start, end] = [Math.max(0, from - block * blockSize) * k, (to - block * blockSize) * k];
    return { targets: targets.subarray(start, end), distances: distances.subarray(start, end) };
  });
  return {
    k,
    targets: concat(
      Uint32Array,
      parts.map((part) => part.targets),
    ),
    distances: concat(
      Float64Array,
      parts.map((part) => part.distances),
    ),
  };
}

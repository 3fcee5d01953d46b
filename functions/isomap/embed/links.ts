/** The links of the neighbour graph, as its stages load them. */
import { ranges } from "../../../lib/arrays.ts";
import { linksOf } from "../../../lib/isomap/embed/links.ts";
import type { Edges } from "../../../lib/isomap/graph/types.ts";
import type { Task } from "../../runtime/stage.ts";
import { loadNeighbors } from "../knn/lists.ts";
import type { NeighborLists } from "../knn/state.ts";
import type { IsomapOptions } from "./options.ts";
import { keys, type Mixing } from "./state.ts";

const LINKS_AT_ONCE = 2 ** 20;

/** Runs of whole blocks, so that no block is read twice. */
export function listRanges({ count, blockSize, k }: NeighborLists): { from: number; to: number }[] {
  return ranges(count, blockSize * Math.ceil(LINKS_AT_ONCE / (blockSize * k)));
}

/** With `sizes`, each list is cut to its size. */
export async function loadLinks(
  { scratch }: Task<unknown>,
  lists: NeighborLists,
  sizes?: Uint32Array,
): Promise<Edges[]> {
  const links: Edges[] = [];
  for (const { from, to } of listRanges(lists)) {
    links.push(linksOf(await loadNeighbors(scratch, lists, from, to), from, sizes?.subarray(from, to)));
  }
  return links;
}

export async function loadMixing({ options, scratch }: Task<IsomapOptions>): Promise<Mixing | undefined> {
  return options.method === "entropy" ? scratch.load(keys.mixing) : undefined;
}

/** The links that the points' own lists lack: those among distinct points, and the bridges. */
export async function loadAddedLinks(
  { scratch }: Task<unknown>,
  { hasCopies, needsBridges }: { hasCopies: boolean; needsBridges: boolean },
): Promise<Edges[]> {
  const slots = [...(hasCopies ? [keys.distinctLinks] : []), ...(needsBridges ? [keys.bridges] : [])];
  return Promise.all(slots.map((key) => scratch.load(key)));
}

/** Keeps the best of the lists that each block of queries was sent. */
import { indices } from "../../../../lib/arrays.ts";
import { emptyNeighbors, inMetric, mergeNeighbors } from "../../../../lib/isomap/knn/neighbors.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { readShuffle } from "../../../shared/shuffle.ts";
import { loadAbout } from "../../points/sets.ts";
import { decodeFound } from "../blocks.ts";
import { saveNeighbors } from "../lists.ts";
import { keys, type NeighborLists, type Search } from "../state.ts";

const merge: FanOut<unknown, { search: Search; neighbors: NeighborLists }, number, null, object> = {
  plan: async ({ neighbors }) => indices(Math.ceil(neighbors.count / neighbors.blockSize)),

  async each(block, { search, neighbors }, task) {
    const { key, k, count, blockSize } = neighbors;
    const first = block * blockSize;
    const best = emptyNeighbors(Math.min(blockSize, count - first), k);
    for (const { bytes } of await readShuffle(task, keys.found(key), block)) {
      const found = decodeFound(bytes, k);
      mergeNeighbors(
        best,
        found.neighbors,
        found.ids.map((id) => id - first),
      );
    }
    inMetric(best.distances, (await loadAbout(task.scratch, search.base.set)).space);
    await saveNeighbors(task.scratch, key, block, best);
    return null;
  },

  combine: () => null,

  async gather(_results, { search }, task) {
    task.release(keys.work(search.key));
    return {};
  },
};
export default merge;

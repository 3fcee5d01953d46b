/** Each tet part asks the buckets who owns its corners. */
import { indices } from "../../../lib/arrays.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { type Receipt, sealShuffle } from "../../shared/shuffle.ts";
import { distinctCorners, ownerLookup } from "../join/owners.ts";
import { askBuckets } from "../lookup.ts";
import { loadCatalog, readTetPart } from "../parts.ts";
import { keys } from "../state.ts";

const ask: FanOut<unknown, object, number, Receipt, object> = {
  plan: async (_state, task) => indices((await loadCatalog(task.scratch)).tets.length),

  async each(part, _state, task) {
    const catalog = await loadCatalog(task.scratch);
    const { corners } = await readTetPart(task.scratch, catalog.tets[part]);
    return askBuckets(task, ownerLookup(catalog), part, distinctCorners(corners).ids);
  },

  async gather(receipts, _state, task) {
    const { vertices } = await loadCatalog(task.scratch);
    await sealShuffle(task, keys.ownerAsks, receipts, vertices.length);
    return {};
  },
};
export default ask;

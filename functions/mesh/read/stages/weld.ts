/** Welding's second shuffle: each point that has an equal of lower id tells its own vertex part so. */
import { indices, upperBound } from "../../../../lib/arrays.ts";
import { findWelds } from "../../../../lib/mesh/read/weld.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { type Receipt, readDoubles, sealShuffle, shuffleRecords } from "../../../shared/shuffle.ts";
import type { MeshOptions } from "../../options.ts";
import type { Catalog } from "../../parts.ts";
import { type Reading, readKeys } from "../state.ts";

/** For each vertex part, its first id and the bytes of its welds. */
export interface WeldIndex {
  readonly firstIds: readonly number[];
  readonly sizes: Float64Array;
}

const weld: FanOut<MeshOptions, Reading & { readonly placeBuckets: number }, number, Receipt, object> = {
  plan: async ({ placeBuckets }) => indices(placeBuckets),

  async each(bucket, { partsKey }, task) {
    const records = findWelds(await readDoubles(task, readKeys.byPlace, bucket));
    const firstIds = firstIdsOf(await task.scratch.load(partsKey));
    const reducerOf = new Uint32Array(records.length / 2).map((_, row) => upperBound(firstIds, records[2 * row]) - 1);
    return shuffleRecords(task, readKeys.welds, bucket, { records, width: 2, reducerOf });
  },

  async gather(receipts, { partsKey }, task) {
    const firstIds = firstIdsOf(await task.scratch.load(partsKey));
    const sealed = await sealShuffle(task, readKeys.welds, receipts, firstIds.length);
    await task.scratch.save(readKeys.weldIndex, { firstIds, sizes: sealed.sizes });
    task.release(readKeys.byPlace);
    return {};
  },
};
export default weld;

const firstIdsOf = ({ vertices }: Catalog): number[] => vertices.map(({ firstId }) => firstId);

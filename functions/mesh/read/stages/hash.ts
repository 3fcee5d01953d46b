/** Welding's first shuffle: points go to a bucket by their coordinates, so equal ones meet. */
import { hashPoints, POINT_WIDTH, pointRecords } from "../../../../lib/mesh/read/weld.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { type Receipt, sealShuffle, shuffleRecords } from "../../../shared/shuffle.ts";
import type { MeshOptions } from "../../options.ts";
import { type PartEntry, readVertexPart } from "../../parts.ts";
import { type Reading, readKeys } from "../state.ts";

interface Item extends PartEntry {
  readonly number: number;
  readonly buckets: number;
}

const hash: FanOut<MeshOptions, Reading, Item, Receipt, { readonly placeBuckets: number }> = {
  async plan({ partsKey }, { scratch }) {
    const { vertices } = await scratch.load(partsKey);
    return vertices.map(({ key, rows }, number) => ({ key, rows, number, buckets: vertices.length }));
  },

  async each(item, _state, task) {
    const records = pointRecords(await readVertexPart(task.scratch, item));
    const reducerOf = hashPoints(records, item.buckets);
    return shuffleRecords(task, readKeys.byPlace, item.number, { records, width: POINT_WIDTH, reducerOf });
  },

  async gather(receipts, _state, task) {
    const placeBuckets = receipts.length;
    await sealShuffle(task, readKeys.byPlace, receipts, placeBuckets);
    return { placeBuckets };
  },
};
export default hash;

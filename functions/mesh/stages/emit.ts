/** Reads a slice of the tet table, and starts one shuffle for each relation, keyed by simplex. */
import { ranges } from "../../../lib/arrays.ts";
import { partitioner, type RecordShape, recordsOf, shapeOf } from "../../../lib/mesh/relations/global.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { type Receipt, sealShuffle, shuffleRecords } from "../../shared/shuffle.ts";
import { routeOf } from "../global/routes.ts";
import { loadTable } from "../join/load.ts";
import { type MeshOptions, wantedBy } from "../options.ts";
import { dimensionsOf } from "../results.ts";
import { hasFeatures, JOINED_RELATIONS, sliceSizeOf } from "../sizes.ts";
import { keys, type MeshState, type TetTable } from "../state.ts";
import { addOutcomes, type Outcome } from "../tally.ts";

interface Slice {
  readonly mapper: number;
  readonly partition: number;
  readonly from: number;
  readonly to: number;
}

const emit: FanOut<MeshOptions, MeshState & TetTable, Slice, Outcome, object> = {
  async plan(_state, task) {
    const sizes = await task.scratch.load(keys.tableSizes);
    const most = sliceSizeOf(task.options, task.memoryBytes);
    return sizes
      .flatMap((size, partition) => {
        const slices = Math.max(1, Math.round(size / most));
        return ranges(size, Math.ceil(size / slices)).map((range) => ({ partition, ...range }));
      })
      .map((slice, mapper) => ({ mapper, ...slice }));
  },

  async each({ mapper, partition, from, to }, { shares }, task) {
    const table = await loadTable(task.scratch, partition);
    const reducersOf = partitioner(table);
    const receipts: Record<string, Receipt[]> = {};
    const send = async (name: string, shape: RecordShape, ways: number): Promise<void> => {
      const records = recordsOf(table, from, to, shape);
      const reducerOf = reducersOf(records, shape.width, shape.key, ways);
      receipts[name] = [await shuffleRecords(task, name, mapper, { records, width: shape.width, reducerOf })];
    };
    for (const relation of wantedBy(task.options).relations) {
      await send(keys.keyedBy(relation), routeOf(relation, task.options).shape, shares);
    }
    // These are keyed by vertex, and all go to its owner so that the three meet.
    for (const relation of hasFeatures(task.options) ? JOINED_RELATIONS : []) {
      await send(keys.joinedFrom(relation), shapeOf(...dimensionsOf(relation), false), 1);
    }
    return { counts: {}, receipts };
  },

  async gather(outcomes, { reducers, partitions }, task) {
    for (const [name, receipts] of Object.entries(addOutcomes(outcomes).receipts)) {
      await sealShuffle(task, name, receipts, name.startsWith(keys.joined) ? partitions : reducers);
    }
    return {};
  },
};
export default emit;

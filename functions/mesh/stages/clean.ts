/** Makes the table of cleaned tets from which the global strategies start. */
import { indices } from "../../../lib/arrays.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { closePartitions, openPartition } from "../census.ts";
import { saveTable } from "../join/load.ts";
import type { MeshOptions } from "../options.ts";
import { REDUCERS_AT_ONCE, sliceSizeOf } from "../sizes.ts";
import { keys, type MeshState, type TetTable } from "../state.ts";
import { addOutcomes, type Outcome, saveTally } from "../tally.ts";

const clean: FanOut<MeshOptions, MeshState, number, Outcome, TetTable & { tallies: number }> = {
  concurrency: REDUCERS_AT_ONCE,

  plan: async ({ partitions }) => indices(partitions),

  async each(index, state, task) {
    const { sweep, census } = await openPartition(index, state, task);
    sweep.star.sweep(census.visitors);
    return { ...(await census.finish()), sizes: [await saveTable(task.scratch, sweep.partition)] };
  },

  combine: addOutcomes,

  async gather(outcomes, state, task) {
    const total = addOutcomes(outcomes);
    closePartitions(total, state, task);
    await task.scratch.save(keys.tableSizes, total.sizes);
    const shares = Math.ceil(Math.max(...total.sizes) / sliceSizeOf(task.options, task.memoryBytes));
    return { ...(await saveTally(task.scratch, state, total)), shares, reducers: shares * state.partitions };
  },
};
export default clean;

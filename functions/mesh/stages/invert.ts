/** The symmetric strategy's second shuffle: gathers the turned rows by their first simplex, and writes them. */

import { groupRecords } from "../../../lib/mesh/relations/global.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { readDoubles } from "../../shared/shuffle.ts";
import { TableWriter } from "../../shared/tables.ts";
import { invertedRelations, type Share, sharesOf } from "../global/routes.ts";
import type { MeshOptions } from "../options.ts";
import { dimensionsOf } from "../results.ts";
import { REDUCERS_AT_ONCE } from "../sizes.ts";
import { keys, type MeshState, type TetTable } from "../state.ts";
import { relationTable } from "../tables.ts";
import { addOutcomes, type Outcome, saveTally } from "../tally.ts";

const invert: FanOut<MeshOptions, MeshState & TetTable, Share, Outcome, { tallies: number }> = {
  writesOutput: true,
  concurrency: REDUCERS_AT_ONCE,

  plan: async ({ reducers }, task) => sharesOf(invertedRelations(task.options), reducers),

  async each({ relation, reducer }, _state, task) {
    const rows = await readDoubles(task, keys.invertedTo(relation), reducer);
    const writer = new TableWriter(task.out, [reducer], rows.length);
    const buffer = writer.buffer(relationTable(relation));
    const { order } = groupRecords(rows, buffer.width, dimensionsOf(relation)[0] + 1);
    await writer.fill(order.length, (from, to) => {
      for (let i = from; i < to; i++) buffer.push(rows, order[i] * buffer.width);
    });
    return { counts: await writer.close() };
  },

  combine: addOutcomes,

  async gather(outcomes, state, task) {
    task.release(keys.inverted);
    return saveTally(task.scratch, state, addOutcomes(outcomes));
  },
};
export default invert;

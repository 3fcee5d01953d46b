/** Gathers all that surrounds each key simplex, and writes the relation or, if it is the opposite one, shuffles it again. */

import { Growable, viewAs } from "../../../lib/arrays.ts";
import { distinctRecords, KeyedRelation, partitioner } from "../../../lib/mesh/relations/global.ts";
import { RelationRows } from "../../../lib/mesh/relations/relation-rows.ts";
import { RowBuffer } from "../../../lib/row-buffer.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import { readShuffle, sealShuffle, shuffleRecords } from "../../shared/shuffle.ts";
import { TableWriter } from "../../shared/tables.ts";
import { routeOf, type Share, sharesOf } from "../global/routes.ts";
import { loadTable } from "../join/load.ts";
import { type MeshOptions, wantedBy } from "../options.ts";
import { LOWER_PARTITION_SIZE, REDUCERS_AT_ONCE } from "../sizes.ts";
import { keys, type MeshState, type TetTable } from "../state.ts";
import { relationTable } from "../tables.ts";
import { addOutcomes, type Outcome, saveTally } from "../tally.ts";

const group: FanOut<MeshOptions, MeshState & TetTable, Share, Outcome, { tallies: number }> = {
  writesOutput: true,
  concurrency: REDUCERS_AT_ONCE,

  plan: async ({ reducers }, task) => sharesOf(wantedBy(task.options).relations, reducers),

  async each(share, { shares }, task) {
    const { from, to, shape, inverts } = routeOf(share.relation, task.options);
    const pieces = await readShuffle(task, keys.keyedBy(share.relation), share.reducer);
    const bytes = pieces.reduce((sum, piece) => sum + piece.bytes.length, 0);
    task.requireMemory(4 * bytes, `Grouping ${share.relation}`, LOWER_PARTITION_SIZE);
    const records = distinctRecords(
      pieces.map((piece) => viewAs(Float64Array, piece.bytes)),
      shape,
    );
    if (inverts) return turnAround(share, records, shares, task);
    const writer = new TableWriter(task.out, [share.reducer], 4 * records.length);
    const rows = new RelationRows(from, to, writer.buffer(relationTable(share.relation)));
    const keyed = new KeyedRelation(records, shape, rows);
    await writer.fill(keyed.keyCount, (first, end) => keyed.addRows(first, end));
    return { counts: await writer.close() };
  },

  async gather(outcomes, state, task) {
    const total = addOutcomes(outcomes);
    for (const [name, receipts] of Object.entries(total.receipts)) {
      await sealShuffle(task, name, receipts, state.reducers);
    }
    task.release(keys.keyed);
    return saveTally(task.scratch, state, total);
  },
};
export default group;

/** Builds the rows of the opposite relation, swaps their sides, and keys them by the new first one. */
async function turnAround(
  { relation, reducer }: Share,
  records: Float64Array,
  shares: number,
  task: Task<MeshOptions>,
): Promise<Outcome> {
  const { from, to, shape } = routeOf(relation, task.options);
  const width = Object.keys(relationTable(relation).types).length;
  const swapped = new Growable(Float64Array);
  const buffer = new RowBuffer(width, 4096, (columns) => {
    const both = from + to + 2;
    const order = [...columns.slice(from + 1, both), ...columns.slice(0, from + 1), ...columns.slice(both)];
    const data = swapped.reserve(width * order[0].length);
    for (let i = 0; i < order[0].length; i++) for (let k = 0; k < width; k++) data[swapped.length++] = order[k][i];
  });
  const keyed = new KeyedRelation(records, shape, new RelationRows(from, to, buffer));
  keyed.addRows(0, keyed.keyCount);
  buffer.flush();
  const [name, rows] = [keys.invertedTo(relation), swapped.view()];
  // Every vertex of a row neighbours the old key's first, and so is in that one's partition.
  const reducersOf = partitioner(await loadTable(task.scratch, Math.floor(reducer / shares)));
  const reducerOf = reducersOf(rows, width, to + 1, shares);
  const receipt = await shuffleRecords(task, name, reducer, { records: rows, width, reducerOf });
  return { counts: {}, receipts: { [name]: [receipt] } };
}

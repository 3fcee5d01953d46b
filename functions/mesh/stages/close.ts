/** With every path closed: writes the Morse boundary and the basins, and makes the leaves of both trees. */

import { indices } from "../../../lib/arrays.ts";
import { CELL, homeOf, namesOfTerms, selectRows } from "../../../lib/mesh/trace/chains.ts";
import { addMorseRows, type Basins, basinsOf, criticalRows, type LocalEnds } from "../../../lib/mesh/trace/closed.ts";
import { HALO, UNUSED } from "../../../lib/mesh/trace/slopes.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import { sealShuffle, shuffleRecords } from "../../shared/shuffle.ts";
import { TableWriter } from "../../shared/tables.ts";
import { saveComplex } from "../complexes.ts";
import type { MeshOptions } from "../options.ts";
import { closeLeaves } from "../regions/start.ts";
import { VERTICES } from "../regions/tree.ts";
import { keys, type MeshState } from "../state.ts";
import { tables } from "../tables.ts";
import { addOutcomes, type Outcome, saveTally } from "../tally.ts";
import { loadChains, tracedIn } from "../trace/rounds.ts";

const close: FanOut<MeshOptions, MeshState, number, Outcome, { tallies: number }> = {
  writesOutput: true,

  plan: async ({ lanes }) => indices(lanes),

  async each(lane, { round, isSplit, partitions }, task) {
    const partition = lane % partitions;
    const { morse, persistence, basins, features } = tracedIn(lane >= partitions, task.options);
    const chains = await loadChains(task.scratch, round, lane);
    const { ends, points } = await task.scratch.load(keys.remains(lane));
    const boundaries = criticalRows(chains);
    const writer = new TableWriter(task.out, [partition], chains.terms.length + (ends?.ids.length ?? 0));
    if (morse) {
      const rows = writer.buffer(tables.morse);
      await writer.fill(boundaries.heads.length, (from, to) => addMorseRows(boundaries, rows, from, to));
    }
    if (ends && basins) await writeBasins(partition, basinsOf(lane, chains, ends), ends, writer, task);
    const outcomes: Outcome[] = [{ counts: await writer.close() }];
    if (ends && features) {
      await task.scratch.write(keys.leafVertices(partition), VERTICES.pack(ends));
      outcomes.push(await closeLeaves(lane, partitions, chains, task));
    }
    if (!persistence) return addOutcomes(outcomes);

    // The cells that only the other rows name are left behind.
    const isBare = boundaries.heads.length === chains.heads.length && !isSplit;
    const leaf = isBare ? boundaries : selectRows(boundaries, boundaries.heads.keys());
    const users = new Int32Array(2 * leaf.heads.length).fill(partition);
    const size = await saveComplex(task.scratch, 0, partition, { chains: leaf, points, users });
    const { names, homes } = namesOfTerms(leaf, (cell) => homeOf(leaf, cell) !== partition);
    const uses = { records: names, width: CELL.keyWidth, reducerOf: homes };
    const receipts = { [keys.uses]: [await shuffleRecords(task, keys.uses, partition, uses)] };
    return addOutcomes([...outcomes, { counts: {}, sizes: [size], receipts }]);
  },

  async gather(outcomes, state, task) {
    const total = addOutcomes(outcomes);
    task.release(keys.round(state.round), keys.allRemains);
    if (state.reduces) await task.scratch.save(keys.complexSizes(0), total.sizes);
    for (const [name, receipts] of Object.entries(total.receipts))
      await sealShuffle(task, name, receipts, state.partitions);
    return saveTally(task.scratch, state, total);
  },
};
export default close;

async function writeBasins(
  partition: number,
  basins: Basins,
  ends: LocalEnds,
  writer: TableWriter,
  task: Task<MeshOptions>,
): Promise<void> {
  if (task.options.paraview) await task.scratch.save(keys.basins(partition), basins);
  const rows = writer.buffer(tables.basins);
  const { data, stride } = rows;
  await writer.fill(ends.ids.length, (from, to) => {
    for (let vertex = from; vertex < to; vertex++) {
      if (ends.roles[vertex] === UNUSED || ends.roles[vertex] === HALO) continue;
      const at = rows.next();
      data[at] = ends.ids[vertex];
      data[at + stride] = basins.minimum[vertex];
      data[at + 2 * stride] = basins.maximum[vertex];
    }
  });
}

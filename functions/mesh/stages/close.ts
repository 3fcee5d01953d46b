/** With every path closed: writes the Morse boundary and the basins, and makes the leaves of the persistence tree. */

import { indices } from "../../../lib/arrays.ts";
import { CELL, homeOf, namesOfTerms, selectRows } from "../../../lib/mesh/trace/chains.ts";
import { addMorseRows, type Basins, basinsOf, criticalRows, type LocalEnds } from "../../../lib/mesh/trace/closed.ts";
import { HALO, UNUSED } from "../../../lib/mesh/trace/slopes.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import { sealShuffle, shuffleRecords } from "../../shared/shuffle.ts";
import { TableWriter } from "../../shared/tables.ts";
import { saveComplex } from "../complexes.ts";
import type { MeshOptions } from "../options.ts";
import { keys, type MeshState } from "../state.ts";
import { tables } from "../tables.ts";
import { addOutcomes, type Outcome, saveTally } from "../tally.ts";
import { loadChains, tracedIn } from "../trace/rounds.ts";

const close: FanOut<MeshOptions, MeshState, number, Outcome, { tallies: number }> = {
  writesOutput: true,

  plan: async ({ lanes }) => indices(lanes),

  async each(lane, { round, isSplit, partitions }, task) {
    const partition = lane % partitions;
    const { morse, persistence } = tracedIn(lane >= partitions, task.options);
    const chains = await loadChains(task.scratch, round, lane);
    const { ends, points } = await task.scratch.load(keys.remains(lane));
    const boundaries = criticalRows(chains);
    const writer = new TableWriter(task.out, [partition], chains.terms.length + (ends?.ids.length ?? 0));
    if (morse) {
      const rows = writer.buffer(tables.morse);
      await writer.fill(boundaries.heads.length, (from, to) => addMorseRows(boundaries, rows, from, to));
    }
    if (ends) await writeBasins(partition, basinsOf(lane, chains, ends), ends, writer, task);
    const counts = await writer.close();
    if (!persistence) return { counts };

    // The cells that only the other rows name are left behind.
    const isBare = boundaries.heads.length === chains.heads.length && !isSplit;
    const leaf = isBare ? boundaries : selectRows(boundaries, boundaries.heads.keys());
    const users = new Int32Array(2 * leaf.heads.length).fill(partition);
    const size = await saveComplex(task.scratch, 0, partition, { chains: leaf, points, users });
    const { names, homes } = namesOfTerms(leaf, (cell) => homeOf(leaf, cell) !== partition);
    const uses = { records: names, width: CELL.keyWidth, reducerOf: homes };
    return {
      counts,
      sizes: [size],
      receipts: { [keys.uses]: [await shuffleRecords(task, keys.uses, partition, uses)] },
    };
  },

  async gather(outcomes, state, task) {
    const total = addOutcomes(outcomes);
    task.release(keys.round(state.round), keys.allRemains);
    const tallies = await saveTally(task.scratch, state, total);
    if (!state.reduces) return tallies;
    await task.scratch.save(keys.complexSizes(0), total.sizes);
    await sealShuffle(task, keys.uses, total.receipts[keys.uses], state.partitions);
    return tallies;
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

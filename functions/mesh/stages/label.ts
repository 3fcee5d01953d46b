/** Writes each vertex's regions, and sends the partition's part of each region's sums to the owner of its extremum. */
import { bytesOf, concat, indices } from "../../../lib/arrays.ts";
import { type Labelled, labelLeaf, SHARE_WIDTH, SIGNS } from "../../../lib/mesh/regions/extrema.ts";
import { HALO, UNUSED } from "../../../lib/mesh/trace/slopes.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { sealShuffle, shuffleRecords } from "../../shared/shuffle.ts";
import { TableWriter } from "../../shared/tables.ts";
import type { MeshOptions } from "../options.ts";
import { loadFates, mergeLeaf, VERTICES } from "../regions/tree.ts";
import { keys, type MeshState } from "../state.ts";
import { tables } from "../tables.ts";
import { addOutcomes, type Outcome, saveTally } from "../tally.ts";

const label: FanOut<MeshOptions, MeshState, number, Outcome, { tallies: number }> = {
  writesOutput: true,

  plan: async ({ partitions }) => indices(partitions),

  async each(partition, state, task) {
    const { scratch, options } = task;
    const kinds: Labelled[] = [];
    for (const kind of SIGNS.keys()) {
      const branch = { kind, node: partition };
      const { merges, leaf } = await mergeLeaf(branch, task);
      const fates = merges.fates(await loadFates(scratch, branch, state));
      kinds.push(labelLeaf(partition, kind, leaf, fates));
    }
    const [minima, maxima] = kinds;
    await scratch.write(keys.extrema(partition), [bytesOf(minima.extrema), bytesOf(maxima.extrema)]);
    if (options.paraview) {
      await scratch.save(keys.regions(partition), { minimum_region: minima.regions, maximum_region: maxima.regions });
    }
    const { ids, roles } = VERTICES.unpack(await scratch.read(keys.leafVertices(partition)));
    const writer = new TableWriter(task.out, [partition], ids.length);
    const rows = writer.buffer(tables.segments);
    const { data, stride } = rows;
    await writer.fill(ids.length, (from, to) => {
      for (let vertex = from; vertex < to; vertex++) {
        if (roles[vertex] === UNUSED || roles[vertex] === HALO) continue;
        const at = rows.next();
        data[at] = ids[vertex];
        data[at + stride] = minima.regions[vertex];
        data[at + 2 * stride] = maxima.regions[vertex];
      }
    });
    const receipt = await shuffleRecords(task, keys.shares, partition, {
      records: concat(Float64Array, [minima.shares, maxima.shares]),
      width: SHARE_WIDTH,
      reducerOf: concat(Uint32Array, [minima.homes, maxima.homes]),
    });
    return { counts: await writer.close(), receipts: { [keys.shares]: [receipt] } };
  },

  async gather(outcomes, state, task) {
    const total = addOutcomes(outcomes);
    await sealShuffle(task, keys.shares, total.receipts[keys.shares], state.partitions);
    task.release(keys.height(0));
    return saveTally(task.scratch, state, total);
  },
};
export default label;

/** Sums the regions of each partition's kept extrema, and writes the features. */
import { indices, pickColumn, viewAs } from "../../../lib/arrays.ts";
import { encodeFeaturePiece, featureIndex } from "../../../lib/mesh/paraview.ts";
import { EXTREMUM, SIGNS, sumShares } from "../../../lib/mesh/regions/extrema.ts";
import { leadingExtrema } from "../../../lib/mesh/sketch/ranking.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { readDoubles } from "../../shared/shuffle.ts";
import { TableWriter } from "../../shared/tables.ts";
import type { MeshOptions } from "../options.ts";
import { pieceKey, writeIndex } from "../pieces.ts";
import { keys, type MeshState } from "../state.ts";
import { tables } from "../tables.ts";
import { addOutcomes, numberedCounts, type Outcome, occurrences, saveTally } from "../tally.ts";

const rank: FanOut<MeshOptions, MeshState, number, Outcome, { tallies: number }> = {
  writesOutput: true,

  plan: async ({ partitions }) => indices(partitions),

  async each(partition, _state, task) {
    const extrema = viewAs(Float64Array, await task.scratch.read(keys.extrema(partition)));
    sumShares(extrema, await readDoubles(task, keys.shares, partition));
    const kinds = Uint8Array.from(pickColumn(extrema, EXTREMUM.width, EXTREMUM.kind));
    const writer = new TableWriter(task.out, [partition], kinds.length);
    const rows = writer.buffer(tables.features);
    await writer.fill(kinds.length, (from, to) => {
      for (let row = from; row < to; row++) rows.push(extrema, EXTREMUM.width * row);
    });
    if (task.options.paraview && kinds.length > 0) {
      await task.out.write(pieceKey("features", partition), encodeFeaturePiece(extrema));
    }
    return {
      counts: { ...(await writer.close()), ...numberedCounts("features", occurrences(kinds, SIGNS.length)) },
      sketches: [{ features: leadingExtrema(extrema) }],
      sizes: [kinds.length],
    };
  },

  combine: addOutcomes,

  async gather(outcomes, state, task) {
    const total = addOutcomes(outcomes);
    if (task.options.paraview) await writeIndex(task.out, "features", total.sizes, featureIndex);
    task.release(keys.allRegions);
    return saveTally(task.scratch, state, total);
  },
};
export default rank;

/** Keys every point of a window. */

import { Growable } from "../../../lib/arrays.ts";
import type { Fitter } from "../../../lib/fit/fitter.ts";
import { CLAIM } from "../../../lib/fit/groups.ts";
import { KEY, KeyIndex, momentsKey, shardsOf } from "../../../lib/fit/keys.ts";
import { COLUMN, FITTED, ROW } from "../../../lib/fit/rows.ts";
import type { Samples } from "../../../lib/fit/samples.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { type Receipt, sealShuffle, shuffleRecords } from "../../shared/shuffle.ts";
import { type Grouped, groupKeys, layOut } from "../groups/layout.ts";
import type { FitOptions } from "../options.ts";
import { READERS_AT_ONCE } from "../sizes.ts";
import type { State } from "../state.ts";
import { withPoints } from "../tools.ts";
import type { Partition } from "../windows.ts";

const group: FanOut<FitOptions, State, Partition, Receipt, object> = {
  concurrency: READERS_AT_ONCE,

  plan: async (state, task) => layOut(state, task).partitions,

  async each(partition, state, task) {
    const grouped = await withPoints(partition, state, task, (samples, fitter) =>
      groupPoints(samples, fitter, partition.start, task.options),
    );
    await task.scratch.save(groupKeys.grouped(state.window, partition.index), grouped);
    return shuffleRecords(task, groupKeys.claims(state.window), partition.index, {
      records: grouped.claims,
      width: CLAIM,
      reducerOf: shardsOf(grouped.claims, CLAIM, layOut(state, task).shards),
    });
  },

  async gather(receipts, state, task) {
    await sealShuffle(task, groupKeys.claims(state.window), receipts, layOut(state, task).shards);
    return {};
  },
};
export default group;

function groupPoints(samples: Samples, fitter: Fitter, start: number, { groupBy }: FitOptions): Grouped {
  const { rows, keys } =
    groupBy === "samples" ? { rows: undefined, keys: fitter.keysOf(samples) } : momentKeys(samples, fitter);
  const firsts = new Int32Array(samples.points).fill(-1);
  const index = new KeyIndex(keys, KEY);
  const claims = new Growable(Float64Array);
  for (let point = 0; point < samples.points; point++) {
    if (rows && rows[point * ROW + COLUMN.status] !== FITTED) continue;
    firsts[point] = index.add(point);
    if (firsts[point] !== point) continue;
    for (let word = 0; word < KEY; word++) claims.push(keys[point * KEY + word]);
    claims.push(start + point);
  }
  return { rows, firsts, claims: claims.view().slice() };
}

function momentKeys(samples: Samples, fitter: Fitter): { rows: Float64Array; keys: Float64Array } {
  const { row } = fitter;
  const rows = new Float64Array(samples.points * ROW);
  const keys = new Float64Array(samples.points * KEY);
  fitter.forEach(samples, (point) => {
    fitter.describe();
    rows.set(row, point * ROW);
    keys.set(momentsKey(row[COLUMN.mean], row[COLUMN.sd]), point * KEY);
  });
  return { rows, keys };
}

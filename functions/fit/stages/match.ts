/** Finds the leader of each key in a shard: in the table of earlier windows, or else the first to claim it. */

import { bytesOf, concat, Growable, indices, viewAs } from "../../../lib/arrays.ts";
import { AWAITS, CLAIM, ENTRY, NOTICE, REUSES } from "../../../lib/fit/groups.ts";
import { KEY, KeyIndex } from "../../../lib/fit/keys.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import { type Receipt, readDoubles, sealShuffle } from "../../shared/shuffle.ts";
import { groupKeys, layOut } from "../groups/layout.ts";
import { reuses } from "../methods.ts";
import type { FitOptions } from "../options.ts";
import { sendToPoints } from "../records.ts";
import type { State } from "../state.ts";

const match: FanOut<FitOptions, State, number, Receipt, object> = {
  plan: async (state, task) => indices(layOut(state, task).shards),

  async each(shard, state, task) {
    const { window } = state;
    const { partitions, isReused } = layOut(state, task);
    const table = reuses(task.options) && window > 0 ? await readTable(window, shard, task) : new Float64Array();
    if (isReused && window > 0) await task.scratch.write(groupKeys.table(window + 1, shard), bytesOf(table));
    const records = notices(await readDoubles(task, groupKeys.claims(window), shard), table);
    return sendToPoints(task, groupKeys.notices(window), shard, { records, width: NOTICE, partitions });
  },

  async gather(receipts, state, task) {
    const { window } = state;
    if (reuses(task.options) && window > 0) task.release(groupKeys.reusable(window));
    await sealShuffle(task, groupKeys.notices(window), receipts, layOut(state, task).partitions.length);
    return {};
  },
};
export default match;

async function readTable(window: number, shard: number, task: Task<unknown>): Promise<Float64Array> {
  const older = window > 1 ? viewAs(Float64Array, await task.scratch.read(groupKeys.table(window, shard))) : [];
  return concat(Float64Array, [older, await readDoubles(task, groupKeys.entries(window), shard)]);
}

/** Claims arrive in the order of their points. */
function notices(claims: Float64Array, table: Float64Array): Float64Array {
  const claimed = new KeyIndex(claims, CLAIM);
  const leaders = new Uint32Array(claims.length / CLAIM).map((_, claim) => claimed.add(claim));
  const entryOf = new Int32Array(leaders.length).fill(-1);
  for (let at = 0; at < table.length; at += ENTRY) {
    const leader = claimed.find(table, at);
    if (leader >= 0) entryOf[leader] = at;
  }
  const records = new Growable(Float64Array);
  const notify = (point: number, what: number, fit: ArrayLike<number> = []): void => {
    const data = records.reserve(NOTICE);
    data[records.length] = point;
    data[records.length + 1] = what;
    data.set(fit, records.length + 2);
    records.length += NOTICE;
  };
  for (let claim = 0; claim < leaders.length; claim++) {
    const point = claims[claim * CLAIM + KEY];
    const entry = entryOf[leaders[claim]];
    if (entry >= 0) notify(point, REUSES, table.subarray(entry + KEY, entry + ENTRY));
    if (entry >= 0 || leaders[claim] === claim) continue;
    notify(point, AWAITS);
    notify(claims[leaders[claim] * CLAIM + KEY], point);
  }
  return records.view();
}

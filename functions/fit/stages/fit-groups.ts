/** Fits the leaders of a window's groups, and sends their fits to whoever follows them. */

import { findExemplars } from "../../../lib/fit/exemplars.ts";
import type { RowOf } from "../../../lib/fit/groups.ts";
import { DELIVERY, deliveries, ENTRY, entries, leadingClaims } from "../../../lib/fit/groups.ts";
import { KEY, shardsOf } from "../../../lib/fit/keys.ts";
import { ROW } from "../../../lib/fit/rows.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { type Receipt, readDoubles, sealShuffle, shuffleRecords } from "../../shared/shuffle.ts";
import { groupKeys, layOut } from "../groups/layout.ts";
import type { FitOptions } from "../options.ts";
import { combineProgress, type Progress } from "../progress.ts";
import { sendToPoints } from "../records.ts";
import { READERS_AT_ONCE } from "../sizes.ts";
import { NO_COPIES, type State } from "../state.ts";
import { fitPoint, loadTree, withPoints } from "../tools.ts";
import type { Partition } from "../windows.ts";

interface Sent {
  readonly progress: Progress;
  readonly deliveries: readonly Receipt[];
  readonly entries: readonly Receipt[];
}

const fitGroups: FanOut<FitOptions, State, Partition, Sent, object> = {
  concurrency: READERS_AT_ONCE,

  plan: async (state, task) => layOut(state, task).partitions,

  async each({ index, start }, state, task) {
    const { window } = state;
    const { partitions, shards, isReused } = layOut(state, task);
    const grouped = await task.scratch.load(groupKeys.grouped(window, index));
    const { firsts, claims, rows = new Float64Array(firsts.length * ROW) } = grouped;
    const notices = await readDoubles(task, groupKeys.notices(window), index);
    const rowOf: RowOf = (point) => rows.subarray((point - start) * ROW, (point - start + 1) * ROW);
    const leading = leadingClaims(claims, notices, rowOf);
    const leaders = Float64Array.from(leading, (at) => claims[at + KEY]);

    const tree = await loadTree(state, task);
    let representatives = 0;
    const exemplars = await withPoints(leaders, state, task, (samples, fitter) => {
      fitter.forEach(samples, (i) => {
        if (fitter.describe()) {
          fitPoint(fitter, tree, task.options.maxError);
          representatives++;
        }
        rows.set(fitter.row, (leaders[i] - start) * ROW);
      });
      return findExemplars(fitter, samples, rows, start, leaders);
    });
    await task.scratch.save(groupKeys.fitted(window, index), { rows, firsts, leaders });

    const delivered = { records: deliveries(notices, rowOf), width: DELIVERY, partitions };
    const records = entries(claims, isReused ? leading : [], rowOf);
    const entered = { records, width: ENTRY, reducerOf: shardsOf(records, ENTRY, shards) };
    return {
      progress: { representatives, copies: NO_COPIES, exemplars },
      deliveries: [await sendToPoints(task, groupKeys.deliveries(window), index, delivered)],
      entries: [await shuffleRecords(task, groupKeys.entries(window + 1), index, entered)],
    };
  },

  combine,

  async gather(results, state, task) {
    const { window } = state;
    const { partitions, shards, isReused } = layOut(state, task);
    const sent = combine(results);
    await task.scratch.save(groupKeys.progress(window), sent.progress);
    await sealShuffle(task, groupKeys.deliveries(window), sent.deliveries, partitions.length);
    if (isReused) await sealShuffle(task, groupKeys.entries(window + 1), sent.entries, shards);
    return {};
  },
};
export default fitGroups;

function combine(results: readonly Sent[]): Sent {
  return {
    progress: combineProgress(results.map((sent) => sent.progress)),
    deliveries: results.flatMap((sent) => sent.deliveries),
    entries: results.flatMap((sent) => sent.entries),
  };
}

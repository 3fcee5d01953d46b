/** For k-means: reads every point, and sends the mean and sd of the fittable ones to their slice's task. */

import { COLUMN } from "../../../lib/fit/rows.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { type Receipt, sealShuffle, shuffleRecords } from "../../shared/shuffle.ts";
import type { SurveyOptions } from "../options.ts";
import { READERS_AT_ONCE } from "../sizes.ts";
import type { State } from "../state.ts";
import { CLUSTER_BYTES, layOut, MOMENTS, surveyKeys } from "../survey/layout.ts";
import { withPoints } from "../tools.ts";
import type { Partition } from "../windows.ts";

const measure: FanOut<SurveyOptions, State, Partition, Receipt, object> = {
  concurrency: READERS_AT_ONCE,

  async plan({ ensemble }, task) {
    const { partitions, slicing } = layOut(ensemble, task);
    const what = `Clustering a slice of ${slicing.pointsOfSlice} points`;
    task.requireMemory(CLUSTER_BYTES * slicing.pointsOfSlice, what, "Use --sampler random, or another --slice-dim.");
    return partitions;
  },

  async each(partition, state, task) {
    const { slicing, slicesPerTask } = layOut(state.ensemble, task);
    const points = partition.end - partition.start;
    const records = new Float64Array(points * MOMENTS);
    const reducerOf = new Uint32Array(points);
    let count = 0;
    await withPoints(partition, state, task, (samples, fitter) => {
      fitter.forEach(samples, (i) => {
        if (!fitter.describe()) return;
        const point = partition.start + i;
        records.set([point, fitter.row[COLUMN.mean], fitter.row[COLUMN.sd]], count * MOMENTS);
        reducerOf[count++] = Math.floor(slicing.sliceOf(point) / slicesPerTask);
      });
    });
    const sent = { records, width: MOMENTS, reducerOf: reducerOf.subarray(0, count) };
    return shuffleRecords(task, surveyKeys.moments, partition.index, sent);
  },

  async gather(receipts, { ensemble }, task) {
    await sealShuffle(task, surveyKeys.moments, receipts, layOut(ensemble, task).clusterTasks);
    return {};
  },
};
export default measure;

/** Clusters each slice on mean and sd, and sends the points chosen back to their partitions. */
import { groupByKey, indices } from "../../../lib/arrays.ts";
import { cluster as kMeans } from "../../../lib/fit/kmeans.ts";
import { Random } from "../../../lib/random.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { type Receipt, readDoubles, sealShuffle } from "../../shared/shuffle.ts";
import type { SurveyOptions } from "../options.ts";
import { sendToPoints } from "../records.ts";
import type { State } from "../state.ts";
import { CHOICE, layOut, MOMENTS, surveyKeys } from "../survey/layout.ts";

const cluster: FanOut<SurveyOptions, State, number, Receipt, object> = {
  plan: async ({ ensemble }, task) => indices(layOut(ensemble, task).clusterTasks),

  async each(index, { ensemble }, task) {
    const { slicing, slicesPerTask, partitions } = layOut(ensemble, task);
    const { rate, seed } = task.options;
    const first = index * slicesPerTask;
    const moments = await readDoubles(task, surveyKeys.moments, index);
    const slices = new Uint32Array(moments.length / MOMENTS).map(
      (_, i) => slicing.sliceOf(moments[i * MOMENTS]) - first,
    );
    const { starts, order } = groupByKey(slices, slicesPerTask);
    const choices: number[] = [];
    for (let slice = 0; slice < slicesPerTask; slice++) {
      const members = order.subarray(starts[slice], starts[slice + 1]);
      if (members.length === 0) continue;
      const xy = new Float64Array(2 * members.length).map((_, i) => moments[members[i >> 1] * MOMENTS + 1 + (i & 1)]);
      for (const { point, size } of kMeans(xy, slicing.quota(rate), new Random(seed, first + slice))) {
        choices.push(moments[members[point] * MOMENTS], size);
      }
    }
    return sendToPoints(task, surveyKeys.choices, index, {
      records: Float64Array.from(choices),
      width: CHOICE,
      partitions,
    });
  },

  async gather(receipts, { ensemble }, task) {
    task.release(surveyKeys.moments);
    await sealShuffle(task, surveyKeys.choices, receipts, layOut(ensemble, task).partitions.length);
    return {};
  },
};
export default cluster;

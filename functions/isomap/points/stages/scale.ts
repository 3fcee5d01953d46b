/** Finds each column's mean and deviation, for `--scale standard`. */
import { ranges } from "../../../../lib/arrays.ts";
import { joinMoments, type Moments, momentsOf, scalingOf } from "../../../../lib/isomap/points/space.ts";
import type { Space } from "../../../../lib/isomap/points/types.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import type { PointOptions } from "../options.ts";
import { loadPoints } from "../sets.ts";
import { SCALE_VALUES } from "../sizes.ts";
import { keys, type PointSet } from "../state.ts";

const scale: FanOut<PointOptions, { read: PointSet }, { from: number; to: number }, Moments, object> = {
  plan: async ({ read }) => ranges(read.points, Math.ceil(SCALE_VALUES / read.dimensions)),

  each: async ({ from, to }, { read }, task) => momentsOf(await loadPoints(task.scratch, read, from, to)),

  combine: (moments) => moments.reduce(joinMoments),

  async gather(moments, { read }, task) {
    const space: Space = {
      metric: task.options.metric ?? "euclidean",
      scaling: scalingOf(moments.reduce(joinMoments)),
    };
    await task.scratch.save(keys.space(read.key), space);
    return {};
  },
};
export default scale;

/** Adds the small faces among those that span leaves. */

import { concat } from "../../../lib/arrays.ts";
import { smallFaces } from "../../../lib/polygonize/slivers.ts";
import type { FanOut } from "../../runtime/stage.ts";
import type { PolygonizeOptions } from "../options.ts";
import { planRuns, type Run, spanningFaces } from "../settled.ts";
import { closingKeys, type Generated, keys } from "../state.ts";

const span: FanOut<PolygonizeOptions, Generated, Run, Float64Array, object> = {
  plan: planRuns,

  each: async (run, state, task) => smallFaces(await spanningFaces(run, state, task), task.options.minArea ?? 0),

  async gather(results, state, task) {
    const ofLeaves = await task.scratch.load(keys.small("weigh"));
    await task.scratch.save(keys.small("span"), concat(Float64Array, [ofLeaves, ...results]));
    task.release(closingKeys.stretches(state.layout));
    return {};
  },
};
export default span;

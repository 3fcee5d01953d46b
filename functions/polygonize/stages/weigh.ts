/** For `--min-area`, each region lists the small faces that its leaves closed, and sends on the stretches of others. */

import { concat } from "../../../lib/arrays.ts";
import { sendStretches } from "../../../lib/polygonize/assemble.ts";
import { smallFaces } from "../../../lib/polygonize/slivers.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { type Receipt, shuffleColumns } from "../../shared/shuffle.ts";
import { STRETCHES } from "../exchange.ts";
import type { PolygonizeOptions } from "../options.ts";
import { leafFaces, listRegions, loadSettled, sealStretches } from "../settled.ts";
import { closingKeys, type Generated, keys } from "../state.ts";

const weigh: FanOut<PolygonizeOptions, Generated, number, { small: Float64Array; receipt: Receipt }, object> = {
  plan: listRegions,

  async each(index, state, task) {
    const region = await loadSettled(index, state, task);
    const stretches = sendStretches(region.settled);
    return {
      small: smallFaces(leafFaces(region, state), task.options.minArea ?? 0),
      receipt: await shuffleColumns(task, closingKeys.stretches(state.layout), index, STRETCHES, stretches),
    };
  },

  async gather(results, state, task) {
    await sealStretches(
      results.map(({ receipt }) => receipt),
      state,
      task,
    );
    await task.scratch.save(
      keys.small("weigh"),
      concat(
        Float64Array,
        results.map(({ small }) => small),
      ),
    );
    return {};
  },
};
export default weigh;

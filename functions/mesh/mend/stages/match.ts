/** Counts the points that have a copy. If most do, each cell or patch has its own, and all are welded. */
import { indices } from "../../../../lib/arrays.ts";
import { countCopies } from "../../../../lib/mesh/mend/places.ts";
import { INSIDE } from "../../../../lib/mesh/mend/slabs.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { type Reading, readKeys } from "../../read/state.ts";
import { openSlab } from "../slabs.ts";

const match: FanOut<
  unknown,
  Reading,
  number,
  { readonly copies: number; readonly onSkin: number },
  Pick<Reading, "weldsAll">
> = {
  plan: async (_state, { scratch }) => indices((await scratch.load(readKeys.slabs)).length),

  async each(slab, _state, task) {
    const { skin, places, owns } = await openSlab(slab, task, false);
    const { pieces } = await task.scratch.load(readKeys.work);
    const onSkin = places.filter((_, point) => skin.shortest[point] < INSIDE && owns([point])).length;
    return { copies: countCopies(skin, places, pieces, (point) => owns([point])), onSkin };
  },

  async gather(results, { pointsRead, leftOutNodes }) {
    const total = (figure: "copies" | "onSkin"): number => results.reduce((sum, result) => sum + result[figure], 0);
    return { weldsAll: 2 * total("copies") > Math.max(total("onSkin"), pointsRead - leftOutNodes) };
  },
};
export default match;

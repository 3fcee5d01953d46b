/** Each region lists the borders of small faces. One task then decides which faces merge. */

import { concat } from "../../../lib/arrays.ts";
import { facesOnLeft } from "../../../lib/polygonize/dcel.ts";
import { BORDER, bordersOfSmall, groupFaces } from "../../../lib/polygonize/slivers.ts";
import type { FanOut } from "../../runtime/stage.ts";
import type { PolygonizeOptions } from "../options.ts";
import { listRegions, loadSettled } from "../settled.ts";
import { BYTES } from "../sizes.ts";
import { type Generated, keys, type Mended } from "../state.ts";

const group: FanOut<PolygonizeOptions, Generated, number, Float64Array, Pick<Mended, "mergedFaces">> = {
  plan: listRegions,

  async each(index, state, task) {
    const { settled, offsets } = await loadSettled(index, state, task);
    const small = await task.scratch.load(keys.small("span"));
    return bordersOfSmall(settled.graph, facesOnLeft(settled, offsets), small, state.measure);
  },

  async gather(results, _state, task) {
    const edges = results.reduce((sum, borders) => sum + borders.length / BORDER.width, 0);
    const what = `Merging small faces along ${edges} edges`;
    task.requireMemory(edges * BYTES.smallBorder, what, "Lower --min-area or raise --task-memory.");
    const small = await task.scratch.load(keys.small("span"));
    // The borders are in the order of their edges' ids, so their lengths add up alike under any partitioning.
    const groups = groupFaces(concat(Float64Array, results), small, task.options.minArea ?? 0);
    await task.scratch.save(keys.groups, groups);
    return { mergedFaces: groups.faces.filter((face, i) => face !== groups.leaders[i]).length };
  },
};
export default group;

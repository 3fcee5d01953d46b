/** Sorts a long table's readings into an array of point and time, a range of points in each task. */
import { bytesOf, indices, viewAs } from "../../../lib/arrays.ts";
import { Pivot } from "../../../lib/fit/read/long-table.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { tableKeys } from "../read/formats/table.ts";

const pivotTables: FanOut<unknown, object, number, null, object> = {
  async plan(_state, task) {
    const { axes, pointsPerTask } = await task.scratch.load(tableKeys.pivot);
    return indices(Math.ceil(axes.keys.length / pointsPerTask));
  },

  async each(part, _state, { scratch }) {
    const { axes, extents, pointsPerTask } = await scratch.load(tableKeys.pivot);
    const from = part * pointsPerTask;
    const to = Math.min(axes.keys.length, from + pointsPerTask);
    const pivot = new Pivot(axes, from, to);
    for (const [piece, [least, greatest]] of extents.entries()) {
      if (least >= to || greatest < from) continue;
      const [places, readings] = await Promise.all([
        scratch.load(tableKeys.places(piece)),
        scratch.read(tableKeys.readings(piece)),
      ]);
      pivot.add(places.file, viewAs(Float64Array, readings), places);
    }
    await scratch.write(tableKeys.part(0, part), bytesOf(pivot.values));
    return null;
  },

  combine: () => null,

  async gather(_results, _state, task) {
    task.release(tableKeys.work);
    return {};
  },
};
export default pivotTables;

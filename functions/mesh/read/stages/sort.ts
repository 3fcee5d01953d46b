/** Makes one vertex part of each range of ids, and gives it the values that came by tag. */
import { indices } from "../../../../lib/arrays.ts";
import { assignValues, sortVertices, verticesIn } from "../../../../lib/mesh/read/vertices.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { readDoubles } from "../../../shared/shuffle.ts";
import type { MeshOptions } from "../../options.ts";
import { type VertexEntry, writeVertexPart } from "../../parts.ts";
import { type Reading, readKeys, saveParts } from "../state.ts";
import type { Dealt } from "./deal.ts";

const sort: FanOut<MeshOptions, Reading & Dealt, number, VertexEntry | null, Pick<Reading, "partsKey">> = {
  plan: async ({ idRanges }) => indices(idRanges),

  async each(range, { vertexFile, hasTaggedValues }, task) {
    const part = sortVertices(vertexFile, verticesIn(await readDoubles(task, readKeys.byId, range)));
    if (part.values.length === 0) return null;
    if (hasTaggedValues) {
      assignValues(
        part.ids as Float64Array,
        part.values.fill(Number.NaN),
        await readDoubles(task, readKeys.values, range),
      );
    }
    return writeVertexPart(task.scratch, `sorted/${range}`, part);
  },

  async gather(entries, state, task) {
    const { cells } = await task.scratch.load(state.partsKey);
    task.release(readKeys.byId, readKeys.values);
    return saveParts("sort", { vertices: entries.filter((entry) => entry !== null), cells }, task);
  },
};
export default sort;

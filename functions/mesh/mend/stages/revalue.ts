/** Gives each vertex the mean of its copies or, for cell data, of its cells. */
import { concat, groupByKey, indices, pickColumn } from "../../../../lib/arrays.ts";
import { Locator } from "../../../../lib/mesh/locator.ts";
import { meanOf, WELD_WIDTH } from "../../../../lib/mesh/mend/places.ts";
import { interleave } from "../../../../lib/mesh/read/vertices.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { readDoubles } from "../../../shared/shuffle.ts";
import { readVertexPart, type VertexEntry, writeVertexPart } from "../../parts.ts";
import { type Reading, readKeys, saveParts } from "../../read/state.ts";

const revalue: FanOut<unknown, Reading, number, VertexEntry, Pick<Reading, "partsKey">> = {
  plan: async ({ partsKey }, { scratch }) => indices((await scratch.load(partsKey)).vertices.length),

  async each(number, state, task) {
    const entry = (await task.scratch.load(state.partsKey)).vertices[number];
    const { ids, points, values } = await readVertexPart(task.scratch, entry);
    const pairs = state.isCellField
      ? await readDoubles(task, readKeys.samples, number)
      : await weldedValues(number, state, task);
    const rows = new Locator(ids, entry.rows).locate(pickColumn(pairs, 2, 0));
    if (state.isCellField) {
      const { starts, order } = groupByKey(
        rows.map((row) => row + 1),
        entry.rows + 1,
      );
      const samples = new Float64Array(order).map((pair) => pairs[2 * pair + 1]);
      for (let row = 0; row < entry.rows; row++)
        values[row] = meanOf(samples.subarray(starts[row + 1], starts[row + 2]));
    } else for (const [pair, row] of rows.entries()) if (row >= 0) values[row] = pairs[2 * pair + 1];
    return writeVertexPart(task.scratch, `revalued/${number}`, { ids, points, values });
  },

  async gather(vertices, { partsKey }, task) {
    const parts = await task.scratch.load(partsKey);
    task.release(readKeys.samples);
    return saveParts("revalue", { ...parts, vertices }, task);
  },
};
export default revalue;

/** Pairs of an id and its value. Those of the seams come last, and so count. */
async function weldedValues(
  part: number,
  { hasWelds, hasAmendments }: Reading,
  task: Task<unknown>,
): Promise<Float64Array> {
  const welds = hasWelds ? await readDoubles(task, readKeys.welds, part) : new Float64Array(0);
  const first = interleave([pickColumn(welds, WELD_WIDTH, 0), pickColumn(welds, WELD_WIDTH, 2)]);
  const seams = hasAmendments ? [...(await task.scratch.load(readKeys.amendments)).welds.values()].flat() : [];
  return concat(Float64Array, [first, seams]);
}

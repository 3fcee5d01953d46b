/** Reads the cells of a mesh whose points are welded: corners get their new ids, and then solids are split. */
import { groupByKey, upperBound } from "../../../../lib/arrays.ts";
import { IdTable } from "../../../../lib/mesh/id-table.ts";
import type { Ids } from "../../../../lib/mesh/parts.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { readDoubles } from "../../../shared/shuffle.ts";
import { readAhead } from "../../../shared/small-files.ts";
import type { MeshOptions } from "../../options.ts";
import { type CellsRead, readCellUnit, sumCells } from "../read-cells.ts";
import { handOn, type Reading, readKeys } from "../state.ts";
import { type CellUnit, inputsOf } from "../work.ts";
import type { WeldIndex } from "./weld.ts";

const split: FanOut<MeshOptions, Reading, CellUnit, CellsRead, Reading> = {
  plan: async (_state, { scratch }) => (await scratch.load(readKeys.work)).cells,

  async each(unit, state, task) {
    const weld = welder(await task.scratch.load(readKeys.weldIndex), task);
    return readCellUnit(unit, state, await readAhead(task, inputsOf(unit)), weld);
  },

  async gather(results, state, task) {
    const { vertices } = await task.scratch.load(state.partsKey);
    const { tets, ignoredCells } = sumCells(results, state);
    return handOn("split", { ...state, ignoredCells, needsWeld: false }, { vertices, tets }, task);
  },
};
export default split;

/** A vertex part's welds: pairs of an id and its new one, which the table numbers. */
interface Welds {
  readonly table: IdTable;
  readonly pairs: Float64Array;
}

/** Fetches the welds of only the vertex parts that cells name. A piece's cells name one or two. */
function welder({ firstIds, sizes }: WeldIndex, task: Task<MeshOptions>): (corners: Ids) => Promise<void> {
  const kept = new Map<number, Welds>();
  let keptBytes = 0;
  const weldsOf = async (part: number): Promise<Welds> => {
    const pairs = await readDoubles(task, readKeys.welds, part);
    const table = new IdTable(pairs.length / 2);
    for (let at = 0; at < pairs.length; at += 2) table.add(pairs[at]);
    keptBytes += 3 * pairs.byteLength;
    if (keptBytes < task.memoryBytes / 4) kept.set(part, { table, pairs });
    return { table, pairs };
  };
  return async (corners) => {
    const parts = new Uint32Array(corners.length).map((_, at) => Math.max(0, upperBound(firstIds, corners[at]) - 1));
    const { starts, order } = groupByKey(parts, firstIds.length);
    for (let part = 0; part < firstIds.length; part++) {
      if (sizes[part] === 0 || starts[part] === starts[part + 1]) continue;
      const { table, pairs } = kept.get(part) ?? (await weldsOf(part));
      for (const at of order.subarray(starts[part], starts[part + 1])) {
        const found = table.find(corners[at]);
        if (found >= 0) corners[at] = pairs[2 * found + 1];
      }
    }
  };
}

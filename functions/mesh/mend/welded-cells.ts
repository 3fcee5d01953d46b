/** A cell part with the ids that welding has given its corners. */
import { groupByKey, pickColumn } from "../../../lib/arrays.ts";
import type { Cells } from "../../../lib/mesh/cells/cells.ts";
import type { Refiner } from "../../../lib/mesh/cells/split.ts";
import { IdTable } from "../../../lib/mesh/id-table.ts";
import { WELD_WIDTH } from "../../../lib/mesh/mend/places.ts";
import { refinerFor } from "../../../lib/mesh/mend/refine.ts";
import type { Ids } from "../../../lib/mesh/parts.ts";
import type { Task } from "../../runtime/stage.ts";
import { readDoubles } from "../../shared/shuffle.ts";
import { bucketsOf } from "../lookup.ts";
import { readCellPart } from "../read/cell-parts.ts";
import { type Parts, type Reading, readKeys } from "../read/state.ts";

export async function readWeldedCells(
  number: number,
  state: Reading,
  task: Task<unknown>,
): Promise<{ cells: Cells; refine?: Refiner }> {
  const parts = await task.scratch.load(state.partsKey);
  const cells = await readCellPart(parts.cells[number], task);
  const amendments = state.hasAmendments ? await task.scratch.load(readKeys.amendments) : undefined;
  const { corners, samples } = cells;
  const sampled = pickColumn(samples, 2, 0);
  for (const ids of [corners, sampled]) {
    if (state.hasWelds) await applyFirstWelds(ids, parts, task);
    if (amendments?.welds.size)
      for (let at = 0; at < ids.length; at++) ids[at] = amendments.welds.get(ids[at])?.[0] ?? ids[at];
  }
  for (const [row, id] of sampled.entries()) samples[2 * row] = id;
  return { cells, refine: amendments && refinerFor(amendments, corners) };
}

/** Fetches the welds of only the vertex parts that the ids lie in. A piece's cells name one or two. */
async function applyFirstWelds(ids: Ids, { vertices }: Parts, task: Task<unknown>): Promise<void> {
  const sizes = await task.scratch.load(readKeys.weldSizes);
  const { starts, order } = groupByKey(bucketsOf(ids, vertices), vertices.length);
  for (let part = 0; part < vertices.length; part++) {
    if (sizes[part] === 0 || starts[part] === starts[part + 1]) continue;
    const welds = await readDoubles(task, readKeys.welds, part);
    const table = new IdTable(welds.length / WELD_WIDTH);
    for (let at = 0; at < welds.length; at += WELD_WIDTH) table.add(welds[at]);
    for (const at of order.subarray(starts[part], starts[part + 1])) {
      const found = table.find(ids[at]);
      if (found >= 0) ids[at] = welds[WELD_WIDTH * found + 1];
    }
  }
}

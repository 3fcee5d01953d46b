/** With the welded ids, each cell part sends its cell data to the vertices, and tells which centres it needs. */
import { indices, pickColumn } from "../../../../lib/arrays.ts";
import { InputError } from "../../../../lib/errors.ts";
import { CellCursor, keyOf, type Ring } from "../../../../lib/mesh/cells/cells.ts";
import { cageAt } from "../../../../lib/mesh/cells/split.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { type Receipt, sealShuffle, shuffleRecords } from "../../../shared/shuffle.ts";
import { bucketsOf } from "../../lookup.ts";
import { type Reading, readKeys } from "../../read/state.ts";
import { readWeldedCells } from "../welded-cells.ts";

interface Counted {
  readonly receipt: Receipt;
  readonly cells: number;
  readonly faces: readonly Ring[];
}

const count: FanOut<unknown, Reading, number, Counted, Pick<Reading, "addedVertices">> = {
  plan: async ({ partsKey }, { scratch }) => indices((await scratch.load(partsKey)).cells.length),

  async each(number, state, task) {
    const { cells, refine } = await readWeldedCells(number, state, task);
    const { vertices } = await task.scratch.load(state.partsKey);
    const reducerOf = bucketsOf(pickColumn(cells.samples, 2, 0), vertices);
    const receipt = await shuffleRecords(task, readKeys.samples, number, {
      records: cells.samples,
      width: 2,
      reducerOf,
    });
    const faces: Ring[] = [];
    let caged = 0;
    for (const cursor = new CellCursor(cells); cursor.next(); ) {
      const cage = cageAt(cursor, refine);
      if (cage) caged++;
      if (cage) faces.push(...cage.centred);
    }
    return { receipt, cells: caged, faces };
  },

  async gather(results, { partsKey, vertexFile }, task) {
    const { vertices } = await task.scratch.load(partsKey);
    await sealShuffle(
      task,
      readKeys.samples,
      results.map(({ receipt }) => receipt),
      vertices.length,
    );
    const distinct = new Map(results.flatMap(({ faces }) => faces).map((ring) => [keyOf(ring), ring]));
    const faces = [...distinct.keys()].sort().map((key) => distinct.get(key) as Ring);
    const firstFaceId = vertices[vertices.length - 1].lastId + 1;
    const firstIds = [firstFaceId + faces.length];
    for (const [number, { cells }] of results.entries()) firstIds.push(firstIds[number] + cells);
    const addedVertices = firstIds[results.length] - firstFaceId;
    if (addedVertices > 0 && !Number.isSafeInteger(firstIds[results.length]))
      throw new InputError(
        vertexFile,
        "leaves no ids below 2^53 for the vertices that must be added. Number its vertices anew.",
      );
    await task.scratch.save(readKeys.added, { firstFaceId, faces, firstIds });
    return { addedVertices };
  },
};
export default count;

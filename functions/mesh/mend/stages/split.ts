/** Splits the cells into tets, with their welded ids and added centres, and closes the catalog. */
import { keyOf, type Ring } from "../../../../lib/mesh/cells/cells.ts";
import { splitCells } from "../../../../lib/mesh/cells/split.ts";
import { TETS_PER_VOXEL, voxelsOf } from "../../../../lib/mesh/grid/blocks.ts";
import { IdTable } from "../../../../lib/mesh/id-table.ts";
import { meanOf } from "../../../../lib/mesh/mend/places.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { UNPACKED_TEXT } from "../../../shared/text.ts";
import type { MeshOptions } from "../../options.ts";
import { type Catalog, type PartTotals, partKeys, sealParts, type VertexEntry, writeVertexPart } from "../../parts.ts";
import { writeTets } from "../../read/cell-parts.ts";
import { type Reading, readKeys } from "../../read/state.ts";
import { writesCells } from "../../sizes.ts";
import { fetchVertices } from "../fetch.ts";
import { readWeldedCells } from "../welded-cells.ts";

/** A cell part, or else what belongs to none: the centres of faces, and flat tets. */
type Item = number | "between";

const NO_CELL = -1;
const changesTets = ({ hasWelds, hasAmendments }: Reading): boolean => hasWelds || hasAmendments;

const split: FanOut<MeshOptions, Reading, Item, Catalog, PartTotals> = {
  async plan(state, { scratch }) {
    const { cells } = await scratch.load(state.partsKey);
    const parts = cells.flatMap(({ stored }, number) => (stored || changesTets(state) ? number : []));
    return state.hasAmendments ? [...parts, "between"] : parts;
  },

  async each(item, state, task) {
    const added = state.needsCount
      ? await task.scratch.load(readKeys.added)
      : { firstFaceId: 0, faces: [], firstIds: [] };
    if (item === "between") {
      const corners = Float64Array.from((await task.scratch.load(readKeys.amendments)).flatTets.flat());
      const tets = await writeTets(item, { corners, cells: new Float64Array(corners.length / 4).fill(NO_CELL) }, task);
      return { tets, vertices: await writeCentres(added.faces, added.firstFaceId, state, task) };
    }
    const { cells, refine } = await readWeldedCells(item, state, task);
    const faceIds = new Map(added.faces.map((ring, face) => [keyOf(ring), added.firstFaceId + face]));
    const firstId = added.firstIds[item] ?? 0;
    const { around, ...part } = splitCells(cells, { refine, firstId, faceIds });
    const tets = await writeTets(`split-${item}`, writesCells(task.options) ? part : { ...part, cells: 0 }, task);
    return { tets, vertices: await writeCentres(around, firstId, state, task) };
  },

  async gather(results, state, task) {
    const { vertices, cells } = await task.scratch.load(state.partsKey);
    const unchanged = changesTets(state) ? [] : cells.flatMap(({ key, rows, stored }) => (stored ? [] : { key, rows }));
    task.release(readKeys.all, UNPACKED_TEXT);
    const totals = await sealParts(task.scratch, {
      vertices: [...vertices, ...results.flatMap((result) => result.vertices)],
      tets: [...unchanged, ...results.flatMap((result) => result.tets)],
    });
    if (!state.isGrid) return totals;
    return { ...totals, tetRows: TETS_PER_VOXEL * voxelsOf((await task.scratch.load(partKeys.grid)).size) };
  },
};
export default split;

/** Each has the mean place and value of the corners round it. */
async function writeCentres(
  around: readonly Ring[],
  firstId: number,
  state: Reading,
  task: Task<unknown>,
): Promise<VertexEntry[]> {
  if (around.length === 0) return [];
  const table = new IdTable();
  const rows = around.map((ring) => ring.map((id) => table.add(id)));
  const corners = await fetchVertices(table.ids(), state, task);
  const [points, values] = [new Float64Array(3 * rows.length), new Float64Array(rows.length)];
  for (const [centre, own] of rows.entries()) {
    for (let axis = 0; axis < 3; axis++)
      points[3 * centre + axis] = meanOf(new Float64Array(own).map((row) => corners.points[3 * row + axis]));
    values[centre] = meanOf(new Float64Array(own).map((row) => corners.values[row]));
  }
  return [await writeVertexPart(task.scratch, `added/${firstId}`, { ids: firstId, points, values })];
}

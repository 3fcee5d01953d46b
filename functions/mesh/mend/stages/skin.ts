/** Each cell part finds the faces that have no twin in it, and sends them to where a twin from another part would go. */
import { indices, pickColumn } from "../../../../lib/arrays.ts";
import { uniteBounds } from "../../../../lib/bounds.ts";
import { FACE_WIDTH, skinOf } from "../../../../lib/mesh/mend/skin.ts";
import { POINT_WIDTH } from "../../../../lib/mesh/mend/slabs.ts";
import { mix } from "../../../../lib/random.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { type Receipt, sealShuffle, shuffleRecords } from "../../../shared/shuffle.ts";
import { bucketsOf } from "../../lookup.ts";
import type { MeshOptions } from "../../options.ts";
import { readCellPart } from "../../read/cell-parts.ts";
import { type Parts, type Reading, readKeys } from "../../read/state.ts";
import { slabBytes } from "../slabs.ts";

export interface Skinned {
  /** Whether points that are not on the skin may have copies too, as where pieces overlap. */
  readonly meetsInside: boolean;
}

const BINS = { perSlab: 64, most: 4096 };

/** A vertex part's faces are shared among enough reducers for the worst case, in which no face has met its twin. */
function sharesOf({ vertices, cells }: Parts, { options, memoryBytes }: Task<MeshOptions>): number {
  const bytes = cells.reduce((sum, { corners }) => sum + 8 * FACE_WIDTH * corners, 0);
  return Math.ceil(bytes / vertices.length / slabBytes(options, memoryBytes));
}

const skin: FanOut<MeshOptions, Reading, number, Receipt, Skinned> = {
  plan: async ({ partsKey }, { scratch }) => indices((await scratch.load(partsKey)).cells.length),

  async each(number, { partsKey }, task) {
    const parts = await task.scratch.load(partsKey);
    const records = skinOf(await readCellPart(parts.cells[number], task), number * 2 ** 32);
    const shares = sharesOf(parts, task);
    const lowest = pickColumn(records, FACE_WIDTH, 0);
    // Runs of ids stay together, so that few points are sent on by two reducers.
    const reducerOf = bucketsOf(lowest, parts.vertices).map(
      (part, face) => part * shares + (mix(Math.floor(lowest[face] / 1024)) % shares),
    );
    return shuffleRecords(task, readKeys.faces, number, { records, width: FACE_WIDTH, reducerOf });
  },

  async gather(receipts, { partsKey, pointsRead }, task) {
    const parts = await task.scratch.load(partsKey);
    const { sizes } = await sealShuffle(task, readKeys.faces, receipts, parts.vertices.length * sharesOf(parts, task));
    await task.scratch.save(readKeys.faceSizes, sizes);
    const meetsInside = task.options.weld === true || (await task.scratch.load(readKeys.work)).pieces.length > 1;
    const bytes = 3 * sizes.reduce((sum, size) => sum + size, 0) + (meetsInside ? 8 * POINT_WIDTH * pointsRead : 0);
    const slabs = Math.ceil(bytes / slabBytes(task.options, task.memoryBytes));
    const bins = slabs <= 1 ? 1 : Math.min(BINS.most, BINS.perSlab * slabs);
    await task.scratch.save(readKeys.binning, {
      bins,
      bounds: parts.vertices.map(({ bounds }) => bounds).reduce(uniteBounds),
    });
    return { meetsInside };
  },
};
export default skin;

/** Faces that meet their twin go. The others get their corners' coordinates, and both are sent on by place. */
import { indices } from "../../../../lib/arrays.ts";
import { cancelTwins, FACE_WIDTH } from "../../../../lib/mesh/mend/skin.ts";
import {
  binFaces,
  binner,
  cornersOf,
  cutSlabs,
  INSIDE,
  POINT_WIDTH,
  pointRecords,
  shortestEdges,
} from "../../../../lib/mesh/mend/slabs.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { type Receipt, sealShuffle, shuffleRecords } from "../../../shared/shuffle.ts";
import type { MeshOptions } from "../../options.ts";
import { readVertexPart } from "../../parts.ts";
import { type Reading, readKeys } from "../../read/state.ts";
import { fetchVertices } from "../fetch.ts";
import { readRecords, slabBytes, WORK_PER_SKIN_BYTE } from "../slabs.ts";
import type { Skinned } from "./skin.ts";

/** A run of the reducers of `skin`, or else a vertex part all of whose points may meet another's. */
type Item = { readonly mapper: number } & ({ readonly from: number; readonly to: number } | { readonly part: number });

interface Located {
  readonly points: Receipt;
  readonly faces?: Receipt;
  readonly reach?: Uint32Array;
  readonly onSkin: number;
}

const locate: FanOut<
  MeshOptions,
  Reading & Skinned,
  Item,
  Located,
  Pick<Reading, "hasSkin" | "mayBeCopies" | "weldsAll">
> = {
  async plan({ partsKey, meetsInside }, task) {
    const sizes = await task.scratch.load(readKeys.faceSizes);
    const runs = cutSlabs(sizes, new Uint32Array(sizes.length), slabBytes(task.options, task.memoryBytes));
    const parts = indices(meetsInside ? (await task.scratch.load(partsKey)).vertices.length : 0);
    return [...runs.map(({ from, to }) => ({ from, to })), ...parts.map((part) => ({ part }))].map((item, mapper) => ({
      ...item,
      mapper,
    }));
  },

  async each(item, state, task) {
    const binning = await task.scratch.load(readKeys.binning);
    const binOf = binner(binning);
    const send = async (records: Float64Array): Promise<[Receipt, Uint32Array]> => {
      const reducerOf = new Uint32Array(records.length / POINT_WIDTH).map((_, row) =>
        binOf(records, POINT_WIDTH * row + 1),
      );
      return [
        await shuffleRecords(task, readKeys.skinPoints, item.mapper, { records, width: POINT_WIDTH, reducerOf }),
        reducerOf,
      ];
    };
    if ("part" in item) {
      const part = await readVertexPart(task.scratch, (await task.scratch.load(state.partsKey)).vertices[item.part]);
      return { points: (await send(pointRecords(part, () => INSIDE)))[0], onSkin: 0 };
    }
    const records = cancelTwins(await readRecords(task, readKeys.faces, item.from, item.to));
    const { ids, corners } = cornersOf(records);
    const vertices = await fetchVertices(ids, state, task);
    const shortest = shortestEdges(corners, vertices.points);
    const [points, pointBins] = await send(pointRecords(vertices, (row) => shortest[row]));
    const { faceBins, reach } = binFaces(corners, pointBins, binning.bins);
    const faces = await shuffleRecords(task, readKeys.skinFaces, item.mapper, {
      records,
      width: FACE_WIDTH,
      reducerOf: faceBins,
    });
    return { points, faces, reach, onSkin: ids.length };
  },

  async gather(results, { pointsRead, meetsInside, leftOutNodes }, task) {
    const { bins } = await task.scratch.load(readKeys.binning);
    const points = await sealShuffle(
      task,
      readKeys.skinPoints,
      results.map((result) => result.points),
      bins,
    );
    const faces = await sealShuffle(
      task,
      readKeys.skinFaces,
      results.flatMap((result) => result.faces ?? []),
      bins,
    );
    const sizes = points.sizes.map((size, bin) => size + faces.sizes[bin]);
    const reach = new Uint32Array(bins).map((_, bin) =>
      results.reduce((most, result) => Math.max(most, result.reach?.[bin] ?? 0), 0),
    );
    const slabs = cutSlabs(sizes, reach, slabBytes(task.options, task.memoryBytes));
    const most = Math.max(
      ...slabs.map(({ readFrom, readTo }) => sizes.subarray(readFrom, readTo).reduce((sum, size) => sum + size, 0)),
    );
    task.requireMemory(
      WORK_PER_SKIN_BYTE * most,
      "Looking for seams",
      "Raise --task-memory, or give --no-weld if the mesh needs no joining.",
    );
    await task.scratch.save(readKeys.slabs, slabs);
    task.release(readKeys.faces);
    const onSkin = results.reduce((sum, result) => sum + result.onSkin, 0);
    const weldsAll = task.options.weld === true;
    return {
      hasSkin: onSkin > 0 || meetsInside,
      weldsAll,
      mayBeCopies: !weldsAll && 2 * onSkin > pointsRead - leftOutNodes,
    };
  },
};
export default locate;

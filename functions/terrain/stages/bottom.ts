/** Builds each block's whole subtree from the pixels under it, and leaves the top tile's remnant for `level`. */
import { indices } from "../../../lib/arrays.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { reaches } from "../../../lib/terrain/surface/footprint.ts";
import { branchAt, sampledBox } from "../../../lib/terrain/tree.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { readAhead } from "../../shared/small-files.ts";
import { addHarvests, buildBranch, formatOf } from "../build-tiles.ts";
import type { TerrainOptions } from "../options.ts";
import { WRITERS_AT_ONCE } from "../sizes.ts";
import { surfaceOf } from "../sources.ts";
import { type Harvest, keys, type Progress, type Survey } from "../state.ts";

const bottom: FanOut<TerrainOptions, Survey, number, Harvest, Progress> = {
  writesOutput: true,
  concurrency: WRITERS_AT_ONCE,

  plan: async ({ partitions }) => indices(partitions),

  async each(index, survey, task) {
    const { blocks, rasters, geoids } = await task.scratch.load(keys.partition(index));
    const format = await formatOf(survey, task.options);
    const boxes = blocks.map(({ tile }) => sampledBox(format.tiling, tile));
    const near = rasters.filter(({ reach, reading }) => !reading.text && boxes.some((box) => reaches(reach, box)));
    const surface = await surfaceOf(
      rasters,
      geoids,
      format.side,
      await readAhead(
        task,
        near.map(({ file }) => file),
      ),
    );
    const harvests = await mapConcurrently(blocks, 1, ({ tile, isNoted }) => {
      const branch = branchAt(format.tiling, tile, rasters, isNoted);
      return buildBranch(tile, format, survey, task, (builder) => builder.subtree(branch, surface));
    });
    return addHarvests(harvests);
  },

  combine: addHarvests,

  async gather(harvests, { parentZoom }, task) {
    const doneZoom = parentZoom + 1;
    await task.scratch.save(keys.harvest(doneZoom), addHarvests([await task.scratch.load(keys.kept), ...harvests]));
    task.release(keys.partitions, keys.allValues, keys.kept);
    return { doneZoom, moreLevels: doneZoom > task.options.minZoom };
  },
};
export default bottom;

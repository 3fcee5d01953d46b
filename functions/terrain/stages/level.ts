/** One turn of the loop: builds a level's tiles above the blocks from their children's remnants. */
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { childrenOf } from "../../../lib/terrain/tile.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { addHarvests, buildBranch, formatOf } from "../build-tiles.ts";
import type { TerrainOptions } from "../options.ts";
import { CONCURRENCY, inBatches, parentsPerTask, WRITERS_AT_ONCE } from "../sizes.ts";
import { type Harvest, keys, type Parent, type Progress, type Survey } from "../state.ts";

const level: FanOut<TerrainOptions, Survey & Progress, readonly Parent[], Harvest, Progress> = {
  writesOutput: true,
  concurrency: WRITERS_AT_ONCE,

  async plan({ doneZoom, partitionSize }, task) {
    return inBatches(await task.scratch.load(keys.parents(doneZoom - 1)), parentsPerTask(partitionSize));
  },

  async each(parents, survey, task) {
    const format = await formatOf(survey, task.options);
    const harvests = await mapConcurrently(parents, CONCURRENCY / 4, async ({ tile, signatures }) => {
      const children = await mapConcurrently(childrenOf(tile), 4, (child) => task.scratch.load(keys.branch(child)));
      return buildBranch(tile, format, survey, task, (builder) => builder.parent(tile, children, signatures));
    });
    return addHarvests(harvests);
  },

  combine: addHarvests,

  async gather(harvests, { doneZoom }, task) {
    const zoom = doneZoom - 1;
    await task.scratch.save(
      keys.harvest(zoom),
      addHarvests([await task.scratch.load(keys.harvest(doneZoom)), ...harvests]),
    );
    task.release(keys.branches(doneZoom), keys.harvest(doneZoom), keys.parents(zoom));
    return { doneZoom: zoom, moreLevels: zoom > task.options.minZoom };
  },
};
export default level;

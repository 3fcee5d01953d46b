/** One turn of the loop: builds a level's tiles above the blocks from their children's remnants. */
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { addUp, type Tally } from "../../../lib/terrain/tally.ts";
import { childrenOf, type Tile } from "../../../lib/terrain/tile.ts";
import type { FanOut } from "../../runtime/stage.ts";
import type { TerrainOptions } from "../options.ts";
import { CONCURRENCY, inBatches, parentsPerTask, WRITERS_AT_ONCE } from "../sizes.ts";
import { keys, type Progress, type Survey } from "../state.ts";
import { writeTiles } from "../write-tiles.ts";

const level: FanOut<TerrainOptions, Survey & Progress, readonly Tile[], Tally, Progress> = {
  writesOutput: true,
  concurrency: WRITERS_AT_ONCE,

  async plan({ doneZoom, partitionSize }, task) {
    return inBatches(await task.scratch.load(keys.parents(doneZoom - 1)), parentsPerTask(partitionSize));
  },

  each: (parents, { bottomZoom }, task) =>
    writeTiles(task, bottomZoom, (builder) =>
      mapConcurrently(parents, CONCURRENCY / 4, async (tile) => {
        const children = await mapConcurrently(childrenOf(tile), 4, (child) => task.scratch.load(keys.remnant(child)));
        const remnant = await builder.parent(tile, children);
        if (tile[0] > task.options.minZoom) await task.scratch.save(keys.remnant(tile), remnant);
      }),
    ),

  combine: (tallies) => addUp(tallies.flat()),

  async gather(tallies, { doneZoom }, task) {
    const zoom = doneZoom - 1;
    const before = await task.scratch.load(keys.tally(doneZoom));
    await task.scratch.save(keys.tally(zoom), addUp([...before, ...tallies.flat()]));
    task.release(keys.remnants(doneZoom), keys.tally(doneZoom), keys.parents(zoom));
    return { doneZoom: zoom, moreLevels: zoom > task.options.minZoom };
  },
};
export default level;

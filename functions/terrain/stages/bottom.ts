/** Builds each block's whole subtree from the pixels under it, and leaves the top tile's remnant for `level`. */
import { indices } from "../../../lib/arrays.ts";
import { createSurface } from "../../../lib/terrain/surface/surface.ts";
import type { Surface } from "../../../lib/terrain/surface/types.ts";
import { addUp, type Tally } from "../../../lib/terrain/tally.ts";
import { branchAt } from "../../../lib/terrain/tree.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import { readAhead } from "../../shared/small-files.ts";
import type { TerrainOptions } from "../options.ts";
import { cacheBytes, WRITERS_AT_ONCE } from "../sizes.ts";
import { keys, type Partition, type Progress, type Survey } from "../state.ts";
import { writeTiles } from "../write-tiles.ts";

const bottom: FanOut<TerrainOptions, Survey, number, Tally, Progress> = {
  writesOutput: true,
  concurrency: WRITERS_AT_ONCE,

  plan: async ({ partitions }) => indices(partitions),

  async each(index, { bottomZoom }, task) {
    const { gridSize, minZoom } = task.options;
    const partition = await task.scratch.load(keys.partition(index));
    const rasters = partition.sources.map(({ raster }) => raster);
    const files = partition.sources.map(({ file }) => file);
    const surface = await surfaceOf(partition, await readAhead(task, files));
    return writeTiles(task, bottomZoom, async (builder) => {
      for (const top of partition.blocks) {
        const remnant = await builder.subtree(branchAt(top, rasters, gridSize), surface);
        if (remnant && top[0] > minZoom) await task.scratch.save(keys.remnant(top), remnant);
      }
    });
  },

  combine: (tallies) => addUp(tallies.flat()),

  async gather(tallies, { parentZoom }, task) {
    const doneZoom = parentZoom + 1;
    await task.scratch.save(keys.tally(doneZoom), addUp(tallies.flat()));
    task.release(keys.partitions);
    return { doneZoom, moreLevels: doneZoom > task.options.minZoom };
  },
};
export default bottom;

function surfaceOf({ sources, geoid }: Partition, task: Task<TerrainOptions>): Promise<Surface> {
  const { options } = task;
  const files = Object.fromEntries(sources.map(({ file }) => [file.name, file]));
  const largestBlock = sources.reduce((most, { raster }) => Math.max(most, raster.blockBytes), 0);
  return createSurface({
    rasters: sources.map(({ raster }) => raster),
    open: (raster) => task.open(files[raster.name]),
    overrides: options,
    resampling: options.resampling,
    gridSize: options.gridSize,
    fill: options.fill,
    geoid: options.geoid === "egm96" ? "egm96" : geoid && task.open(geoid),
    cacheBytes: cacheBytes(task.memoryBytes, largestBlock),
    warn: (message) => task.warn(message),
  });
}

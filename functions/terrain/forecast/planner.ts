/** Forecasts a run from the files' headers. How rough the ground is stays unknown, so it assumes hills. */

import { mapConcurrently } from "../../../lib/concurrent.ts";
import { workSeconds } from "../../../lib/terrain/partition.ts";
import { describeRaster } from "../../../lib/terrain/surface/describe.ts";
import { PAGE_PIXELS } from "../../../lib/terrain/surface/pages.ts";
import type { Planner } from "../../runtime/command.ts";
import type { Work } from "../../shared/forecast.ts";
import type { TerrainOptions } from "../options.ts";
import { CONCURRENCY, cacheBytes, FILES_PER_SCAN, parentsPerTask, WORKING_BYTES, WRITERS_AT_ONCE } from "../sizes.ts";
import { describeRasters, sum, type TerrainDescription, type TreeCounts, treeOf } from "./description.ts";
import { schema } from "./schema.ts";

type Ground = Omit<TerrainDescription, "tree"> & TreeCounts;

const HEADER_BYTES = 65536;
const TILE_BYTES = 20e3;
/** Blocks of pixels on a partition's border are read by its neighbour too. */
const OVERLAP = 1.3;
/** The report draws a bounded number of tiles. */
const REPORT_TILES = 40;

const planner: Planner<TerrainOptions, TerrainDescription> = {
  schema,

  async describe(access) {
    const { options } = access;
    const files = await access.inputs();
    const rasters = await mapConcurrently(files, CONCURRENCY, (file) => describeRaster(access.open(file), options));
    return describeRasters(rasters, sum(files.map((file) => file.size)), options);
  },

  forecast(description, options, plan) {
    const ground = { ...description, ...treeOf(description, options) };
    plan.fanOut("scan", scanWork(ground));
    plan.fanOut("bottom", bottomWork(ground, options, plan.memoryBytes));
    for (const tiles of ground.parents) plan.fanOut("level", levelWork(tiles, ground, options));
    const drawn = Math.min(ground.blockTiles, REPORT_TILES);
    plan.step("finish", {
      seconds: 0.2,
      heldBytes: WORKING_BYTES,
      reads: 1 + drawn,
      writes: 1,
      bytesRead: drawn * TILE_BYTES,
    });
  },
};
export default planner;

function scanWork({ files, bytes, blockBytes, partitions, parents }: Ground): Work {
  return {
    tasks: Math.ceil(files / FILES_PER_SCAN),
    seconds: files * (0.005 + workSeconds(0, blockBytes / 4, 0)),
    heldBytes: 3 * blockBytes,
    reads: 3 * files,
    writes: partitions + parents.length,
    bytesRead: Math.min(3 * bytes, files * (2 * HEADER_BYTES + blockBytes / 2)),
    bytesWritten: 1000 * (files + partitions),
  };
}

function bottomWork(ground: Ground, options: TerrainOptions, memoryBytes: number): Work {
  const { files, bytes, pixels, blockBytes, partitions, blocks, blockTiles, mostPixels } = ground;
  const seconds = workSeconds(blockTiles, OVERLAP * pixels, options.gridSize);
  const cached = Math.min(cacheBytes(memoryBytes, blockBytes), 4 * OVERLAP * mostPixels);
  const longest = workSeconds((1.5 * blockTiles) / partitions, OVERLAP * mostPixels, options.gridSize);
  return {
    tasks: partitions,
    concurrency: WRITERS_AT_ONCE,
    seconds,
    skew: (longest * partitions) / seconds,
    heldBytes: WORKING_BYTES + 2 * cached,
    reads: 3 * partitions + files + (OVERLAP * pixels) / Math.max(blockBytes / 4, PAGE_PIXELS),
    writes: blockTiles + blocks,
    bytesRead: OVERLAP * bytes,
    bytesWritten: blockTiles * TILE_BYTES + blocks * remnantBytes(options),
  };
}

function levelWork(tiles: number, { partitionSize }: Ground, options: TerrainOptions): Work {
  return {
    tasks: Math.ceil(tiles / parentsPerTask(partitionSize)),
    concurrency: WRITERS_AT_ONCE,
    seconds: 2 * workSeconds(tiles, 0, options.gridSize),
    heldBytes: WORKING_BYTES,
    reads: 4 * tiles + 2,
    writes: 2 * tiles + 1,
    bytesRead: 4 * tiles * remnantBytes(options),
    bytesWritten: tiles * (TILE_BYTES + remnantBytes(options)),
  };
}

function remnantBytes({ gridSize, merge }: TerrainOptions): number {
  return gridSize ** 2 + 20 * gridSize + (merge === "meshes" ? TILE_BYTES / 2 : 0);
}

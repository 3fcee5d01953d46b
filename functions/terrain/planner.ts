/** Forecasts a run from the files' headers. How rough the ground is stays unknown, so it assumes hills. */
import { mapConcurrently } from "../../lib/concurrent.ts";
import { workSeconds } from "../../lib/terrain/partition.ts";
import { describeRaster } from "../../lib/terrain/surface/describe.ts";
import { PAGE_PIXELS } from "../../lib/terrain/surface/pages.ts";
import type { Planner, StageForecast } from "../runtime/command.ts";
import { forecastFanOut, forecastStep } from "../shared/forecast.ts";
import { describeRasters, sum, type TerrainDescription, type TreeCounts, treeOf } from "./description.ts";
import type { TerrainOptions } from "./options.ts";
import { schema } from "./schema.ts";
import { CONCURRENCY, cacheBytes, FILES_PER_SCAN, parentsPerTask, WORKING_BYTES, WRITERS_AT_ONCE } from "./sizes.ts";

type Work = Omit<TerrainDescription, "tree"> & TreeCounts;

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

  forecast(description, options, memoryBytes) {
    const work = { ...description, ...treeOf(description, options) };
    return [
      scanForecast(work),
      bottomForecast(work, options, memoryBytes),
      ...(work.parents.length > 0 ? [levelForecast(work, options)] : []),
      finishForecast(work),
    ];
  },
};
export default planner;

function scanForecast({ files, bytes, blockBytes, partitions, parents }: Work): StageForecast {
  const secondsPerFile = 0.005 + workSeconds(0, blockBytes / 4, 0);
  return forecastFanOut("scan", Math.ceil(files / FILES_PER_SCAN), {
    seconds: files * secondsPerFile,
    longestSeconds: Math.min(files, FILES_PER_SCAN) * secondsPerFile,
    heldBytes: 3 * blockBytes,
    reads: 3 * files,
    writes: partitions + parents.length,
    bytesRead: Math.min(3 * bytes, files * (2 * HEADER_BYTES + blockBytes / 2)),
    bytesWritten: 1000 * (files + partitions),
  });
}

function bottomForecast(input: Work, options: TerrainOptions, memoryBytes: number): StageForecast {
  const { files, bytes, pixels, blockBytes, partitions, blocks, blockTiles, mostPixels } = input;
  const seconds = workSeconds(blockTiles, OVERLAP * pixels, options.gridSize);
  const cached = Math.min(cacheBytes(memoryBytes, blockBytes), 4 * OVERLAP * mostPixels);
  const longest = workSeconds((1.5 * blockTiles) / partitions, OVERLAP * mostPixels, options.gridSize);
  return forecastFanOut("bottom", partitions, {
    concurrency: WRITERS_AT_ONCE,
    seconds,
    longestSeconds: Math.min(seconds, longest),
    heldBytes: WORKING_BYTES + 2 * cached,
    reads: Math.round(3 * partitions + files + (OVERLAP * pixels) / Math.max(blockBytes / 4, PAGE_PIXELS)),
    writes: blockTiles + blocks,
    bytesRead: OVERLAP * bytes,
    bytesWritten: blockTiles * TILE_BYTES + blocks * remnantBytes(options),
  });
}

function levelForecast({ parents, partitionSize }: Work, options: TerrainOptions): StageForecast {
  const tiles = sum(parents);
  const perTask = parentsPerTask(partitionSize);
  return forecastFanOut("level", sum(parents.map((count) => Math.ceil(count / perTask))), {
    turns: parents.length,
    concurrency: WRITERS_AT_ONCE,
    seconds: 2 * workSeconds(tiles, 0, options.gridSize),
    longestSeconds: 2 * workSeconds(Math.min(perTask, Math.max(...parents)), 0, options.gridSize),
    heldBytes: WORKING_BYTES,
    reads: 4 * tiles + 2 * parents.length,
    writes: 2 * tiles + parents.length,
    bytesRead: 4 * tiles * remnantBytes(options),
    bytesWritten: tiles * (TILE_BYTES + remnantBytes(options)),
  });
}

function finishForecast({ blockTiles }: Work): StageForecast {
  const drawn = Math.min(blockTiles, REPORT_TILES);
  return forecastStep("finish", {
    seconds: 0.2,
    heldBytes: WORKING_BYTES,
    reads: 1 + drawn,
    writes: 1,
    bytesRead: drawn * TILE_BYTES,
    // The rectangles in layer.json follow the outline of the data.
    bytesWritten: 1000 + 200 * Math.sqrt(blockTiles),
  });
}

function remnantBytes({ gridSize, merge }: TerrainOptions): number {
  return gridSize ** 2 + 20 * gridSize + (merge === "meshes" ? TILE_BYTES / 2 : 0);
}

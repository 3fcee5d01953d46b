/** Forecasts a run from the files' headers. How rough the ground is stays unknown, so it assumes hills. */
import { mapConcurrently } from "../../lib/concurrent.ts";
import { workSeconds } from "../../lib/terrain/partition.ts";
import { describeRaster } from "../../lib/terrain/surface/describe.ts";
import { type Branch, countTiles } from "../../lib/terrain/tree.ts";
import type { Planner, StageForecast } from "../runtime/command.ts";
import { BASE_MEMORY_BYTES } from "../runtime/settings.ts";
import { layOut } from "./layout.ts";
import type { TerrainOptions } from "./options.ts";
import { CONCURRENCY, cacheBytes, FILES_PER_SCAN, parentsPerTask, WORKING_BYTES } from "./sizes.ts";

export interface TerrainDescription {
  readonly files: number;
  readonly bytes: number;
  readonly pixels: number;
  /** The largest strip or tile of any file, decoded. */
  readonly blockBytes: number;
  readonly partitionSize: number;
  readonly partitions: number;
  /** Subtrees in all partitions, and the tiles in them. */
  readonly blocks: number;
  readonly blockTiles: number;
  /** For each turn of the loop, the tiles that it builds. */
  readonly parents: readonly number[];
}

const HEADER_BYTES = 65536;
const TILE_BYTES = 20e3;
/** Blocks of pixels on a partition's border are read by its neighbour too. */
const OVERLAP = 1.3;
/** Tiles are counted exactly in this many partitions, and scaled to the rest. */
const COUNTED_PARTITIONS = 128;
/** The report draws a bounded number of tiles. */
const REPORT_TILES = 40;

const planner: Planner<TerrainOptions, TerrainDescription> = {
  async describe(access) {
    const { options } = access;
    const files = await access.inputs();
    const rasters = await mapConcurrently(files, CONCURRENCY, (file) => describeRaster(access.open(file), options));
    const { partitionSize, partitions, parents } = layOut(rasters, options);
    return {
      files: files.length,
      bytes: sum(files.map((file) => file.size)),
      pixels: sum(rasters.map((raster) => raster.width * raster.height)),
      blockBytes: rasters.reduce((most, raster) => Math.max(most, raster.blockBytes), 0),
      partitionSize,
      partitions: partitions.length,
      blocks: sum(partitions.map((blocks) => blocks.length)),
      blockTiles: tilesIn(partitions, options),
      parents: parents.slice(options.minZoom).map((tiles) => tiles.length),
    };
  },

  forecast: (input, options, memoryBytes) => [
    scanForecast(input),
    bottomForecast(input, options, memoryBytes),
    ...(input.parents.length > 0 ? [levelForecast(input, options)] : []),
    finishForecast(input),
  ],
};
export default planner;

function tilesIn(partitions: readonly (readonly Branch[])[], { gridSize, minZoom }: TerrainOptions): number {
  const every = Math.ceil(partitions.length / COUNTED_PARTITIONS);
  const counted = partitions.filter((_, index) => index % every === 0);
  const tiles = sum(counted.flat().map((block) => countTiles(block, gridSize, minZoom)));
  return Math.round((tiles * partitions.length) / counted.length);
}

function scanForecast({ files, bytes, blockBytes, partitions, parents }: TerrainDescription): StageForecast {
  const secondsPerFile = 0.005 + workSeconds(0, blockBytes / 4, 0);
  return {
    name: "scan",
    kind: "fanOut",
    turns: 1,
    tasks: Math.ceil(files / FILES_PER_SCAN),
    taskSeconds: files * secondsPerFile,
    longestTaskSeconds: Math.min(files, FILES_PER_SCAN) * secondsPerFile,
    peakMemoryBytes: BASE_MEMORY_BYTES + 3 * blockBytes,
    reads: 3 * files,
    writes: partitions + parents.length,
    bytesRead: Math.min(3 * bytes, files * (2 * HEADER_BYTES + blockBytes / 2)),
    bytesWritten: 1000 * (files + partitions),
  };
}

function bottomForecast(input: TerrainDescription, options: TerrainOptions, memoryBytes: number): StageForecast {
  const { files, bytes, pixels, blockBytes, partitions, blocks, blockTiles } = input;
  const taskSeconds = workSeconds(blockTiles, OVERLAP * pixels, options.gridSize);
  const cached = Math.min(cacheBytes(memoryBytes, blockBytes), (4 * OVERLAP * pixels) / partitions);
  return {
    name: "bottom",
    kind: "fanOut",
    turns: 1,
    tasks: partitions,
    taskSeconds,
    longestTaskSeconds: Math.min(taskSeconds, (1.5 * taskSeconds) / partitions),
    peakMemoryBytes: BASE_MEMORY_BYTES + WORKING_BYTES + 2 * cached,
    reads: Math.round(3 * partitions + files + (4 * OVERLAP * pixels) / blockBytes),
    writes: blockTiles + blocks,
    bytesRead: OVERLAP * bytes,
    bytesWritten: blockTiles * TILE_BYTES + blocks * remnantBytes(options),
  };
}

function levelForecast({ parents, partitionSize }: TerrainDescription, options: TerrainOptions): StageForecast {
  const tiles = sum(parents);
  const perTask = parentsPerTask(partitionSize);
  return {
    name: "level",
    kind: "fanOut",
    turns: parents.length,
    tasks: sum(parents.map((count) => Math.ceil(count / perTask))),
    taskSeconds: 2 * workSeconds(tiles, 0, options.gridSize),
    longestTaskSeconds: 2 * workSeconds(Math.min(perTask, Math.max(...parents)), 0, options.gridSize),
    peakMemoryBytes: BASE_MEMORY_BYTES + WORKING_BYTES,
    reads: 4 * tiles + 2 * parents.length,
    writes: 2 * tiles + parents.length,
    bytesRead: 4 * tiles * remnantBytes(options),
    bytesWritten: tiles * (TILE_BYTES + remnantBytes(options)),
  };
}

function finishForecast({ blockTiles }: TerrainDescription): StageForecast {
  const drawn = Math.min(blockTiles, REPORT_TILES);
  return {
    name: "finish",
    kind: "step",
    turns: 1,
    tasks: 1,
    taskSeconds: 0.2,
    longestTaskSeconds: 0.2,
    peakMemoryBytes: BASE_MEMORY_BYTES + WORKING_BYTES,
    reads: 1 + drawn,
    writes: 1,
    bytesRead: drawn * TILE_BYTES,
    // The rectangles in layer.json follow the outline of the data.
    bytesWritten: 1000 + 200 * Math.sqrt(blockTiles),
  };
}

function remnantBytes({ gridSize, merge }: TerrainOptions): number {
  return gridSize ** 2 + 20 * gridSize + (merge === "meshes" ? TILE_BYTES / 2 : 0);
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

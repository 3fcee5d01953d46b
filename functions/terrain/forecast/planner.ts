/** Forecasts a run from the files' headers. How rough the ground is stays unknown, so it assumes hills. */

import { mapConcurrently } from "../../../lib/concurrent.ts";
import { InputError } from "../../../lib/errors.ts";
import { workSeconds } from "../../../lib/terrain/partition.ts";
import { kindOf, withHeader } from "../../../lib/terrain/read/grid.ts";
import { describeRaster } from "../../../lib/terrain/surface/describe.ts";
import { PAGE_PIXELS } from "../../../lib/terrain/surface/pages.ts";
import type { Planner } from "../../runtime/command.ts";
import type { Work } from "../../shared/forecast.ts";
import { findByproducts, findDelivery, openText } from "../delivery.ts";
import { tilingOf } from "../layout.ts";
import { isMesh, type TerrainOptions } from "../options.ts";
import {
  ARCHIVE_PIECE_BYTES,
  archivePartBytes,
  CONCURRENCY,
  cacheBytes,
  OVERLAPS_PER_TASK,
  parentsPerTask,
  scanShare,
  WORKING_BYTES,
  WRITERS_AT_ONCE,
} from "../sizes.ts";
import { describeRasters, sum, type TerrainDescription, type TreeCounts, treeOf } from "./description.ts";
import { schema } from "./schema.ts";

type Ground = Omit<TerrainDescription, "tree"> & TreeCounts;

const HEADER_BYTES = 65536;
const MESH_BYTES = 20e3;
const PNG_BYTES = 150e3;
/** Of the tiles in blocks, about this share has a note. */
const NOTED_SHARE = 1 / 16;
/** What the scan reads of a file that is full of data, and a comparison of each of its two. */
const PROBED_PAGES = { scan: 5, compare: 30 };
/** Blocks of pixels on a partition's border are read by its neighbour too. */
const OVERLAP = 1.3;
/** The report draws a bounded number of tiles. */
const REPORT_TILES = 40;

const planner: Planner<TerrainOptions, TerrainDescription> = {
  schema,

  async describe(access) {
    const { entries } = await findDelivery(access);
    const described = await mapConcurrently(entries, CONCURRENCY, async ({ file, reading, layer, blendMetres }) => {
      const source = await withHeader(access.open(file));
      const kind = await kindOf(source);
      if (kind === "picture" && !file.isNamed) return [];
      const text = kind === "text" ? (await openText(source)).grid : undefined;
      return [{ ...(await describeRaster(source, { ...reading, text })), layer, blendMetres, bytes: file.size }];
    });
    const byproducts = findByproducts(described.flat());
    const rasters = described.flat().filter((raster) => !byproducts.has(raster));
    if (rasters.length === 0)
      throw new InputError(entries[0].file.name, "this is a colour picture, not an elevation model.");
    return describeRasters(rasters, sum(rasters.map(({ bytes }) => bytes)), access.options);
  },

  forecast(description, options, plan) {
    const ground = { ...description, ...treeOf(description, options) };
    const tileBytes = tileBytesOf(options);
    plan.fanOut("scan", scanWork(ground));
    if (ground.overlaps) plan.fanOut("compare", compareWork(ground.overlaps, ground));
    plan.fanOut("bottom", bottomWork(ground, options, plan.memoryBytes));
    for (const tiles of ground.parents) plan.fanOut("level", levelWork(tiles, ground, options));
    if (options.archive) {
      const tiles = ground.blockTiles + sum(ground.parents);
      const bytes = tiles * tileBytes;
      const pieces = piecesOf(ground, options) + sum(ground.parents);
      const parts = Math.ceil(bytes / archivePartBytes(bytes));
      plan.step("directory", { seconds: tiles * 2e-6, heldBytes: 10 * tiles, reads: pieces + 1, writes: 2 });
      plan.fanOut("join", {
        tasks: parts,
        heldBytes: 2 * Math.min(bytes, archivePartBytes(bytes)),
        reads: pieces + 2 * parts,
        writes: 2 * parts + 1,
        bytesRead: bytes,
        bytesWritten: bytes,
        resultBytes: bytes,
      });
    }
    const drawn = Math.min(ground.blockTiles, REPORT_TILES);
    plan.step("finish", {
      seconds: 0.2,
      heldBytes: WORKING_BYTES,
      reads: 3 + drawn,
      writes: 2,
      bytesRead: drawn * tileBytes,
    });
  },
};
export default planner;

function scanWork({ files, bytes, pixels, blockBytes, partitions, parents }: Ground): Work {
  const share = Math.min(1, (files * PROBED_PAGES.scan * Math.max(PAGE_PIXELS, blockBytes / 4)) / pixels);
  return {
    tasks: Math.min(files, Math.ceil(files * scanShare(bytes / files))),
    seconds: files * 0.005 + workSeconds(0, share * pixels, 0),
    heldBytes: 3 * blockBytes,
    reads: files + (share * pixels) / PAGE_PIXELS,
    writes: partitions + parents.length + 4,
    bytesRead: Math.min(bytes, files * HEADER_BYTES) + share * bytes,
    bytesWritten: 1500 * (3 * files + partitions),
  };
}

function compareWork(overlaps: number, { files, bytes, pixels }: Ground): Work {
  const read = 2 * overlaps * Math.min(pixels / files, PROBED_PAGES.compare * PAGE_PIXELS);
  return {
    tasks: Math.ceil(overlaps / OVERLAPS_PER_TASK),
    seconds: 0.1 + workSeconds(0, read, 0),
    heldBytes: WORKING_BYTES,
    reads: 4 * overlaps + read / PAGE_PIXELS,
    bytesRead: (read * bytes) / pixels,
  };
}

function bottomWork(ground: Ground, options: TerrainOptions, memoryBytes: number): Work {
  const { files, bytes, pixels, blockBytes, partitions, blocks, blockTiles, mostPixels } = ground;
  const { cells } = tilingOf(options);
  const notes = options.archive ? 0 : blocks + NOTED_SHARE * blockTiles;
  const seconds = workSeconds(blockTiles, OVERLAP * pixels, cells);
  const cached = Math.min(cacheBytes(memoryBytes, blockBytes), 4 * OVERLAP * mostPixels);
  const longest = workSeconds((1.5 * blockTiles) / partitions, OVERLAP * mostPixels, cells);
  return {
    tasks: partitions,
    concurrency: WRITERS_AT_ONCE,
    seconds,
    skew: (longest * partitions) / seconds,
    heldBytes: WORKING_BYTES + 2 * cached,
    reads: 3 * partitions + files + (OVERLAP * pixels) / Math.max(blockBytes / 4, PAGE_PIXELS),
    writes: (options.archive ? 2 * piecesOf(ground, options) : blockTiles) + blocks + notes,
    bytesRead: OVERLAP * bytes,
    resultBytes: options.archive ? 0 : blockTiles * tileBytesOf(options) + notes * remnantBytes(options),
    bytesWritten: blockTiles * tileBytesOf(options) + (blocks + notes) * remnantBytes(options),
  };
}

function levelWork(tiles: number, { partitionSize }: Ground, options: TerrainOptions): Work {
  return {
    tasks: Math.ceil(tiles / parentsPerTask(partitionSize)),
    concurrency: WRITERS_AT_ONCE,
    seconds: 2 * workSeconds(tiles, 0, tilingOf(options).cells),
    heldBytes: WORKING_BYTES,
    reads: 4 * tiles + 2,
    writes: 3 * tiles + 1,
    resultBytes: options.archive ? 0 : tiles * (tileBytesOf(options) + remnantBytes(options)),
    bytesRead: 4 * tiles * remnantBytes(options),
    bytesWritten: tiles * (tileBytesOf(options) + 2 * remnantBytes(options)),
  };
}

function tileBytesOf(options: TerrainOptions): number {
  return isMesh(options) ? MESH_BYTES : PNG_BYTES;
}

/** A block has a piece for each of its levels, and more where one is full. */
function piecesOf({ blocks, blockTiles }: Ground, options: TerrainOptions): number {
  return Math.ceil(
    (blocks * Math.log2(1 + (3 * blockTiles) / blocks)) / 2 + (blockTiles * tileBytesOf(options)) / ARCHIVE_PIECE_BYTES,
  );
}

/** A quarter of a tile's samples, in single precision. */
function remnantBytes(options: TerrainOptions): number {
  const { cells } = tilingOf(options);
  return cells ** 2 + 20 * cells + (options.merge === "meshes" ? MESH_BYTES / 2 : 0);
}

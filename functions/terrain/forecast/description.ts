/** What a forecast needs to know of the input: read from the files' headers, or written by hand. */

import { commonBox } from "../../../lib/terrain/surface/footprint.ts";
import { METRES_PER_DEGREE, ON_WGS84 } from "../../../lib/terrain/surface/projection.ts";
import type { Box, Raster } from "../../../lib/terrain/surface/types.ts";
import { boxOf, type Tiling } from "../../../lib/terrain/tiling.ts";
import { type Branch, countTiles } from "../../../lib/terrain/tree.ts";
import { layOut, tilingOf } from "../layout.ts";
import type { TerrainOptions } from "../options.ts";

export interface TerrainDescription {
  readonly files: number;
  readonly bytes: number;
  readonly pixels: number;
  /** The largest strip or tile of any file, decoded. */
  readonly blockBytes: number;
  /** The finest file's pixel size, and the latitude of its middle. */
  readonly pixelMetres: number;
  readonly latitude: number;
  /** Counted from the files' footprints, for one set of options. Without it, the data is taken to fill a square. */
  readonly tree?: TreeCounts;
}

export interface TreeCounts {
  readonly partitionSize: number;
  readonly partitions: number;
  /** Subtrees in all partitions, and the tiles in them. */
  readonly blocks: number;
  readonly blockTiles: number;
  /** The pixels under the partition that has the most. A low `--max-zoom` puts many files under one tile. */
  readonly mostPixels: number;
  /** Pairs of files that are compared. */
  readonly overlaps?: number;
  /** For each turn of the loop, the tiles that it builds. */
  readonly parents: readonly number[];
}

/** Tiles are counted exactly in this many partitions, and scaled to the rest. */
const COUNTED_PARTITIONS = 128;

export function describeRasters(
  rasters: readonly Raster[],
  bytes: number,
  options: TerrainOptions,
): TerrainDescription {
  const finest = rasters.reduce((a, b) => (b.pixelDegrees < a.pixelDegrees ? b : a));
  const [, south, , north] = finest.boxes[0];
  return {
    files: rasters.length,
    bytes,
    pixels: sum(rasters.map((raster) => raster.width * raster.height)),
    blockBytes: rasters.reduce((most, raster) => Math.max(most, raster.blockBytes), 0),
    pixelMetres: finest.pixelDegrees * METRES_PER_DEGREE,
    latitude: (south + north) / 2,
    tree: countTree(rasters, options),
  };
}

export function treeOf(description: TerrainDescription, options: TerrainOptions): TreeCounts {
  return description.tree ?? countTree([squareOf(description)], options);
}

function countTree(rasters: readonly Raster[], options: TerrainOptions): TreeCounts {
  const tiling = tilingOf(options);
  const { partitionSize, partitions, parents, overlaps } = layOut(rasters, options);
  const every = Math.ceil(partitions.length / COUNTED_PARTITIONS);
  const counted = partitions.filter((_, index) => index % every === 0);
  const tiles = sum(counted.flat().map((block) => countTiles(tiling, block, options.minZoom)));
  return {
    partitionSize,
    partitions: partitions.length,
    blocks: sum(partitions.map((blocks) => blocks.length)),
    blockTiles: Math.round((tiles * partitions.length) / counted.length),
    mostPixels: partitions.reduce(
      (most, blocks) => Math.max(most, Math.round(sum(blocks.map((block) => pixelsUnder(tiling, block))))),
      0,
    ),
    overlaps: overlaps.length,
    parents: parents.slice(options.minZoom).map((level) => level.length),
  };
}

/** Takes each file's pixels to be spread evenly over its bounding box. */
function pixelsUnder(tiling: Tiling, { tile, rasters }: Branch): number {
  const areaOf = (box: Box | undefined): number => (box ? (box[2] - box[0]) * (box[3] - box[1]) : 0);
  return sum(
    rasters.map(({ width, height, boxes }) => {
      const inside = sum(boxes.map((box) => areaOf(commonBox(box, boxOf(tiling, tile)))));
      return (width * height * inside) / sum(boxes.map(areaOf));
    }),
  );
}

/** One file with all the pixels, square on the ground as far as the Earth has room. */
function squareOf({ pixels, pixelMetres, latitude, blockBytes }: TerrainDescription): Raster {
  const side = Math.ceil(Math.sqrt(pixels));
  const pixelDegrees = pixelMetres / METRES_PER_DEGREE;
  const down = Math.min(180, side * pixelDegrees);
  const across = Math.min(360, (side * pixelDegrees) ** 2 / down / Math.cos((latitude * Math.PI) / 180));
  const north = Math.min(90, Math.max(latitude + down / 2, down - 90));
  // An arbitrary longitude, at which no tile's edge lies.
  const west = Math.min(7.77, 180 - across);
  const boxes: Box[] = [[west, north - down, west + across, north]];
  return {
    name: "described input",
    reading: {},
    width: side,
    height: side,
    pixelDegrees,
    pixelMetres,
    shortSideMetres: pixelMetres,
    latitude,
    blockBytes,
    boxes,
    reach: boxes,
    voidReach: boxes,
    crs: ON_WGS84,
    meaning: { metresPerUnit: 1, statesUnit: true, datum: "sea" },
    warnings: [],
    transform: [west, across / side, 0, north, 0, -down / side],
  };
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

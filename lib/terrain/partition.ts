/** Cuts the tile tree into square blocks, and packs neighbouring blocks into partitions. It lists no tile inside a block. */
import { InputError } from "../errors.ts";
import type { Box } from "./surface/types.ts";
import type { Tile } from "./tile.ts";
import type { Tiling } from "./tiling.ts";
import { type Branch, branchAt, branchesBelow, type ZoomedRaster } from "./tree.ts";

/** CPU seconds to sample, triangulate and write a tile of 256² cells on rough ground, and to decode a pixel. */
const TILE_SECONDS = 0.003;
const PIXEL_SECONDS = 3e-8;
/** The default aims at this many partitions, as far as the limits on their length allow. */
const WANTED_PARTITIONS = 16;
const SHORTEST_SECONDS = 1;
const LONGEST_SECONDS = 20;
/** Uploads, not triangulation, would set the length of a larger partition. */
const LARGEST_DEFAULT = 8192;
/** One task lists all partitions. */
const MAX_PARTITIONS = 200_000;

export interface CutSettings {
  readonly minZoom: number;
  /** The most bottom-level tiles in a partition. */
  readonly partitionSize: number | undefined;
}

export interface Cut<R extends ZoomedRaster> {
  readonly partitionSize: number;
  /** Each is a list of blocks, and each block the top of a subtree. */
  readonly partitions: readonly (readonly Branch<R>[])[];
  /** By level, the tiles above the blocks. None is above `minZoom`. */
  readonly parents: readonly (readonly Branch<R>[])[];
}

export function workSeconds(tiles: number, pixels: number, gridSize: number): number {
  return tiles * TILE_SECONDS * (0.2 + 0.8 * (gridSize / 256) ** 2) + pixels * PIXEL_SECONDS;
}

export function cutTree<R extends ZoomedRaster>(tiling: Tiling, rasters: readonly R[], settings: CutSettings): Cut<R> {
  const { minZoom } = settings;
  const partitionSize = choosePartitionSize(tiling, rasters, settings);
  const partitions: Branch<R>[][] = [];
  const parents: Branch<R>[][] = [];
  let room = 0;
  const visit = (branch: Branch<R>): void => {
    const { tile, deepest } = branch;
    const [zoom] = tile;
    if (deepest < minZoom) return;
    const whenFull = 4 ** (deepest - zoom);
    if (whenFull > partitionSize) {
      while (zoom >= minZoom && parents.length <= zoom) parents.push([]);
      if (zoom >= minZoom) parents[zoom].push(branch);
      for (const below of branchesBelow(tiling, branch)) visit(below);
      return;
    }
    const deeper = branch.rasters.filter(({ bottomZoom }) => bottomZoom > zoom);
    const weight = Math.min(whenFull, Math.max(1, mostBottomTiles(tiling, deeper, [tile])));
    if (weight > room) {
      partitions.push([]);
      room = partitionSize;
    }
    partitions[partitions.length - 1].push(branch);
    room -= weight;
  };
  for (const root of tiling.roots) visit(branchAt(tiling, root, rasters));
  return { partitionSize, partitions, parents };
}

function choosePartitionSize(tiling: Tiling, rasters: readonly ZoomedRaster[], { partitionSize }: CutSettings): number {
  const tiles = Math.max(1, mostBottomTiles(tiling, rasters, tiling.roots));
  const pixels = rasters.reduce((sum, raster) => sum + raster.width * raster.height, 0);
  const total = workSeconds((4 / 3) * tiles, pixels, tiling.cells);
  const each = Math.min(LONGEST_SECONDS, Math.max(SHORTEST_SECONDS, total / WANTED_PARTITIONS));
  const size = partitionSize ?? Math.min(LARGEST_DEFAULT, Math.ceil((tiles * each) / total));
  if (tiles / size > MAX_PARTITIONS) {
    throw new InputError(
      undefined,
      `about ${tiles.toLocaleString("en")} bottom-level tiles in partitions of ${size} make more than ` +
        `${MAX_PARTITIONS.toLocaleString("en")} partitions. Lower --max-zoom, or raise --partition-size.`,
    );
  }
  return size;
}

/** An upper bound on the tiles that the files call for at their bottom zooms, under the given tiles. */
function mostBottomTiles(tiling: Tiling, rasters: readonly ZoomedRaster[], tops: readonly Tile[]): number {
  let count = 0;
  for (const { boxes, bottomZoom } of rasters) {
    for (const box of boxes) for (const top of tops) count += tilesInBox(tiling, box, bottomZoom, top);
  }
  return count;
}

/** Tiles come in fours, so this counts the parents that the box touches. */
function tilesInBox({ column, row }: Tiling, [west, south, east, north]: Box, zoom: number, [z, x, y]: Tile): number {
  if (zoom === z) return 1;
  const across = 2 ** (zoom - 1 - z);
  const span = (from: number, to: number, index: number): number =>
    Math.max(0, Math.min(Math.ceil(to), (index + 1) * across) - Math.max(Math.floor(from), index * across));
  return (
    4 * span(column(zoom - 1, west), column(zoom - 1, east), x) * span(row(zoom - 1, south), row(zoom - 1, north), y)
  );
}

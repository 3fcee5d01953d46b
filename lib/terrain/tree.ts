/** Which tiles exist. The tree is never stored: it is walked from the top, with the files that reach each branch. */
import { mayHoldData, reaches } from "./surface/footprint.ts";
import type { Box, PlacedRaster } from "./surface/types.ts";
import { childrenOf, type Tile } from "./tile.ts";
import { boxOf, type Tiling } from "./tiling.ts";

export interface ZoomedRaster extends PlacedRaster {
  /** The deepest level that this file calls for. */
  readonly bottomZoom: number;
  /** Changes when the file does. */
  readonly identity?: string;
}

export interface Branch<R extends ZoomedRaster = ZoomedRaster> {
  readonly tile: Tile;
  /** The files that its samples, or those of tiles below it, may draw on. */
  readonly rasters: readonly R[];
  /** The deepest level that they call for here, and at least its own. */
  readonly deepest: number;
  /** In a tiling without siblings, a quarter of its parent that is sampled but is no tile. */
  readonly isAbsent: boolean;
  /** Whether a run keeps a note of it, from which an update can make its parent. */
  readonly isNoted: boolean;
}

/** A tile is noted if its parent goes this many levels below it. Noting all would take more room than the tiles. */
const NOTED_HEIGHT = 2;

/** All that the tile and those below it sample. */
export function sampledBox(tiling: Tiling, tile: Tile): Box {
  return boxOf(tiling, tile, 1 / tiling.cells);
}

export function branchAt<R extends ZoomedRaster>(
  tiling: Tiling,
  tile: Tile,
  candidates: readonly R[],
  isNoted = true,
): Branch<R> {
  const [zoom] = tile;
  const box = boxOf(tiling, tile);
  const sampled = sampledBox(tiling, tile);
  const rasters = candidates.filter((raster) => reaches(raster.voidReach, sampled));
  let deepest = tiling.hasSiblings || zoom === 0 ? zoom : zoom - 1;
  for (const raster of rasters)
    if (raster.bottomZoom > deepest && mayHoldData(raster, box)) deepest = raster.bottomZoom;
  const isAbsent = deepest < zoom;
  return { tile, rasters, deepest: Math.max(zoom, deepest), isAbsent, isNoted: isNoted && !isAbsent };
}

/** Four branches in the order of `childrenOf`, or none. */
export function branchesBelow<R extends ZoomedRaster>(
  tiling: Tiling,
  { tile, rasters, deepest }: Branch<R>,
): Branch<R>[] {
  if (deepest === tile[0]) return [];
  return childrenOf(tile).map((child) => branchAt(tiling, child, rasters, deepest - child[0] >= NOTED_HEIGHT));
}

/** The branch's tiles, itself included, from level `minZoom` down. */
export function countTiles(tiling: Tiling, branch: Branch, minZoom: number): number {
  const own = branch.tile[0] >= minZoom && !branch.isAbsent ? 1 : 0;
  return branchesBelow(tiling, branch).reduce((sum, below) => sum + countTiles(tiling, below, minZoom), own);
}

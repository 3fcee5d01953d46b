/** Which tiles exist. The tree is never stored: it is walked from the top, with the files that reach each branch. */
import { mayHoldData, reachesTile } from "./surface/footprint.ts";
import type { PlacedRaster } from "./surface/types.ts";
import { childrenOf, type Tile } from "./tile.ts";

export interface ZoomedRaster extends PlacedRaster {
  /** The deepest level that this file calls for. */
  readonly bottomZoom: number;
}

export interface Branch {
  readonly tile: Tile;
  /** The files that its posts, or those of tiles below it, may draw on. */
  readonly rasters: readonly ZoomedRaster[];
}

export function branchAt(tile: Tile, rasters: readonly ZoomedRaster[], gridSize: number): Branch {
  return { tile, rasters: rasters.filter((raster) => reachesTile(raster, ...tile, gridSize)) };
}

/** Four branches or none. */
export function branchesBelow({ tile, rasters }: Branch, gridSize: number): Branch[] {
  if (!rasters.some((raster) => callsForChildren(raster, tile))) return [];
  return childrenOf(tile).map((child) => branchAt(child, rasters, gridSize));
}

export function callsForChildren(raster: ZoomedRaster, tile: Tile): boolean {
  return raster.bottomZoom > tile[0] && mayHoldData(raster, ...tile);
}

/** The branch's tiles, itself included, from level `minZoom` down. */
export function countTiles(branch: Branch, gridSize: number, minZoom: number): number {
  const own = branch.tile[0] >= minZoom ? 1 : 0;
  return branchesBelow(branch, gridSize).reduce((sum, below) => sum + countTiles(below, gridSize, minZoom), own);
}

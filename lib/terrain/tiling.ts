/** How the globe is cut into tiles. Here y always counts from the south, whatever a format's names do. */
import type { Box, Lattice, Raster } from "./surface/types.ts";
import { ROOTS, type Tile, tileDegrees } from "./tile.ts";

export interface Tiling {
  readonly roots: readonly Tile[];
  /** Whether a tile that has one child has all four. */
  readonly hasSiblings: boolean;
  /** Samples along a tile's side. */
  readonly cells: number;
  /** The degrees at a place in a level's grid of tiles, and the way back. */
  longitude(zoom: number, x: number): number;
  latitude(zoom: number, y: number): number;
  column(zoom: number, longitude: number): number;
  row(zoom: number, latitude: number): number;
  /** How many times finer than level 0 the raster's pixels are. */
  fineness(raster: Raster): number;
}

export const MERCATOR_PIXELS = 512;
/** A pixel of level 0, at the equator. */
const MERCATOR_PIXEL_METRES = 78_271.5;
const RADIANS = Math.PI / 180;

/** Cesium's. Its arithmetic is exact, since a post's spacing is 45 times a power of two. */
export function geographic(gridSize: number): Tiling {
  return {
    roots: ROOTS,
    hasSiblings: true,
    cells: gridSize,
    longitude: (zoom, x) => x * tileDegrees(zoom) - 180,
    latitude: (zoom, y) => y * tileDegrees(zoom) - 90,
    column: (zoom, longitude) => (longitude + 180) / tileDegrees(zoom),
    row: (zoom, latitude) => (latitude + 90) / tileDegrees(zoom),
    fineness: ({ pixelDegrees }) => 180 / gridSize / pixelDegrees,
  };
}

export const WEB_MERCATOR: Tiling = {
  roots: [[0, 0, 0]],
  hasSiblings: false,
  cells: MERCATOR_PIXELS,
  longitude: (zoom, x) => (360 * x) / 2 ** zoom - 180,
  latitude: (zoom, y) => Math.atan(Math.sinh(Math.PI * ((2 * y) / 2 ** zoom - 1))) / RADIANS,
  column: (zoom, longitude) => ((longitude + 180) / 360) * 2 ** zoom,
  row: (zoom, latitude) => ((Math.asinh(Math.tan(latitude * RADIANS)) / Math.PI + 1) / 2) * 2 ** zoom,
  fineness: ({ latitude, shortSideMetres }) => (MERCATOR_PIXEL_METRES * Math.cos(latitude * RADIANS)) / shortSideMetres,
};

/** The tile, widened on each side by `margin` times its own. */
export function boxOf(tiling: Tiling, [z, x, y]: Tile, margin = 0): Box {
  const { longitude, latitude } = tiling;
  return [longitude(z, x - margin), latitude(z, y - margin), longitude(z, x + 1 + margin), latitude(z, y + 1 + margin)];
}

/** `count` points each way, `cells` to a tile's side, the first of them `start` cells into the tile. */
export function latticeOf(tiling: Tiling, [z, x, y]: Tile, cells: number, start: number, count: number): Lattice {
  const lons = new Float64Array(count);
  const lats = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    lons[i] = tiling.longitude(z, x + (start + i) / cells);
    lats[i] = tiling.latitude(z, y + (start + i) / cells);
  }
  return { lons, lats };
}

/** The tile's posts, and one more beyond each side. */
export function postsOf(tile: Tile, gridSize: number): Lattice {
  return latticeOf(geographic(gridSize), tile, gridSize, -1, gridSize + 3);
}

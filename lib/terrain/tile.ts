/** Cesium's geographic tiling: two tiles at level 0, x from 180° west and y from the south pole. */

export type Tile = readonly [z: number, x: number, y: number];

/** The largest u, v or height that a tile stores. */
export const STORED_MAX = 32767;

export const ROOTS: readonly Tile[] = [
  [0, 0, 0],
  [0, 1, 0],
];

/** South-west, south-east, north-west, north-east. */
export function childrenOf([z, x, y]: Tile): Tile[] {
  return [0, 1, 2, 3].map((child) => [z + 1, 2 * x + (child & 1), 2 * y + (child >> 1)]);
}

export function tileDegrees(zoom: number): number {
  return 180 / 2 ** zoom;
}

/** Where a post lies among the (gridSize + 3)² heights of a tile. Columns and rows run from -1 to gridSize + 1. */
export function postIndex(gridSize: number, column: number, row: number): number {
  return (row + 1) * (gridSize + 3) + column + 1;
}

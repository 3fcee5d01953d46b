/** How deep the pyramid goes, and how close each level keeps to the ground. */

const MAX_ZOOM = 24;
/** The error in metres that Cesium assumes of a level-0 tile when it chooses which level to draw. */
const CESIUM_ERROR = 77067;
const PAPER_ERROR = 150000;

export interface ErrorRule {
  readonly errors: "cesium" | "paper";
  readonly maxError: number | undefined;
  readonly bottomZoom: number;
}

/** Algorithm 1 for each file: the first level whose posts are as close as its pixels. `maxZoom` moves the deepest. */
export function bottomZooms(pixelDegrees: readonly number[], gridSize: number, maxZoom: number | undefined): number[] {
  // The margin keeps a pixel that is exactly one cell wide from going a level deeper by rounding.
  const own = pixelDegrees.map((pixel) => Math.max(0, Math.ceil(Math.log2(180 / gridSize / pixel) - 1e-9)));
  const deepest = own.reduce((a, b) => Math.max(a, b), 0);
  const bottom = maxZoom ?? Math.min(deepest, MAX_ZOOM);
  return own.map((zoom) => (zoom === deepest ? bottom : Math.min(zoom, bottom)));
}

/** Cesium never replaces the bottom level by a finer one, so by default it is held four times closer. */
export function allowedError(zoom: number, { errors, maxError, bottomZoom }: ErrorRule): number {
  if (zoom === bottomZoom && maxError !== undefined) return maxError;
  const atRoot = errors === "paper" ? PAPER_ERROR : CESIUM_ERROR / (zoom === bottomZoom ? 4 : 1);
  return Math.max(atRoot / 2 ** zoom, maxError ?? 0);
}

/** Enough cells that no straight triangle dips further into the globe than Cesium's error for the level. */
export function latticeCells(zoom: number): number {
  return Math.max(1, 16 >> (zoom >> 1));
}

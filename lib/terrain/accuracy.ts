/** How deep the pyramid goes, and how close each level keeps to the ground. */

const MAX_ZOOM = 24;
/** The error in metres that Cesium assumes of a level-0 tile when it chooses which level to draw. */
const CESIUM_ERROR = 77067;
const PAPER_ERROR = 150000;

export interface ErrorRule {
  readonly errors: "cesium" | "paper";
  readonly maxError: number | undefined;
}

/**
 * Algorithm 1 for each file: the first level that is as fine as its pixels, which are `fineness` times finer than
 * level 0. `maxZoom` moves the deepest.
 */
export function bottomZooms(fineness: readonly number[], maxZoom: number | undefined): number[] {
  // The margin keeps a pixel that is exactly one cell wide from going a level deeper by rounding.
  const own = fineness.map((times) => Math.max(0, Math.ceil(Math.log2(times) - 1e-9)));
  const deepest = own.reduce((a, b) => Math.max(a, b), 0);
  const bottom = maxZoom ?? Math.min(deepest, MAX_ZOOM);
  return own.map((zoom) => (zoom === deepest ? bottom : Math.min(zoom, bottom)));
}

/**
 * For each level. Cesium never replaces a file's bottom level by a finer one, so by default that is held four times
 * closer, and no level below it is looser.
 */
export function allowedErrors(bottoms: ReadonlySet<number>, { errors, maxError }: ErrorRule): number[] {
  const atRoot = errors === "paper" ? PAPER_ERROR : CESIUM_ERROR;
  return Array.from({ length: Math.max(...bottoms) + 1 }, (_, zoom) => {
    const usual = atRoot / 2 ** zoom;
    const lastBottom = Math.max(...[...bottoms].filter((bottom) => bottom <= zoom));
    if (maxError !== undefined) return lastBottom >= 0 ? maxError : Math.max(usual, maxError);
    return errors === "paper" ? usual : Math.min(usual, atRoot / 4 / 2 ** lastBottom);
  });
}

/** Enough cells that no straight triangle dips further into the globe than Cesium's error for the level. */
export function latticeCells(zoom: number): number {
  return Math.max(1, 16 >> (zoom >> 1));
}

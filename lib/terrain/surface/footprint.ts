/** Which tiles a raster has to do with. */
import { type Point, pixelLocator, projectionOf } from "./projection.ts";
import type { Box, Raster } from "./types.ts";

/** Across more than this, a few points say too little about a projection. */
const MAX_PROBED_DEGREES = 23;

/** Never false for a tile that holds a pixel's centre. Tighter than the bounding box for rotated and polar files. */
export function mayHoldData(raster: Raster, z: number, x: number, y: number): boolean {
  const tile = tileBox(z, x, y, 0);
  return raster.boxes.some((box) => {
    const west = Math.max(box[0], tile[0]);
    const south = Math.max(box[1], tile[1]);
    const east = Math.min(box[2], tile[2]);
    const north = Math.min(box[3], tile[3]);
    return west < east && south < north && mayMeetGrid(raster, [west, south, east, north]);
  });
}

/** Whether the raster can affect a post of the tile or of a tile below it, those beyond their edges included. */
export function reachesTile(raster: Pick<Raster, "reach">, z: number, x: number, y: number, gridSize: number): boolean {
  const [west, south, east, north] = tileBox(z, x, y, 1 / gridSize);
  return raster.reach.some(
    (box) =>
      box[1] <= north &&
      box[3] >= south &&
      [-360, 0, 360].some((turn) => box[0] + turn <= east && box[2] + turn >= west),
  );
}

function tileBox(z: number, x: number, y: number, margin: number): Box {
  const side = 180 / 2 ** z;
  return [
    (x - margin) * side - 180,
    (y - margin) * side - 90,
    (x + 1 + margin) * side - 180,
    (y + 1 + margin) * side - 90,
  ];
}

/** Projects 3 × 3 points of the box, and allows for twice the bulge that they show. Doubt, as NaN, gives true. */
function mayMeetGrid({ crs, transform, width, height }: Raster, [west, south, east, north]: Box): boolean {
  if (Math.max(east - west, north - south) > MAX_PROBED_DEGREES) return true;
  const locate = pixelLocator(projectionOf(crs), transform, [width / 2, height / 2]);
  const points: Point[] = [south, (south + north) / 2, north].flatMap((lat) =>
    [west, (west + east) / 2, east].map((lon) => locate(lon, lat)),
  );
  return ![width, height].some((size, axis) => {
    const values = points.map((point) => point[axis]);
    const bend = (middle: number, step: number): number =>
      Math.abs(values[middle - step] + values[middle + step] - 2 * values[middle]);
    const bulge = Math.max(bend(1, 1), bend(4, 1), bend(7, 1), bend(3, 3), bend(4, 3), bend(5, 3));
    return Math.max(...values) + bulge <= 0 || Math.min(...values) - bulge >= size;
  });
}

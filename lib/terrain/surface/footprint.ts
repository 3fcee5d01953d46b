/** Which parts of the globe a raster has to do with. */
import { mayBeValid } from "./mask.ts";
import { type Point, pixelLocator, projectionOf } from "./projection.ts";
import type { Box, Raster } from "./types.ts";

/** Across more than this, a few points say too little about a projection. */
const MAX_PROBED_DEGREES = 23;

/** Never false for an area that holds a valid pixel's centre. */
export function mayHoldData(raster: Raster, area: Box): boolean {
  return raster.boxes.some((box) => {
    const common = commonBox(box, area);
    return common !== undefined && mayMeetData(raster, common);
  });
}

/** Whether any of the boxes touches the area, which may pass ±180. */
export function reaches(boxes: readonly Box[], [west, south, east, north]: Box): boolean {
  return boxes.some(
    (box) =>
      box[1] <= north &&
      box[3] >= south &&
      [-360, 0, 360].some((turn) => box[0] + turn <= east && box[2] + turn >= west),
  );
}

/** Undefined if they share no area. */
export function commonBox(a: Box, b: Box): Box | undefined {
  const box: Box = [Math.max(a[0], b[0]), Math.max(a[1], b[1]), Math.min(a[2], b[2]), Math.min(a[3], b[3])];
  return box[0] < box[2] && box[1] < box[3] ? box : undefined;
}

/** Projects 3 × 3 points of the box, and allows for twice the bulge that they show. Doubt, as NaN, gives true. */
function mayMeetData(raster: Raster, [west, south, east, north]: Box): boolean {
  const { crs, transform, width, height } = raster;
  if (Math.max(east - west, north - south) > MAX_PROBED_DEGREES) return true;
  const locate = pixelLocator(projectionOf(crs), transform, [width / 2, height / 2]);
  const points: Point[] = [south, (south + north) / 2, north].flatMap((lat) =>
    [west, (west + east) / 2, east].map((lon) => locate(lon, lat)),
  );
  const [columns, rows] = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]);
    const bend = (middle: number, step: number): number =>
      Math.abs(values[middle - step] + values[middle + step] - 2 * values[middle]);
    const bulge = Math.max(bend(1, 1), bend(4, 1), bend(7, 1), bend(3, 3), bend(4, 3), bend(5, 3));
    return [Math.min(...values) - bulge, Math.max(...values) + bulge];
  });
  return mayBeValid(raster, columns, rows);
}

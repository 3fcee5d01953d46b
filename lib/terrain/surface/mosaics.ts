/** Groups rasters whose pixels line up, and decides which group wins where they overlap. */
import { periodOf, projectionOf, toPixel } from "./projection.ts";
import type { PlacedRaster, Raster } from "./types.ts";

interface Member {
  readonly raster: Raster;
  readonly order: number;
  readonly left: number;
  readonly top: number;
}

interface Mosaic {
  readonly first: Raster;
  readonly members: Member[];
  /** The columns that its members span. */
  start: number;
  end: number;
}

const STEP_TOLERANCE = 1e-7;
const OFFSET_TOLERANCE_PIXELS = 1e-3;

/** Takes all of a run's rasters in any order, and returns them sorted by name. */
export function placeRasters(rasters: readonly Raster[]): PlacedRaster[] {
  const mosaics: Mosaic[] = [];
  const sorted = rasters.toSorted((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
  for (const [order, raster] of sorted.entries()) {
    if (!mosaics.some((mosaic) => join(mosaic, raster, order))) {
      mosaics.push({ first: raster, members: [{ raster, order, left: 0, top: 0 }], start: 0, end: raster.width });
    }
  }
  // Rounded, so that noise in a pixel's size does not outweigh the order of names.
  const size = ({ first }: Mosaic): number => Number(first.pixelMetres.toPrecision(6));
  const last = ({ members }: Mosaic): number => members[members.length - 1].order;
  return mosaics
    .sort((a, b) => size(b) - size(a) || last(a) - last(b))
    .flatMap(({ first: { transform }, members, start, end }, rank) =>
      members.map(({ raster, order, left, top }) => ({
        ...raster,
        order,
        mosaic: { rank, transform, left, top, middle: (start + end) / 2 },
      })),
    )
    .sort((a, b) => a.order - b.order);
}

function join(mosaic: Mosaic, raster: Raster, order: number): boolean {
  const { crs, transform: grid } = mosaic.first;
  const t = raster.transform;
  const [column, row] = toPixel(grid, t[0], t[3]);
  const [left, top] = [Math.round(column), Math.round(row)];
  if (
    Math.max(Math.abs(column - left), Math.abs(row - top)) > OFFSET_TOLERANCE_PIXELS ||
    raster.crs.pipeline !== crs.pipeline
  )
    return false;
  const tolerance = STEP_TOLERANCE * Math.hypot(grid[1], grid[4]);
  if ([1, 2, 4, 5].some((term) => Math.abs(t[term] - grid[term]) > tolerance)) return false;
  const [start, end] = [Math.min(mosaic.start, left), Math.max(mosaic.end, left + raster.width)];
  // A grid that does not come back to itself after 360° cannot hold more than that.
  const projection = projectionOf(crs);
  if (!periodOf(projection, grid) && (end - start - 1) * Math.abs(grid[1]) > (projection.turn ?? Infinity))
    return false;
  Object.assign(mosaic, { start, end }).members.push({ raster, order, left, top });
  return true;
}

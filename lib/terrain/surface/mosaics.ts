/** Groups rasters whose pixels line up, and decides which group wins where they overlap. */
import type { Affine } from "../../formats/tiff/metadata.ts";
import { blendStepsOf, withinBlend } from "./blend.ts";
import { fromPixel, type Point, periodOf, projectionOf, toPixel } from "./projection.ts";
import type { PlacedRaster, Raster, Stacking } from "./types.ts";

type Stacked = Raster & Stacking;

interface Member<R> {
  readonly raster: R;
  readonly order: number;
  /** On the grid of the mosaic's first file. */
  readonly left: number;
  readonly top: number;
}

interface Group<R> {
  readonly first: R;
  readonly members: Member<R>[];
  /** The columns that its members span. */
  start: number;
  end: number;
}

const STEP_TOLERANCE = 1e-7;
const OFFSET_TOLERANCE_PIXELS = 1e-3;
/** A grid's origin is rounded to this part of a pixel, which hides the rounding in each file's own. */
const ORIGIN_GRAIN = 2 ** -22;

/** Takes all of a run's rasters in any order, and returns them sorted. */
export function placeRasters<R extends Stacked>(rasters: readonly R[]): (R & PlacedRaster)[] {
  const groups: Group<R>[] = [];
  const keyOf = (raster: R): string => raster.sortKey ?? raster.name;
  const sorted = rasters.toSorted((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)));
  const finestOfLayer = new Map<number | undefined, R>();
  for (const [order, raster] of sorted.entries()) {
    if (!groups.some((group) => join(group, raster, order))) {
      groups.push({ first: raster, members: [{ raster, order, left: 0, top: 0 }], start: 0, end: raster.width });
    }
    const finest = finestOfLayer.get(raster.layer);
    if (!finest || raster.shortSideMetres < finest.shortSideMetres) finestOfLayer.set(raster.layer, raster);
  }
  // Sizes within 2% count as one, so that noise does not outweigh the order of names.
  const size = ({ first }: Group<R>): number => Math.round(50 * Math.log(first.pixelMetres));
  const last = ({ members }: Group<R>): number => members[members.length - 1].order;
  return groups
    .sort((a, b) => (b.first.layer ?? 0) - (a.first.layer ?? 0) || size(b) - size(a) || last(a) - last(b))
    .flatMap((group, rank) => {
      const { transform, corner, middle } = frameOf(group);
      const { blendMetres, layer } = group.first;
      const blendSteps = blendMetres ? blendStepsOf(blendMetres, finestOfLayer.get(layer) as R) : undefined;
      return group.members.map(({ raster, order, left, top }) => ({
        ...raster,
        ...(blendMetres && blendSteps && withinBlend(raster, blendMetres, blendSteps)),
        order,
        blendSteps,
        mosaic: { rank, transform, left: corner[0] + left, top: corner[1] + top, middle },
      }));
    })
    .sort((a, b) => a.order - b.order);
}

/**
 * The mosaic's grid starts at the pixel corner nearest to its system's origin, and `corner` is the first file's on it.
 * So adding or removing a file changes no other file's place, and no bit of a height elsewhere.
 */
function frameOf({ first, start, end }: Group<Stacked>): { transform: Affine; corner: Point; middle: Point } {
  const t = first.transform;
  const steps: Affine = [0, t[1], t[2], 0, t[4], t[5]];
  const [column, row] = toPixel(steps, t[0], t[3]).map((place) => Math.round(place / ORIGIN_GRAIN) * ORIGIN_GRAIN);
  const corner: Point = [Math.round(column), Math.round(row)];
  const [x, y] = fromPixel(steps, column - corner[0], row - corner[1]);
  const transform: Affine = [x, t[1], t[2], y, t[4], t[5]];
  const projection = projectionOf(first.crs);
  const { turn } = projection;
  if (!turn || periodOf(projection, t)) return { transform, corner, middle: [0, 0] };
  const [centre] = fromPixel(t, (start + end) / 2, 0);
  const isNarrow = (end - start) * Math.abs(t[1]) < turn / 2;
  const steady = isNarrow ? (Math.round((8 * centre) / turn) * turn) / 8 : centre;
  return { transform, corner, middle: toPixel(transform, steady, 0) };
}

function join<R extends Stacked>(group: Group<R>, raster: R, order: number): boolean {
  const { first } = group;
  const { crs, transform: grid } = first;
  const t = raster.transform;
  const [column, row] = toPixel(grid, t[0], t[3]);
  const [left, top] = [Math.round(column), Math.round(row)];
  if (Math.max(Math.abs(column - left), Math.abs(row - top)) > OFFSET_TOLERANCE_PIXELS) return false;
  if (raster.crs.pipeline !== crs.pipeline || raster.layer !== first.layer) return false;
  if ((raster.meaning.datum === "ellipsoid") !== (first.meaning.datum === "ellipsoid")) return false;
  const tolerance = STEP_TOLERANCE * Math.hypot(grid[1], grid[4]);
  if ([1, 2, 4, 5].some((term) => Math.abs(t[term] - grid[term]) > tolerance)) return false;
  const [start, end] = [Math.min(group.start, left), Math.max(group.end, left + raster.width)];
  // A grid that does not come back to itself after 360° cannot hold more than that.
  const projection = projectionOf(crs);
  if (!periodOf(projection, grid) && (end - start - 1) * Math.abs(grid[1]) > (projection.turn ?? Infinity))
    return false;
  Object.assign(group, { start, end }).members.push({ raster, order, left, top });
  return true;
}

/** A raster's bounding box in longitude and latitude. */
import { fromPixel, METRES_PER_DEGREE, nearestTurn, type Point, type Projection, pixelLocator } from "./projection.ts";
import type { Box, Raster } from "./types.ts";

type Grid = Pick<Raster, "width" | "height" | "transform">;

const STEPS_PER_SIDE = 8;
/** The outline is refined until straight lines in degrees follow it this closely, or this many times. */
const TOLERANCE_PIXELS = 0.2;
const MAX_HALVINGS = 10;
const PROBES_PER_SIDE = 64;

/** The box round the grid widened by `margin` pixels: two if it crosses 180°, and none if it is off the Earth. */
export function boxesAround(projection: Projection, grid: Grid, margin: number): Box[] {
  const { width, height, transform } = grid;
  const [left, top, right, bottom] = [-margin, -margin, width + margin, height + margin];
  const corners: Point[] = [
    [left, top],
    [right, top],
    [right, bottom],
    [left, bottom],
  ];
  if (projection.identity) return split(hull(corners.map((corner) => fromPixel(transform, ...corner))));

  const outline = traceOutline(projection, grid, corners);
  const whole = outline.every(([lon]) => !Number.isNaN(lon));
  const [west, south, east, north] = whole ? hull(outline) : probe(projection, grid);
  const [hasSouthPole, hasNorthPole] = [-90, 90].map((lat) => {
    const [column, row] = pixelLocator(projection, transform, [width / 2, height / 2])(0, lat);
    return !projection.turn && column >= left && column <= right && row >= top && row <= bottom;
  });
  if (hasSouthPole || hasNorthPole) return split([-180, hasSouthPole ? -90 : south, 180, hasNorthPole ? 90 : north]);
  return split([west, south, east, north]);
}

/** The box and all within `metres` of it, and then `degrees` more to the east and west and to the north and south. */
export function widenBox([west, south, east, north]: Box, metres: number, degrees: Point): Box[] {
  const up = metres / METRES_PER_DEGREE + degrees[1];
  const poleward = Math.min(90, Math.max(-south, north) + up);
  const across = metres / METRES_PER_DEGREE / Math.cos((poleward * Math.PI) / 180) + degrees[0];
  return split([west - across, south - up, east + across, north + up]);
}

/** NaN for a pixel off the Earth, where some inverse projections answer with a point that belongs elsewhere. */
function placeOf(projection: Projection, { transform }: Grid, pixel: Point): Point {
  const [x, y] = fromPixel(transform, ...pixel);
  if (projection.geographic) return projection.inverse(x, Math.max(-90, Math.min(90, y)));
  const place = projection.inverse(x, y);
  const [column, row] = pixelLocator(projection, transform, pixel)(...place);
  const missed = Math.hypot(column - pixel[0], row - pixel[1]);
  const pixelMetres = Math.hypot(transform[1], transform[4]) * projection.metres;
  return missed < 1 || missed * pixelMetres < 10 ? place : [Number.NaN, Number.NaN];
}

/** Longitudes run on without a jump at 180°. */
function traceOutline(projection: Projection, grid: Grid, corners: readonly Point[]): Point[] {
  const outline = [placeOf(projection, grid, corners[0])];
  const extend = (from: Point, to: Point, halvings: number): void => {
    const last = outline[outline.length - 1];
    const [lon, lat] = placeOf(projection, grid, to);
    const next: Point = [nearestTurn(lon, last[0], 360), lat];
    const middle = between(from, to, 0.5);
    const [column, row] = pixelLocator(projection, grid.transform, middle)(...between(last, next, 0.5));
    if (halvings < MAX_HALVINGS && Math.hypot(column - middle[0], row - middle[1]) > TOLERANCE_PIXELS) {
      extend(from, middle, halvings + 1);
      extend(middle, to, halvings + 1);
    } else outline.push(next);
  };
  for (const [side, from] of corners.entries()) {
    const at = (step: number): Point => between(from, corners[(side + 1) % 4], step / STEPS_PER_SIDE);
    for (let step = 0; step < STEPS_PER_SIDE; step++) extend(at(step), at(step + 1), 0);
  }
  return outline;
}

/** For a grid whose border leaves the Earth, as a world map's does: all longitudes, and the latitudes met inside. */
function probe(projection: Projection, grid: Grid): Box {
  const places: Point[] = [];
  for (let j = 0; j <= PROBES_PER_SIDE; j++) {
    for (let i = 0; i <= PROBES_PER_SIDE; i++) {
      places.push(placeOf(projection, grid, [(grid.width * i) / PROBES_PER_SIDE, (grid.height * j) / PROBES_PER_SIDE]));
    }
  }
  const [, south, , north] = hull(places.filter(([lon]) => !Number.isNaN(lon)));
  const unseen = (north - south) / 8;
  return [-180, south - unseen, 180, north + unseen];
}

function between(a: Point, b: Point, share: number): Point {
  return [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share];
}

function hull(points: readonly Point[]): Box {
  return points.reduce<Box>(
    (box, [x, y]) => [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)],
    [Infinity, Infinity, -Infinity, -Infinity],
  );
}

function split(box: Box): Box[] {
  const [south, north] = [Math.max(-90, box[1]), Math.min(90, box[3])];
  if (!(south < north)) return [];
  if (box[2] - box[0] >= 360) return [[-180, south, 180, north]];
  const turns = 360 * Math.floor((box[0] + 180) / 360);
  const [west, east] = [box[0] - turns, box[2] - turns];
  const parts: Box[] = [
    [west, south, Math.min(180, east), north],
    [-180, south, east - 360, north],
  ];
  // Rounding must not leave a sliver on the far side of 180°.
  return parts.filter((part) => part[2] - part[0] > Math.min(1e-9, (east - west) / 4));
}

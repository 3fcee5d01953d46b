/** Between WGS 84 and a raster's coordinates, and between those and its pixels. */
import { IDENTITY, openTransform, type Transform } from "../../crs/transform.ts";
import type { Affine } from "../../formats/tiff/metadata.ts";

export type Point = readonly [number, number];

/** A raster's coordinate system, as tasks need it. Equal systems have equal pipelines. */
export interface Placement {
  /** From its coordinates to WGS 84, with the datum shift for the raster's place. */
  readonly pipeline: string;
  readonly geographic: boolean;
  /** Metres in one unit, or degrees if it is geographic. */
  readonly unit: number;
}

/** A geographic one takes and gives degrees, whatever its own unit. */
export interface Projection {
  readonly geographic: boolean;
  /** Whether its coordinates are WGS 84 degrees as they stand. */
  readonly identity: boolean;
  /** The nominal length of one unit. */
  readonly metres: number;
  /** Set if x repeats with longitude: how far it goes in 360°. */
  readonly turn?: number;
  /** Both give NaN for a point that the projection cannot take. */
  forward(lon: number, lat: number): Point;
  inverse(x: number, y: number): Point;
}

export const METRES_PER_DEGREE = 111_320;
export const EARTH_RADIUS = 6_378_137;
export const ON_WGS84: Placement = { pipeline: IDENTITY, geographic: true, unit: 1 };

const ECCENTRICITY_SQUARED = 0.00669437999014;
const NOWHERE: Point = [Number.NaN, Number.NaN];
const CYLINDRICAL = /\+proj=(merc|webmerc|eqc|cea|mill)\b/;

const same = (lon: number, lat: number): Point => [lon, lat];
const projections = new Map<string, Projection>([
  [IDENTITY, { geographic: true, identity: true, metres: METRES_PER_DEGREE, turn: 360, forward: same, inverse: same }],
]);

/** Must come before `projectionOf`, in each thread. */
export async function loadProjections(rasters: Iterable<{ readonly crs: Placement }>): Promise<void> {
  for (const { crs } of rasters) {
    if (!projections.has(crs.pipeline))
      projections.set(crs.pipeline, makeProjection(crs, await openTransform(crs.pipeline)));
  }
}

export function projectionOf({ pipeline }: Placement): Projection {
  const projection = projections.get(pipeline);
  if (!projection) throw new Error(`${pipeline} was not loaded`);
  return projection;
}

function makeProjection({ pipeline, geographic, unit }: Placement, transform: Transform): Projection {
  const scale = geographic ? unit : 1;
  const point = new Float64Array(2);
  const forward = (lon: number, lat: number): Point => {
    point[0] = lon;
    point[1] = lat;
    transform.inverse(point);
    return Number.isFinite(point[0] + point[1]) ? [point[0] * scale, point[1] * scale] : NOWHERE;
  };
  const inverse = (x: number, y: number): Point => {
    point[0] = x / scale;
    point[1] = y / scale;
    transform.forward(point);
    return Number.isFinite(point[0] + point[1]) ? [point[0], point[1]] : NOWHERE;
  };
  // At most one of two steps along the equator crosses the projection's cut.
  const step = (lon: number): number => Math.abs(forward(lon + 45, 0)[0] - forward(lon, 0)[0]);
  const turn = geographic ? 360 : CYLINDRICAL.test(pipeline) ? 8 * Math.min(step(-90), step(45)) : undefined;
  return { geographic, identity: false, metres: geographic ? METRES_PER_DEGREE : unit, turn, forward, inverse };
}

export function fromPixel(t: Affine, column: number, row: number): Point {
  return [t[0] + t[1] * column + t[2] * row, t[3] + t[4] * column + t[5] * row];
}

export function toPixel(t: Affine, x: number, y: number): Point {
  const area = t[1] * t[5] - t[2] * t[4];
  return [((x - t[0]) * t[5] - (y - t[3]) * t[2]) / area, ((y - t[3]) * t[1] - (x - t[0]) * t[4]) / area];
}

/** The pixel at a place on the grid: its sides in metres on the ground, its area and its latitude. NaN off the Earth. */
export function groundPixel(
  projection: Projection,
  t: Affine,
  [column, row]: Point,
): Record<"across" | "down" | "area" | "latitude", number> {
  const placeOf = (right: number, down: number): Point =>
    projection.inverse(...fromPixel(t, column + right, row + down));
  const sideTo = (right: number, down: number): number[] => {
    const from = earthCentred(placeOf(-right, -down));
    return earthCentred(placeOf(right, down)).map((value, axis) => value - from[axis]);
  };
  const a = sideTo(0.5, 0);
  const b = sideTo(0, 0.5);
  const area = Math.hypot(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);
  return { across: Math.hypot(...a), down: Math.hypot(...b), area, latitude: placeOf(0, 0)[1] };
}

function earthCentred(degrees: Point): number[] {
  const [lon, lat] = degrees.map((angle) => (angle * Math.PI) / 180);
  const radius = EARTH_RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * Math.sin(lat) ** 2);
  const ring = radius * Math.cos(lat);
  return [ring * Math.cos(lon), ring * Math.sin(lon), radius * (1 - ECCENTRICITY_SQUARED) * Math.sin(lat)];
}

/** `value`, moved by whole turns to lie within half a turn of `centre`. */
export function nearestTurn(value: number, centre: number, turn: number): number {
  return value - turn * Math.round((value - centre) / turn);
}

/** Gives a point's column and row. Where x repeats, it takes the repeat nearest to the pixel `near`. */
export function pixelLocator(projection: Projection, t: Affine, near: Point): (lon: number, lat: number) => Point {
  const [centre] = fromPixel(t, ...near);
  const { turn } = projection;
  return (lon, lat) => {
    const [x, y] = projection.forward(lon, lat);
    return toPixel(t, turn ? nearestTurn(x, centre, turn) : x, y);
  };
}

/** The columns in 360°, if the grid comes back to itself after them. */
export function periodOf({ turn }: Projection, t: Affine): number | undefined {
  if (!turn || t[2] !== 0 || t[4] !== 0) return undefined;
  const columns = turn / Math.abs(t[1]);
  return columns >= 1 && Math.abs(columns - Math.round(columns)) < 1e-3 ? Math.round(columns) : undefined;
}

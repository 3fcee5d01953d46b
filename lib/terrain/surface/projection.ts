/** Between WGS 84 and a raster's coordinates, and between those and its pixels. */
import proj4 from "proj4";
import type { Affine } from "../../formats/tiff/metadata.ts";

export type Point = readonly [number, number];

export interface Projection {
  readonly geographic: boolean;
  /** Whether its coordinates are WGS 84 degrees as they stand. */
  readonly identity: boolean;
  /** The nominal length of one unit. */
  readonly metres: number;
  /** The ellipsoid's equatorial radius. */
  readonly radius: number;
  /** Whether it has an ellipsoid of its own, and nothing says where that lies. */
  readonly lacksShift: boolean;
  /** Set if x repeats with longitude: how far it goes in 360°. */
  readonly turn?: number;
  /** Both give NaN for a point that the projection cannot take. */
  forward(lon: number, lat: number): Point;
  inverse(x: number, y: number): Point;
}

export const METRES_PER_DEGREE = 111_320;
export const EARTH_RADIUS = 6_378_137;

const NOWHERE: Point = [Number.NaN, Number.NaN];
const CYLINDRICAL = ["merc", "eqc", "cea", "mill"];

/**
 * The exact shift needs grids that Sheaf does not carry. These are EPSG's means for Alaska, for the western states
 * and, elsewhere or with no central meridian to go by, for all the contiguous ones. GDAL without grids does the same.
 */
function nad27Shift(meridian: number): string {
  if (meridian < -141) return "-5,135,172";
  return meridian < -97 ? "-8,159,175" : "-8,160,176";
}

/** One spelling for the ways in which tables, files and users write a system, so that equal systems compare equal. */
export function normalizeProj(proj: string): string {
  const terms = new Map<string, string | undefined>();
  for (const [, name, value] of proj.matchAll(/\+(\w+)(?:=(\S+))?/g)) terms.set(name, value);
  for (const name of ["no_defs", "wktext", "type", "vunits", "geoidgrids", "geoid_crs"]) terms.delete(name);
  if (/^(latlong|lonlat|latlon)$/.test(terms.get("proj") ?? "")) terms.set("proj", "longlat");
  if (terms.get("units") === "m") terms.delete("units");
  if (terms.get("units") === "ft") terms.set("to_meter", `${0.3048}`);
  if (terms.get("units") === "us-ft") terms.set("to_meter", `${1200 / 3937}`);
  if (terms.has("to_meter")) terms.delete("units");
  if (Number(terms.get("to_meter")) === 1) terms.delete("to_meter");
  if (Number(terms.get("pm")) === 0) terms.delete("pm");
  // proj4's Swiss projection reads only the inverse flattening, and derives none from the axes.
  const [a, b] = [Number(terms.get("a")), Number(terms.get("b"))];
  if (terms.get("proj") === "somerc" && a > b) terms.set("rf", `${a / (a - b)}`).delete("b");
  const datum = terms.get("datum")?.toUpperCase();
  const ellipsoid = { WGS84: "WGS84", NAD83: "GRS80", NAD27: "clrk66" }[datum ?? ""];
  if (ellipsoid) terms.set("ellps", ellipsoid).delete("datum");
  if (datum === "NAD27" && !terms.has("towgs84")) {
    terms.set(
      "towgs84",
      nad27Shift(terms.has("zone") ? 6 * Number(terms.get("zone")) - 183 : Number(terms.get("lon_0"))),
    );
  }
  // On today's ellipsoids a shift of nothing moves points by under a millimetre, and costs more than the projection.
  const modern = /^(WGS84|GRS80)$/.test(terms.get("ellps") ?? "") || a === EARTH_RADIUS;
  if (modern && /^[-0.,]+$/.test(terms.get("towgs84") ?? "")) terms.delete("towgs84");
  return [...terms]
    .map(([name, value]) => (value === undefined ? `+${name}` : `+${name}=${value}`))
    .sort((x, y) => Number(y.startsWith("+proj=")) - Number(x.startsWith("+proj=")) || (x < y ? -1 : 1))
    .join(" ");
}

const projections = new Map<string, Projection>();

/** Takes a normalized PROJ string, and throws if proj4 does not know its projection. */
export function projectionOf(proj: string): Projection {
  const projection = projections.get(proj) ?? makeProjection(proj);
  projections.set(proj, projection);
  return projection;
}

function makeProjection(proj: string): Projection {
  const system = proj4.Proj(proj) as InstanceType<typeof proj4.Proj> & { to_meter?: number; a: number; es: number };
  const converter = proj4(proj4.WGS84, system);
  const method = /\+proj=(\S+)/.exec(proj)?.[1] ?? "";
  const geographic = method === "longlat";
  const shifted = /\+(towgs84|datum)=/.test(proj);
  const identity = geographic && !shifted && !/\+(pm|axis)=/.test(proj);
  const convert =
    (direction: "forward" | "inverse") =>
    (a: number, b: number): Point => {
      if (identity) return [a, b];
      try {
        const { x, y } = converter[direction]({ x: a, y: b }, true);
        return Number.isFinite(x) && Number.isFinite(y) ? [x, y] : NOWHERE;
      } catch {
        return NOWHERE;
      }
    };
  const forward = convert("forward");
  // At most one of two steps along the equator crosses the projection's cut.
  const step = (lon: number): number => Math.abs(forward(lon + 45, 0)[0] - forward(lon, 0)[0]);
  return {
    geographic,
    identity,
    metres: geographic ? METRES_PER_DEGREE : (system.to_meter ?? 1),
    radius: system.a,
    lacksShift: !shifted && system.es > 0 && Math.abs(system.a - EARTH_RADIUS) > 3,
    turn: geographic ? 360 : CYLINDRICAL.includes(method) ? 8 * Math.min(step(-90), step(45)) : undefined,
    forward,
    inverse: convert("inverse"),
  };
}

export function fromPixel(t: Affine, column: number, row: number): Point {
  return [t[0] + t[1] * column + t[2] * row, t[3] + t[4] * column + t[5] * row];
}

export function toPixel(t: Affine, x: number, y: number): Point {
  const area = t[1] * t[5] - t[2] * t[4];
  return [((x - t[0]) * t[5] - (y - t[3]) * t[2]) / area, ((y - t[3]) * t[1] - (x - t[0]) * t[4]) / area];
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

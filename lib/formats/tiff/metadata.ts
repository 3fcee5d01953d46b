/** What the GeoTIFF and GDAL tags say about where the pixels lie and what they mean. */

import { InputError } from "../../errors.ts";
import type { Source } from "../../source.ts";
import { childrenOf, readXml } from "../xml.ts";
import type { Directory } from "./directory.ts";
import { TAG } from "./tags.ts";

/** GDAL's geotransform: x = t[0] + t[1] column + t[2] row, and y = t[3] + t[4] column + t[5] row, from the outer corner. */
export type Affine = readonly [number, number, number, number, number, number];

/** The numeric GeoKeys, by id. */
export type GeoKeys = ReadonlyMap<number, readonly number[]>;

export const GEO_KEY = {
  modelType: 1024,
  rasterType: 1025,
  geographicCrs: 2048,
  datum: 2050,
  primeMeridian: 2051,
  angularUnit: 2054,
  ellipsoid: 2056,
  semiMajorAxis: 2057,
  semiMinorAxis: 2058,
  inverseFlattening: 2059,
  primeMeridianLongitude: 2061,
  toWgs84: 2062,
  projectedCrs: 3072,
  projection: 3074,
  method: 3075,
  linearUnit: 3076,
  linearUnitSize: 3077,
  verticalCrs: 4096,
  verticalUnit: 4099,
} as const;

/** A stored value stands for value × scale + offset, in `unit`. */
export interface Band {
  readonly scale: number;
  readonly offset: number;
  /** Empty if the file does not say. */
  readonly unit: string;
  /** Rounded to the pixels' type, so that `===` finds it, unless it is NaN. */
  readonly nodata?: number;
}

const PIXEL_IS_POINT = 2;

export async function readGeoKeys(tags: Directory): Promise<GeoKeys> {
  const [table, doubles] = [await tags.numbers("geoKeys"), await tags.numbers("geoDoubles")];
  const keys = new Map<number, number[]>();
  for (let at = 4; at + 4 <= Math.min(table.length, 4 + 4 * table[3]); at += 4) {
    const [id, holder, count, value] = table.subarray(at, at + 4);
    if (holder === 0) keys.set(id, [value]);
    else if (holder === TAG.geoKeys) keys.set(id, [...table.subarray(value, value + Math.min(count, 16))]);
    else if (holder === TAG.geoDoubles) keys.set(id, [...doubles.subarray(value, value + Math.min(count, 16))]);
  }
  // ArcGIS spells Web Mercator out as if it were the ellipsoid's Mercator, and tells them apart only in words.
  if (
    keys.get(GEO_KEY.projectedCrs)?.[0] === 32767 &&
    /Web.Mercator.Auxiliary.Sphere/.test(await tags.text("geoText"))
  ) {
    keys.set(GEO_KEY.projectedCrs, [3857]);
  }
  return keys;
}

/** The WKT that ArcGIS writes into a citation, where the keys have a model of their own and so say nothing. */
export async function readEsriSystem(tags: Directory, keys: GeoKeys): Promise<string | undefined> {
  if (keys.get(GEO_KEY.modelType)?.[0] !== 32767) return undefined;
  return /ESRI PE String = ([^|]+)/.exec(await tags.text("geoText"))?.[1];
}

/** Places the pixels as GDAL does. Control points alone give no transform. */
export async function readTransform(tags: Directory, keys: GeoKeys): Promise<Affine | undefined> {
  const [scale, tie] = [await tags.numbers("pixelScale"), await tags.numbers("tiePoints")];
  const matrix = await tags.numbers("transformation");
  let t: Affine;
  if (scale[0] && scale[1] && tie.length >= 6) {
    const down = -Math.abs(scale[1]);
    t = [tie[3] - tie[0] * scale[0], scale[0], 0, tie[4] - tie[1] * down, 0, down];
  } else if (matrix.length === 16) t = [matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]];
  else return undefined;
  if (keys.get(GEO_KEY.rasterType)?.[0] !== PIXEL_IS_POINT) return t;
  return [t[0] - (t[1] + t[2]) / 2, t[1], t[2], t[3] - (t[4] + t[5]) / 2, t[4], t[5]];
}

export async function readNodata(source: Source, tags: Directory): Promise<number | undefined> {
  const text = (await tags.text("gdalNodata")).trim();
  return text === "" ? undefined : parseNumber(source, text, "nodata value");
}

export async function readBands(source: Source, tags: Directory, keys: GeoKeys, count: number): Promise<Band[]> {
  const items = new Map<string, string>();
  const xml = await tags.text("gdalMetadata");
  for (const { attributes, text } of xml.trim()
    ? childrenOf(readXml(source.name, xml, "its GDAL metadata"), "Item")
    : []) {
    const { role, sample } = attributes;
    if (role && sample) items.set(`${role.toLowerCase()} ${Number(sample)}`, text.trim());
  }
  // With a vertical CRS, GDAL keeps a lone band's scale and offset in the third axis of the georeferencing.
  const [scale, tie] = [await tags.numbers("pixelScale"), await tags.numbers("tiePoints")];
  const vertical = count === 1 && keys.has(GEO_KEY.verticalCrs) && scale[2] && tie.length >= 6;
  const fallback = vertical ? { scale: scale[2], offset: tie[5] - tie[2] * scale[2] } : { scale: 1, offset: 0 };
  return Array.from({ length: count }, (_, band) => {
    const number = (role: "scale" | "offset"): number => {
      const text = items.get(`${role} ${band}`);
      return text ? parseNumber(source, text, role) : fallback[role];
    };
    return { scale: number("scale") || 1, offset: number("offset"), unit: items.get(`unittype ${band}`) ?? "" };
  });
}

/** Also takes what C libraries print for NaN and infinity, and a decimal comma. */
export function parseNumber(source: Source, text: string, what: string): number {
  if (/^[+-]?(nan|1\.#(qnan|snan|ind))/i.test(text)) return Number.NaN;
  if (/^[+-]?(inf|1\.#inf)/i.test(text)) return text[0] === "-" ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  const value = Number(text.replace(",", "."));
  if (!Number.isNaN(value)) return value;
  throw new InputError(
    source.name,
    `its ${what}, ${JSON.stringify(text.slice(0, 40))}, is not a number. Set it with gdal_edit.`,
  );
}

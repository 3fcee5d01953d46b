/** From EPSG codes and GeoKeys to PROJ strings. The two tables behind them load when first needed. */
/// <reference path="./packages.d.ts" />
import type { GeoKeys as NamedGeoKeys } from "geotiff-geokeys-to-proj4";
import { GEO_KEY, type GeoKeys } from "./metadata.ts";
import { projectionTerms } from "./methods.ts";

export interface Crs {
  readonly proj: string;
  /** Degrees in one unit of a geographic system's coordinates, where that is not 1. */
  readonly degreesPerUnit?: number;
}

const USER_DEFINED = 32767;
const [PROJECTED, GEOGRAPHIC] = [1, 2];
const [DEGREE, GRAD] = [9102, 9105];
const UTM_ZONE_1 = 16001;
const METRES_PER_UNIT: Readonly<Record<number, number | undefined>> = { 9001: 1, 9002: 0.3048, 9003: 1200 / 3937 };

/** The newer table misses that this one is computed on a sphere. */
const US_ATLAS = ["EPSG:9311", "+proj=laea +lat_0=45 +lon_0=-100 +a=6370997.24 +b=6370997.24"] as const;

/** The names that the GeoTIFF standard gives to runs of consecutive key ids. */
const KEY_NAMES: Readonly<Record<number, string>> = {
  1024: "GTModelType",
  2048: "GeographicType",
  2050:
    "GeogGeodeticDatum GeogPrimeMeridian GeogLinearUnits GeogLinearUnitSize GeogAngularUnits GeogAngularUnitSize " +
    "GeogEllipsoid GeogSemiMajorAxis GeogSemiMinorAxis GeogInvFlattening GeogAzimuthUnits GeogPrimeMeridianLong",
  3074: "Projection",
  3076: "ProjLinearUnits ProjLinearUnitSize",
};

/** The EPSG code of the horizontal system, if the keys name one. */
export function epsgCodeOf(keys: GeoKeys): number | undefined {
  return codeAt(keys, isProjected(keys) ? GEO_KEY.projectedCrs : GEO_KEY.geographicCrs);
}

/** Undefined if the keys name no system, or one that is not known. */
export async function crsOfKeys(keys: GeoKeys): Promise<Crs | undefined> {
  const model = keys.get(GEO_KEY.modelType)?.[0];
  const code = epsgCodeOf(keys);
  if (code === undefined) return model === PROJECTED || model === GEOGRAPHIC ? userDefinedCrs(keys) : undefined;
  if (model === USER_DEFINED && !isProjected(keys)) return undefined;
  const crs = await crsOfCode(code);
  if (!crs || isProjected(keys) === isGeographic(crs.proj)) return undefined;
  const proj = withShift(crs.proj, keys.get(GEO_KEY.toWgs84)?.join(","));
  if (isGeographic(proj))
    return { proj, degreesPerUnit: codeAt(keys, GEO_KEY.angularUnit) === GRAD ? 0.9 : crs.degreesPerUnit };
  // Lidar deliveries often name a system in metres and then say that the coordinates are in feet.
  const metres = METRES_PER_UNIT[codeAt(keys, GEO_KEY.linearUnit) ?? 0];
  return { proj: metres ? withUnit(proj, metres) : proj };
}

/** The older table comes first, since it has the datum shifts. */
export async function crsOfCode(code: number): Promise<Crs | undefined> {
  const proj = await listedCrs(code);
  if (proj) return { proj, degreesPerUnit: proj.includes("+pm=paris") && isGeographic(proj) ? 0.9 : undefined };
  const crs = await convert({ ProjectedCSTypeGeoKey: code });
  // The library gives Madagascar's projection parameters under names that PROJ does not read.
  if (!crs?.proj.includes("+proj=labrd")) return crs;
  return { proj: crs.proj.replace("+alpha=", "+azi=").replace("+lonc=", "+lon_0=") };
}

/** Metres in one unit of height, negative if the values are depths. Undefined if the keys do not say. */
export async function verticalUnitOf(keys: GeoKeys): Promise<number | undefined> {
  const stated = METRES_PER_UNIT[codeAt(keys, GEO_KEY.verticalUnit) ?? 0];
  const code = codeAt(keys, GEO_KEY.verticalCrs);
  if (stated || code === undefined) return stated;
  const { toProj4 } = await import("geotiff-geokeys-to-proj4");
  const { conversionParameters, errors } = toProj4({ GeographicTypeGeoKey: 4326, VerticalCSTypeGeoKey: code });
  return errors.verticalCsNotSupported ? undefined : conversionParameters.z;
}

function isGeographic(proj: string): boolean {
  return proj.includes("+proj=longlat");
}

function isProjected(keys: GeoKeys): boolean {
  const model = keys.get(GEO_KEY.modelType)?.[0];
  return model === PROJECTED || (model !== GEOGRAPHIC && keys.has(GEO_KEY.projectedCrs));
}

function codeAt(keys: GeoKeys, id: number): number | undefined {
  const code = keys.get(id)?.[0];
  return code && code !== USER_DEFINED ? code : undefined;
}

let listed: Promise<Map<string, string>> | undefined;

async function listedCrs(code: number): Promise<string | undefined> {
  listed ??= import("proj4js-definitions").then((table) => new Map([...table.default, US_ATLAS]));
  return (await listed).get(`EPSG:${code}`);
}

async function userDefinedCrs(keys: GeoKeys): Promise<Crs | undefined> {
  const named: Record<string, number | undefined> = {};
  for (const [first, names] of Object.entries(KEY_NAMES)) {
    for (const [i, name] of names.split(" ").entries()) {
      const value = keys.get(Number(first) + i)?.[0];
      if (value !== undefined) named[`${name}GeoKey`] = value;
    }
  }
  const crs = await (isProjected(keys) && !codeAt(keys, GEO_KEY.projection) ? spelledOut(keys, named) : convert(named));
  if (!crs || isProjected(keys) === isGeographic(crs.proj)) return undefined;
  // EPSG numbers a datum 2000 above its geographic system.
  const base = await listedCrs(codeAt(keys, GEO_KEY.geographicCrs) ?? (codeAt(keys, GEO_KEY.datum) ?? 0) - 2000);
  const shift = keys.get(GEO_KEY.toWgs84)?.join(",") ?? base?.match(/\+towgs84=(\S+)/)?.[1];
  const datum = shift ? undefined : base?.match(/ \+datum=\S+/)?.[0];
  return { ...crs, proj: withShift(crs.proj, shift) + (datum ?? "") };
}

/** The library misreads polar stereographic, Mercator and other parameters, so it gives only the ellipsoid and the unit. */
async function spelledOut(keys: GeoKeys, named: NamedGeoKeys): Promise<Crs | undefined> {
  const standIn = await convert({ ...named, ProjectionGeoKey: UTM_ZONE_1 });
  if (!standIn || ![undefined, DEGREE].includes(codeAt(keys, GEO_KEY.angularUnit))) return undefined;
  const terms = projectionTerms(keys, Number(/\+to_meter=(\S+)/.exec(standIn.proj)?.[1] ?? 1));
  const frame = standIn.proj.match(/ \+(a|b|ellps|pm|towgs84|to_meter)=\S+/g) ?? [];
  return terms === undefined ? undefined : { proj: terms + frame.join("") };
}

async function convert(keys: NamedGeoKeys): Promise<Crs | undefined> {
  const { proj4, errors, conversionParameters } = (await import("geotiff-geokeys-to-proj4")).toProj4(keys);
  // Given too little, the library answers with a bare geographic system.
  if (Object.keys(errors).some((error) => error !== "bothGCSAndPCSAreSet") || !/\+(a|ellps)=/.test(proj4)) {
    return undefined;
  }
  // A GeoTIFF has its eastings first, whatever the order of the system's own axes.
  const proj = proj4.replace(/ \+axis=(\w+)/, (_, axes) =>
    /^(en|ne)/.test(axes) ? "" : ` +axis=${axes.slice(0, 2)}u`,
  );
  const unit = conversionParameters.x;
  if (isGeographic(proj)) return { proj, degreesPerUnit: unit };
  return { proj: proj.includes("+to_meter=") ? proj : withUnit(proj, unit) };
}

function withShift(proj: string, shift: string | undefined): string {
  return shift ? `${proj.replace(/ \+(towgs84|nadgrids)=\S+| \+datum=(?!NAD27)\S+/g, "")} +towgs84=${shift}` : proj;
}

function withUnit(proj: string, metres: number): string {
  return `${proj.replace(/ \+(units|to_meter)=\S+/g, "")} +to_meter=${metres}`;
}

/** The coordinate system that a TIFF's GeoKeys name or spell out. */
import { type Crs, crsOf } from "../../crs/crs.ts";
import {
  definitionOf,
  horizontalOf,
  type ProjJson,
  plainUtmTerms,
  unitOf,
  type Vertical,
  verticalOf,
} from "../../crs/system.ts";
import { GEO_KEY, type GeoKeys } from "./metadata.ts";
import { projectionTerms } from "./methods.ts";

const USER_DEFINED = 32767;
const MODEL = { projected: 1, geographic: 2 };
const UNIT = { degree: 9102, degreeAsSupplied: 9122 };
/** GeoTIFF 1.0's own vertical systems: heights above each of its ellipsoids. */
const ELLIPSOID_HEIGHTS = { first: 5001, last: 5033 };
const METRES_PER_UNIT: Readonly<Record<number, number | undefined>> = { 9001: 1, 9002: 0.3048, 9003: 1200 / 3937 };

/** The EPSG code of the horizontal system, if the keys name one. */
export function epsgCodeOf(keys: GeoKeys): number | undefined {
  return codeAt(keys, isProjected(keys) ? GEO_KEY.projectedCrs : GEO_KEY.geographicCrs);
}

/** Undefined if the keys name no system, or spell out one that cannot be built. */
export async function crsOfKeys(keys: GeoKeys): Promise<Crs | undefined> {
  const model = keys.get(GEO_KEY.modelType)?.[0];
  const code = epsgCodeOf(keys);
  if (code === undefined && model !== MODEL.projected && model !== MODEL.geographic) return undefined;
  if (model === USER_DEFINED && !isProjected(keys)) return undefined;
  const shift = keys.get(GEO_KEY.toWgs84)?.join(",");
  const metres = isProjected(keys) ? await linearUnitOf(keys) : undefined;
  if (code !== undefined && !shift && !(await overridesUnit(code, metres))) return `EPSG:${code}`;
  let system = code === undefined ? await spelledOut(keys, metres ?? 1) : await definitionOf(`EPSG:${code}`);
  if (system && metres) system = withUnit(system, { type: "LinearUnit", name: "unknown", conversion_factor: metres });
  if (!system || !shift) return crsOf(system);
  return crsOf({
    ...(await definitionOf(`+proj=longlat +ellps=WGS84 +towgs84=${shift} +type=crs`)),
    source_crs: system,
  });
}

/** What the keys say of the heights. */
export async function verticalOfKeys(keys: GeoKeys): Promise<Partial<Vertical>> {
  const metresPerUnit = METRES_PER_UNIT[codeAt(keys, GEO_KEY.verticalUnit) ?? 0];
  const code = codeAt(keys, GEO_KEY.verticalCrs);
  const isEllipsoidal = code !== undefined && code >= ELLIPSOID_HEIGHTS.first && code <= ELLIPSOID_HEIGHTS.last;
  const listed = isEllipsoidal ? { isEllipsoidal } : code && (await verticalOf(`EPSG:${code}`));
  return { ...(listed || {}), ...(metresPerUnit && { metresPerUnit }) };
}

function isProjected(keys: GeoKeys): boolean {
  const model = keys.get(GEO_KEY.modelType)?.[0];
  return model === MODEL.projected || (model !== MODEL.geographic && keys.has(GEO_KEY.projectedCrs));
}

function codeAt(keys: GeoKeys, id: number): number | undefined {
  const code = keys.get(id)?.[0];
  return code && code !== USER_DEFINED ? code : undefined;
}

async function linearUnitOf(keys: GeoKeys): Promise<number | undefined> {
  const code = codeAt(keys, GEO_KEY.linearUnit);
  return code === undefined ? keys.get(GEO_KEY.linearUnitSize)?.[0] : (METRES_PER_UNIT[code] ?? unitOf(code));
}

/** Lidar deliveries often name a system in metres, and then say that the coordinates are in feet. */
async function overridesUnit(code: number, metres: number | undefined): Promise<boolean> {
  const isUtm = plainUtmTerms(`EPSG:${code}`) !== undefined;
  if (metres === undefined || (isUtm && metres === 1)) return false;
  const listed = await horizontalOf(`EPSG:${code}`);
  return listed !== undefined && Math.abs(listed.unit / metres - 1) > 1e-9;
}

function withUnit({ id: _, ...system }: ProjJson, unit: object): ProjJson {
  const { axis, ...rest } = system.coordinate_system as { axis: object[] };
  return { ...system, coordinate_system: { ...rest, axis: axis.map((one) => ({ ...one, unit })) } };
}

async function spelledOut(keys: GeoKeys, metresPerUnit: number): Promise<ProjJson | undefined> {
  const base = await geographicOf(keys);
  const angularUnit = codeAt(keys, GEO_KEY.angularUnit) ?? UNIT.degree;
  const isInDegrees = angularUnit === UNIT.degree || angularUnit === UNIT.degreeAsSupplied;
  if (!base) return undefined;
  if (!isProjected(keys)) {
    const radians = isInDegrees ? undefined : await unitOf(angularUnit);
    return radians ? withUnit(base, { type: "AngularUnit", name: "unknown", conversion_factor: radians }) : base;
  }
  const code = codeAt(keys, GEO_KEY.projection);
  // A listed conversion takes the place of this one.
  const terms = code ? "+proj=merc" : isInDegrees && projectionTerms(keys, metresPerUnit);
  const projected = terms && (await definitionOf(`${terms} +ellps=WGS84 +type=crs`));
  if (!projected) return undefined;
  const conversion = code ? await definitionOf(`urn:ogc:def:coordinateOperation:EPSG::${code}`) : projected.conversion;
  const { type, name, coordinate_system } = projected;
  return conversion ? { type, name, base_crs: base, conversion, coordinate_system } : undefined;
}

/** By its code, its datum's, its ellipsoid's, or the ellipsoid's axes. */
async function geographicOf(keys: GeoKeys): Promise<ProjJson | undefined> {
  const listed = async (kind: string, key: number): Promise<ProjJson | undefined> => {
    const code = codeAt(keys, key);
    return code === undefined ? undefined : definitionOf(`urn:ogc:def:${kind}:EPSG::${code}`);
  };
  const named = await listed("crs", GEO_KEY.geographicCrs);
  if (named) return named;
  const number = (key: number): number | undefined => keys.get(key)?.[0];
  const major = number(GEO_KEY.semiMajorAxis);
  const inverseFlattening = number(GEO_KEY.inverseFlattening);
  const shape = inverseFlattening
    ? { inverse_flattening: inverseFlattening }
    : { semi_minor_axis: number(GEO_KEY.semiMinorAxis) ?? major };
  const ellipsoid =
    (await listed("ellipsoid", GEO_KEY.ellipsoid)) ?? (major && { name: "unknown", semi_major_axis: major, ...shape });
  const meridian = (await listed("meridian", GEO_KEY.primeMeridian)) ?? {
    name: "unknown",
    longitude: number(GEO_KEY.primeMeridianLongitude) ?? 0,
  };
  const datum =
    (await listed("datum", GEO_KEY.datum)) ??
    (ellipsoid && { type: "GeodeticReferenceFrame", name: "unknown", ellipsoid, prime_meridian: meridian });
  if (!datum) return undefined;
  const { coordinate_system } = (await definitionOf("EPSG:4326")) as ProjJson;
  const role = datum.type === "DatumEnsemble" ? "datum_ensemble" : "datum";
  return { type: "GeographicCRS", name: "unknown", [role]: datum, coordinate_system };
}

/** What coordinates are on the ground: distances for snapping, and areas. */
import type { Faces } from "./faces.ts";
import type { Box } from "./lines.ts";

export type AreaUnit = "m2" | "ft2" | null;

export interface Measure {
  readonly kind: "plane" | "geographic" | "mercator";
  /** Metres in a unit of the coordinates or, if they are geographic, degrees. Null if unknown. */
  readonly unit: number | null;
  /** Of the ellipsoid. */
  readonly major: number;
  readonly flattening: number;
}

/** As much of PROJJSON as is read here. Asking PROJ would load its database. */
interface System {
  readonly type?: string;
  readonly source_crs?: System;
  readonly conversion?: { readonly method?: { readonly name?: string } };
  readonly coordinate_system?: { readonly axis?: readonly { readonly unit?: Unit }[] };
  readonly datum?: { readonly ellipsoid?: Ellipsoid };
  readonly datum_ensemble?: { readonly ellipsoid?: Ellipsoid };
}
type Unit = string | { readonly conversion_factor?: number };
type Length = number | { readonly value: number; readonly unit: Unit };
type Ellipsoid = Partial<Record<"radius" | "semi_major_axis" | "semi_minor_axis", Length>> & {
  readonly inverse_flattening?: number;
};

const WGS84 = { major: 6_378_137, flattening: 1 / 298.257223563 };
export const METRES_PER_DEGREE = 111_320;
const RADIANS_PER_DEGREE = Math.PI / 180;
const METRES_PER_FOOT = 0.3048;
const USUAL_SNAP = { metres: 0.02, degrees: 2e-7 };
/** Two-point Gauss quadrature is exact to the last digit over this many radians of latitude. */
const LONGEST_STEP = 0.002;
const GAUSS_OFFSET = 0.5 / Math.sqrt(3);

export const UNKNOWN_PLANE: Measure = { kind: "plane", unit: null, ...WGS84 };

/** `crs` is GeoParquet's: undefined for WGS 84, and null if unknown. */
export function measureOf(crs: System | null | undefined): Measure {
  if (crs === undefined) return { kind: "geographic", unit: 1, ...WGS84 };
  if (crs === null) return UNKNOWN_PLANE;
  if (crs.source_crs) return measureOf(crs.source_crs);
  const unit = factorOf(crs.coordinate_system?.axis?.[0]?.unit);
  if (/^(Geographic|Geodetic)CRS$/.test(crs.type ?? "")) {
    const degrees = Number(((unit ?? RADIANS_PER_DEGREE) / RADIANS_PER_DEGREE).toPrecision(12));
    return { kind: "geographic", unit: degrees, ...shapeOf((crs.datum ?? crs.datum_ensemble)?.ellipsoid) };
  }
  const isMercator = /Pseudo.Mercator|Mercator.Auxiliary.Sphere/i.test(crs.conversion?.method?.name ?? "");
  return { kind: isMercator ? "mercator" : "plane", unit: unit ?? null, ...WGS84 };
}

/** Metres or radians. */
function factorOf(unit: Unit | undefined): number | undefined {
  return typeof unit === "string" ? { metre: 1, degree: RADIANS_PER_DEGREE }[unit] : unit?.conversion_factor;
}

function shapeOf(ellipsoid: Ellipsoid | undefined): typeof WGS84 {
  const metres = (length: Length): number =>
    typeof length === "number" ? length : length.value * (factorOf(length.unit) ?? 1);
  const longest = ellipsoid?.semi_major_axis ?? ellipsoid?.radius;
  if (!ellipsoid || longest === undefined) return WGS84;
  const major = metres(longest);
  const { inverse_flattening: inverse, semi_minor_axis: minor = longest } = ellipsoid;
  return { major, flattening: inverse ? 1 / inverse : 1 - metres(minor) / major };
}

export function areaUnitOf({ kind, unit }: Measure): AreaUnit {
  if (kind !== "plane" || unit === 1) return "m2";
  return unit !== null && Math.abs(unit / METRES_PER_FOOT - 1) < 1e-4 ? "ft2" : null;
}

/** Longitudes may run to 360, and latitudes may overshoot a little. */
export function fitsGlobe([xmin, ymin, xmax, ymax]: Box): boolean {
  return xmin >= -360 && xmax <= 360 && ymin >= -90.01 && ymax <= 90.01;
}

/** 2 cm, in the unit of distances. Coordinates with no system are taken for degrees if they could be. */
export function usualSnap({ kind, unit }: Measure, [xmin, ymin, xmax, ymax]: Box): number {
  if (unit !== null) return kind === "geographic" ? USUAL_SNAP.metres : USUAL_SNAP.metres / unit;
  const meetsGlobe = xmin <= 360 && xmax >= -360 && ymin <= 90 && ymax >= -90;
  return meetsGlobe ? USUAL_SNAP.degrees : USUAL_SNAP.metres;
}

/** The distance that one unit of y is. Distances are metres for geographic coordinates, and else in their unit. */
export function distancePerUnit({ kind, unit }: Measure): number {
  return kind === "geographic" ? METRES_PER_DEGREE * (unit ?? 1) : 1;
}

/** How long a unit of x is beside one of y. */
export function squeezeAt({ kind, unit }: Measure, y: number): number {
  return kind === "geographic" ? Math.max(0.01, Math.cos(y * (unit ?? 1) * RADIANS_PER_DEGREE)) : 1;
}

/**
 * Replaces planar areas by those on the ellipsoid, where that is what the coordinates call for. Edges are straight in
 * the coordinates, so areas add up. A ring's is −∮ F dλ, where F is the area between the equator and a latitude for each
 * radian of longitude λ.
 */
export function measureFaces(faces: Faces, { kind, unit, major, flattening }: Measure): Faces {
  if (kind === "plane") return faces;
  const radians = (unit ?? 1) * (kind === "mercator" ? 1 / major : RADIANS_PER_DEGREE);
  const e = Math.sqrt(flattening * (2 - flattening));
  const zone = (y: number): number => {
    const sine = kind === "mercator" ? Math.tanh(y * radians) : Math.sin(y * radians);
    return sine / (1 - (e * sine) ** 2) + (e > 0 ? Math.atanh(e * sine) / e : sine);
  };
  const { faceStarts, ringStarts, xy } = faces;
  const areas = faces.areas.map((_, face) => {
    let sum = 0;
    for (let ring = faceStarts[face]; ring < faceStarts[face + 1]; ring++) {
      const [from, to] = [2 * ringStarts[ring], 2 * ringStarts[ring + 1]];
      const base = zone(xy[from + 1]);
      for (let b = from, a = to - 2; b < to; a = b, b += 2) {
        const rise = xy[b + 1] - xy[a + 1];
        const steps = Math.min(2000, Math.ceil((Math.abs(rise) * radians) / LONGEST_STEP)) || 1;
        let total = 0;
        for (let step = 0.5; step < steps; step++) {
          total += zone(xy[a + 1] + (rise * (step - GAUSS_OFFSET)) / steps) - base;
          total += zone(xy[a + 1] + (rise * (step + GAUSS_OFFSET)) / steps) - base;
        }
        sum += ((xy[a] - xy[b]) * total) / (2 * steps);
      }
    }
    return Math.max(0, (sum * radians * major * major * (1 - e * e)) / 2);
  });
  return { ...faces, areas };
}

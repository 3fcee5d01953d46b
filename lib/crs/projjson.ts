/**
 * WKT as PROJJSON, which is what GeoParquet asks for. GDAL would also take the WKT itself, but DuckDB then refuses
 * to open the file.
 */
import { horizontalPart, idOf, type WktNode } from "./crs-text.ts";
import { type Named, standardProjection } from "./projections.ts";

type Unit = string | { readonly type: string; readonly name: string; readonly conversion_factor: number };

const GEOGRAPHIC = /^(GEOGCS|(BASE)?GEO[GD]CRS|GEO(GRAPHIC|DETIC)CRS)$/;
const PROJECTED = /^(PROJCS|PROJCRS|PROJECTEDCRS)$/;
const UNITS = {
  angle: { keyword: /^(ANGLE)?UNIT$/, type: "AngularUnit", usual: "degree", factor: Math.PI / 180 },
  length: { keyword: /^(LENGTH)?UNIT$/, type: "LinearUnit", usual: "metre", factor: 1 },
  scale: { keyword: /^SCALEUNIT$/, type: "ScaleUnit", usual: "unity", factor: 1 },
};
const GEOGRAPHIC_AXES = [
  ["Latitude", "north"],
  ["Longitude", "east"],
];
const PROJECTED_AXES = [
  ["Easting", "east"],
  ["Northing", "north"],
];

const SOUTHERN_AXES = [
  ["Westing", "west"],
  ["Southing", "south"],
];

/** Undefined if the system is neither geographic nor projected, or lacks a part. */
export function toProjJson(whole: WktNode): object | undefined {
  const node = horizontalPart(whole);
  const crs = GEOGRAPHIC.test(node.keyword)
    ? geographic(node)
    : PROJECTED.test(node.keyword)
      ? projected(node)
      : undefined;
  let isWhole = crs !== undefined;
  const text = JSON.stringify(crs, (_, value) => {
    if (value === null || (typeof value === "number" && !Number.isFinite(value))) isWhole = false;
    return value;
  });
  return isWhole ? JSON.parse(text) : undefined;
}

/** Null stands for what is missing. */
function geographic(node: WktNode | undefined): object | null {
  const datum = node?.child(/^(DATUM|GEODETICDATUM|TRF|ENSEMBLE)$/);
  const ellipsoid = datum?.child(/^(SPHEROID|ELLIPSOID)$/);
  if (!node || !datum || !ellipsoid) return null;
  const radius = ellipsoid.number(1) * (ellipsoid.child(UNITS.length.keyword)?.number(1) ?? 1);
  const shape =
    ellipsoid.number(2) === 0 ? { radius } : { semi_major_axis: radius, inverse_flattening: ellipsoid.number(2) };
  const meridian = node.child(/^PRIMEM/);
  return {
    type: "GeographicCRS",
    name: node.name,
    datum: {
      type: "GeodeticReferenceFrame",
      name: /^(D_)?WGS_1984$/.test(datum.name) ? "World Geodetic System 1984" : datum.name.replace(/ ensemble$/, ""),
      ellipsoid: { name: ellipsoid.name, ...shape },
      // WKT 1 gives it in degrees, whatever the system's own unit.
      prime_meridian: meridian?.number(1)
        ? { name: meridian.name, longitude: { value: meridian.number(1), unit: unitOf("angle", meridian) } }
        : undefined,
      id: idOf(datum),
    },
    coordinate_system: { subtype: "ellipsoidal", axis: axesOf(node, "angle", GEOGRAPHIC_AXES) },
    id: idOf(node),
  };
}

function projected(node: WktNode): object {
  const base = node.child(GEOGRAPHIC);
  const conversion = node.child(/^CONVERSION$/);
  return {
    type: "ProjectedCRS",
    name: node.name,
    base_crs: geographic(base),
    conversion: conversion ? statedConversion(conversion) : oldConversion(node, base),
    coordinate_system: {
      subtype: "Cartesian",
      axis: axesOf(node, "length", isSouthOrientated(node) ? SOUTHERN_AXES : PROJECTED_AXES),
    },
    id: idOf(node),
  };
}

function statedConversion(conversion: WktNode): object {
  const method = conversion.child(/^(METHOD|PROJECTION)$/);
  return {
    name: conversion.name,
    method: method ? { name: method.name, id: idOf(method) } : null,
    parameters: conversion.all(/^PARAMETER$/).map((parameter) => {
      const kind = parameter.child(/^ANGLEUNIT$/) ? "angle" : parameter.child(/^LENGTHUNIT$/) ? "length" : "scale";
      return { name: parameter.name, value: parameter.number(1), unit: unitOf(kind, parameter), id: idOf(parameter) };
    }),
  };
}

/** Angles are in the unit of the geographic system, and lengths in that of the projected one. */
function oldConversion(node: WktNode, base: WktNode | undefined): object | null {
  const stated = node.child(/^PROJECTION$/)?.name;
  if (stated === undefined) return null;
  const isWebMercator = stated === "Mercator_1SP" && node.child(/^EXTENSION$/)?.values[1]?.includes("nadgrids=@null");
  const values = new Map(
    node.all(/^PARAMETER$/).map((parameter) => [parameter.name.toLowerCase(), parameter.number(1)]),
  );
  if (isSouthOrientated(node)) values.set("scale_factor", 1);
  const { method, parameters } = standardProjection(
    isWebMercator ? "Mercator_Auxiliary_Sphere" : isSouthOrientated(node) ? `${stated}_South_Orientated` : stated,
    values,
  );
  const named = ({ name, code }: Named): object => ({ name, id: code && { authority: "EPSG", code } });
  return {
    name: "unnamed",
    method: named(method),
    parameters: parameters.map(({ value, kind, ...parameter }) => ({
      ...named(parameter),
      value,
      unit: unitOf(kind, kind === "angle" ? base : node),
    })),
  };
}

/** Esri writes South Africa's grids, whose axes point west and south, with a scale of −1. */
function isSouthOrientated(node: WktNode): boolean {
  return node
    .all(/^PARAMETER$/)
    .some((parameter) => /^scale_factor$/i.test(parameter.name) && parameter.number(1) === -1);
}

function axesOf(node: WktNode, kind: "angle" | "length", usual: readonly (readonly string[])[]): object[] {
  const stated = node.all(/^AXIS$/);
  const isPlain = stated.length >= 2 && stated[0].values[1] !== stated[1].values[1];
  return usual.map(([usualName, usualDirection], i) => {
    const [name, direction = ""] = isPlain ? stated[i].values : [usualName, usualDirection];
    const unit = unitOf(kind, stated[i]?.child(UNITS[kind].keyword) ? stated[i] : node);
    const [, words, letters] = /^(.*?)\s*(?:\((\w*)\))?$/s.exec(name) ?? [];
    return { name: words, abbreviation: letters ?? "", direction: direction.toLowerCase(), unit };
  });
}

function unitOf(kind: keyof typeof UNITS, owner: WktNode | undefined): Unit {
  const { keyword, type, usual, factor } = UNITS[kind];
  const unit = owner?.child(keyword);
  if (!unit || Math.abs(unit.number(1) / factor - 1) < 1e-10) return usual;
  return { type, name: unit.name, conversion_factor: unit.number(1) };
}

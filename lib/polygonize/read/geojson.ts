/** The lines of GeoJSON objects. */

import { BadFeature, MOST_NESTING, tooDeep } from "../../formats/geometry.ts";
import { quote } from "../../formats/text/cells.ts";
import type { LineBuilder } from "./builder.ts";
import type { Filter } from "./filter.ts";

type Json = Readonly<Record<string, unknown>>;

/** How many lists lie around a line. */
const DEPTHS = new Map([
  ["LineString", 0],
  ["MultiLineString", 1],
  ["Polygon", 1],
  ["MultiPolygon", 2],
]);

/** Adds a feature, a bare geometry or a whole collection, the first as `row`. Returns the next row. */
export function addGeoJson(text: string, row: number, filter: Filter, builder: LineBuilder): number {
  const object = asObject(parseJson(text));
  let next = row;
  for (const item of object.type === "FeatureCollection" ? asList(object.features).map(asObject) : [object]) {
    const properties = asObject(item.properties ?? {});
    if (
      filter.accepts((key) =>
        Object.hasOwn(properties, filter.keys[key]) ? textOf(properties[filter.keys[key]]) : null,
      )
    ) {
      addGeometry(item.type === "Feature" ? item.geometry : item, builder, 0);
      builder.endFeature(next);
    }
    next++;
  }
  return next;
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const cause = /[[,:]\s*-?(NaN|Infinity)\s*[\],}]/.test(text)
      ? "it has a NaN or an infinity"
      : `it starts ${quote(text)}`;
    throw new BadFeature(`is not a whole JSON object: ${cause}. Mend the feature, or export the file again.`);
  }
}

function addGeometry(value: unknown, builder: LineBuilder, depth: number): void {
  if (value === null || value === undefined) return;
  if (depth > MOST_NESTING) throw tooDeep();
  const { type, coordinates, geometries } = asObject(value);
  const lists = DEPTHS.get(type as string);
  if (lists !== undefined) addLines(coordinates ?? [], lists, (type as string).endsWith("Polygon"), builder);
  else if (type === "GeometryCollection") for (const part of asList(geometries)) addGeometry(part, builder, depth + 1);
  else if (type !== "Point" && type !== "MultiPoint") {
    const found = typeof type === "string" ? `has the type ${quote(type)}` : "has no type";
    throw new BadFeature(`${found}, so it is no GeoJSON feature or geometry. Convert the file with ogr2ogr.`);
  }
}

function addLines(coordinates: unknown, lists: number, isRing: boolean, builder: LineBuilder): void {
  for (const item of asList(coordinates)) {
    if (lists > 0) addLines(item, lists - 1, isRing, builder);
    else if (Array.isArray(item) && typeof item[0] === "number" && typeof item[1] === "number")
      builder.addPoint(item[0], item[1]);
    else throw new BadFeature("has a position that is not two numbers. Mend or remove the feature.");
  }
  if (lists === 0) builder.endLine(isRing);
}

function asObject(value: unknown): Json {
  if (typeof value === "object" && value !== null) return value as Json;
  throw new BadFeature("has a plain value where GeoJSON has an object. Mend or remove the feature.");
}

function asList(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  throw new BadFeature("lacks a list where GeoJSON has one. Mend or remove the feature.");
}

function textOf(value: unknown): string | null {
  if (value === null) return null;
  return typeof value === "object" ? (Object.keys(value).length > 0 ? "true" : "") : String(value);
}

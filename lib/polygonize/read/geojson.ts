/** The lines of GeoJSON objects. */

import { BadFeature, MOST_NESTING, tooDeep } from "../../formats/geometry.ts";
import { quote } from "../../formats/text/cells.ts";
import type { LineBuilder } from "./builder.ts";
import { columnOf } from "./filter.ts";

type Json = Readonly<Record<string, unknown>>;

/** How many lists lie around a line. */
const DEPTHS = new Map([
  ["LineString", 0],
  ["MultiLineString", 1],
  ["Polygon", 1],
  ["MultiPolygon", 2],
]);

/** Adds a feature, a bare geometry or a whole collection, the first as `row`. Returns the next row. */
export function addGeoJson(text: string, row: number, builder: LineBuilder): number {
  const object = asObject(parseJson(text));
  let next = row;
  for (const item of object.type === "FeatureCollection" ? asList(object.features).map(asObject) : [object]) {
    const properties = asObject(item.properties ?? {});
    if (builder.beginFeature((key) => propertyOf(properties, builder.filter.keys[key]))) {
      addGeometry(item.type === "Feature" ? item.geometry : item, builder, 0);
      builder.endFeature(next);
    }
    next++;
  }
  return next;
}

function propertyOf(properties: Json, key: string): unknown {
  if (Object.hasOwn(properties, key)) return properties[key];
  const names = Object.keys(properties);
  const column = columnOf(key, names);
  return column < 0 ? undefined : properties[names[column]];
}

/** Python writes NaN and Infinity, which JSON does not have. They are read as null. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const mended = text.replace(/("[^"\\]*(?:\\.[^"\\]*)*")|-?(?:NaN|Infinity)/g, (_, string) => string ?? "null");
    if (mended !== text) return parseJson(mended);
    throw new BadFeature(
      `is not a whole JSON object: it starts ${quote(text)}. Mend the feature, or export the file again.`,
    );
  }
}

function addGeometry(value: unknown, builder: LineBuilder, depth: number): void {
  if (value === null || value === undefined) return;
  if (depth > MOST_NESTING) throw tooDeep();
  const { type, coordinates, geometries } = asObject(value);
  const lists = DEPTHS.get(type as string);
  if (lists !== undefined) addLines(coordinates ?? [], lists, (type as string).endsWith("Polygon"), builder);
  else if (type === "GeometryCollection") for (const part of asList(geometries)) addGeometry(part, builder, depth + 1);
  else if (type === "Point" || type === "MultiPoint") {
    for (const point of type === "Point" ? [coordinates] : asList(coordinates ?? [])) {
      if (isPosition(point)) builder.addLonePoint(point[0], point[1]);
    }
  } else {
    const found = typeof type === "string" ? `has the type ${quote(type)}` : "has no type";
    throw new BadFeature(`${found}, so it is no GeoJSON feature or geometry. Convert the file with ogr2ogr.`);
  }
}

function addLines(coordinates: unknown, lists: number, isRing: boolean, builder: LineBuilder): void {
  for (const item of asList(coordinates)) {
    if (lists > 0) addLines(item, lists - 1, isRing, builder);
    else if (isPosition(item)) builder.addPoint(item[0], item[1]);
    else throw new BadFeature("has a position that is not two finite numbers. Mend or remove the feature.");
  }
  if (lists === 0) builder.endLine(isRing);
  if (lists === 1 && isRing) builder.endPolygon();
}

function isPosition(item: unknown): item is [number, number] {
  return Array.isArray(item) && typeof item[0] === "number" && typeof item[1] === "number";
}

function asObject(value: unknown): Json {
  if (typeof value === "object" && value !== null) return value as Json;
  throw new BadFeature("has a plain value where GeoJSON has an object. Mend or remove the feature.");
}

function asList(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  throw new BadFeature("lacks a list where GeoJSON has one. Mend or remove the feature.");
}

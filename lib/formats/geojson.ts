/** GeoJSON geometries, for handing a result's well-known binary to pages and other programs. */
import { wkbToGeojson } from "./parquet/internals.ts";

type Coordinates = number[] | Coordinates[];

export interface Geometry {
  readonly type: string;
  readonly coordinates: Coordinates;
}

export function geometryOfWkb(bytes: Uint8Array): Geometry {
  return wkbToGeojson({ view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 }) as Geometry;
}

/** The geometry's own arrays, so that changing them moves it. */
export function positionsOf({ coordinates }: Geometry): number[][] {
  const within = (nested: Coordinates): number[][] =>
    typeof nested[0] === "number" ? [nested as number[]] : (nested as Coordinates[]).flatMap(within);
  return within(coordinates);
}

export function boundsOf(geometry: Geometry): { xmin: number; ymin: number; xmax: number; ymax: number } {
  const bounds = { xmin: Infinity, ymin: Infinity, xmax: -Infinity, ymax: -Infinity };
  for (const [x, y] of positionsOf(geometry)) {
    bounds.xmin = Math.min(bounds.xmin, x);
    bounds.ymin = Math.min(bounds.ymin, y);
    bounds.xmax = Math.max(bounds.xmax, x);
    bounds.ymax = Math.max(bounds.ymax, y);
  }
  return bounds;
}

export function wktOfGeometry({ type, coordinates }: Geometry): string {
  const textOf = (nested: Coordinates): string =>
    typeof nested[0] === "number" ? nested.join(" ") : `(${(nested as Coordinates[]).map(textOf).join(",")})`;
  const body = coordinates.length === 0 ? "EMPTY" : textOf(type === "Point" ? [coordinates] : coordinates);
  return `${type.toUpperCase()} ${body}`;
}

/** What makes a Parquet file GeoParquet 1.1. */
import type { Box } from "../../../lib/polygonize/lines.ts";
import type { Origin } from "./state.ts";

const SIDES = ["xmin", "ymin", "xmax", "ymax"];

/** With `covering`, the file has a struct column `bbox`. */
export function geoMetadata(
  crs: Origin["crs"],
  type: "Polygon" | "LineString" | "Point",
  { bbox, covering }: { readonly bbox?: Box; readonly covering?: boolean } = {},
): Record<string, string> {
  const geometry = {
    encoding: "WKB",
    geometry_types: [type],
    crs,
    orientation: type === "Polygon" ? "counterclockwise" : undefined,
    bbox: bbox?.every(Number.isFinite) ? bbox : undefined,
    covering: covering ? { bbox: Object.fromEntries(SIDES.map((side) => [side, ["bbox", side]])) } : undefined,
  };
  return { geo: JSON.stringify({ version: "1.1.0", primary_column: "geometry", columns: { geometry } }) };
}

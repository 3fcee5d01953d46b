/** Which files are inputs, and of which format. */
import type { Command } from "../../runtime/command.ts";

const ENDINGS = {
  geoParquet: /\.(geo)?parquet$/i,
  geoJsonSeq: /\.(geojsonl|geojsons|ndjson|jsonl)(\.gz)?$/i,
  geoJson: /\.(geo)?json(\.gz)?$/i,
  csv: /\.(csv|tsv|txt)(\.gz)?$/i,
  flatGeobuf: /\.fgb$/i,
  shapefile: /\.shp$/i,
  geoPackage: /\.gpkg$/i,
  osm: /\.pbf$/i,
};

export type FormatName = keyof typeof ENDINGS;

export const FORMAT_NAMES = Object.keys(ENDINGS) as FormatName[];

export function formatOf(path: string): FormatName | undefined {
  return FORMAT_NAMES.find((format) => ENDINGS[format].test(path));
}

export const isText = (format: FormatName): boolean => ["csv", "geoJson", "geoJsonSeq"].includes(format);

const COMPANIONS: Partial<Record<FormatName, readonly string[]>> = {
  shapefile: [".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".shp.xml"],
  csv: [".prj"],
};

export const inputs: Command["inputs"] = {
  description: "lines or polygons as .parquet, .geojson, .geojsonl, .csv, .fgb, .shp, .gpkg or .osm.pbf",
  // A .txt in a folder is more likely its read-me.
  accepts: (path) => formatOf(path) !== undefined && !/\.txt$/i.test(path),
  companions(fileName) {
    const format = formatOf(fileName);
    if (format === undefined) return [];
    if (format === "geoPackage") return [`${fileName}-wal`];
    const stem = fileName.replace(ENDINGS[format], "");
    const isUpperCase = /[A-Z]$/.test(fileName);
    return (COMPANIONS[format] ?? []).map((ending) => stem + (isUpperCase ? ending.toUpperCase() : ending));
  },
  standsAlone: (path) => inputs.accepts(path) && formatOf(path) !== "shapefile",
};

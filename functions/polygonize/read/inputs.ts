/** Which formats are inputs, and which reader each has. */
import { taking } from "../../../lib/formats/detect.ts";

/** A .txt in a folder is more likely its read-me. */
export const inputs = taking(
  "lines or polygons",
  ["parquet", "geoJson", "jsonLines", "csv", "flatGeobuf", "shapefile", "geoPackage", "osm"],
  ["text"],
);

/** A description for `sheaf plan` names its format by the reader. */
export const READERS = {
  parquet: "geoParquet",
  jsonLines: "geoJsonSeq",
  geoJson: "geoJson",
  csv: "csv",
  text: "csv",
  flatGeobuf: "flatGeobuf",
  shapefile: "shapefile",
  geoPackage: "geoPackage",
  osm: "osm",
} as const;

export type FormatName = (typeof READERS)[keyof typeof READERS];

export const FORMAT_NAMES = [...new Set(Object.values(READERS))];

export const isText = (format: FormatName): boolean => ["csv", "geoJson", "geoJsonSeq"].includes(format);

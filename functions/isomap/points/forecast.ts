/** Forecasts the flow `readPoints` from the files' heads. */

import * as z from "zod/mini";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { chooseColumns } from "../../../lib/isomap/points/columns.ts";
import type { InputAccess } from "../../runtime/stage.ts";
import { count } from "../../shared/figures.ts";
import type { Forecaster } from "../../shared/forecast.ts";
import type { PointOptions } from "../options.ts";
import { filesOf, noRows, type Opened, openPoints, rowsOf, textBytesOf, wishesFor } from "./files.ts";
import { rowsPerPart, SCALE_VALUES, textBytesPerPart } from "./sizes.ts";
import type { Reading } from "./state.ts";

export interface PointsDescription {
  readonly rows: number;
  readonly dimensions: number;
  /** Of text, unpacked. */
  readonly bytes: number;
  readonly format: Opened["format"];
  /** Default: 1. */
  readonly files?: number;
}

/** The fields of a `PointsDescription`, for a planner's schema. */
export const pointsShape = {
  rows: count,
  dimensions: count,
  bytes: count,
  format: z.enum(["text", "npy", "parquet"]),
  files: z.optional(count),
};

const FILES_AT_ONCE = 8;
/** Input bytes that one task reads, checks and stores in a second. */
const PARSE_RATES = { text: 80e6, npy: 500e6, parquet: 100e6 };
const COUNT_RATE = 800e6;
const SCALE_RATE = 600e6;

export async function describePoints(
  access: InputAccess<PointOptions>,
  option?: Reading["option"],
): Promise<PointsDescription> {
  const files = await filesOf(access, option);
  const all = await mapConcurrently(files, FILES_AT_ONCE, (file) => openPoints(file, access, option));
  const opened = all.filter((one) => rowsOf(one) > 0);
  if (opened.length === 0) throw noRows(files);
  return {
    rows: opened.reduce((sum, one) => sum + rowsOf(one), 0),
    dimensions: chooseColumns(opened[0].schema, wishesFor(access.options, option)).features.length,
    bytes: opened.reduce((sum, one) => sum + (one.format === "text" ? textBytesOf(one) : one.file.size), 0),
    format: opened[0].format,
    files: opened.length,
  };
}

/** Give options without `scale` for a set that takes its space from another. */
export function forecastReading(
  { rows, dimensions, bytes, format, files = 1 }: PointsDescription,
  options: PointOptions,
  plan: Forecaster,
): void {
  const isText = format === "text";
  const partsPerFile = isText
    ? bytes / files / textBytesPerPart(bytes / files, bytes / rows, dimensions, options)
    : rows / files / rowsPerPart(rows / files, dimensions, options);
  const [parts, stored] = [files * Math.ceil(partsPerFile), 8 * rows * dimensions];
  plan.fanOut("survey", {
    tasks: isText ? parts : 0,
    seconds: 0.01 * files + (isText ? bytes / COUNT_RATE : 0),
    heldBytes: isText ? bytes / parts : 0,
    reads: 2 * files + 1 + (isText ? parts : 0),
    writes: files + 3,
    bytesRead: isText ? bytes : 2 ** 16 * files,
  });
  plan.fanOut("parse", {
    tasks: parts,
    seconds: bytes / PARSE_RATES[format],
    heldBytes: ((format === "parquet" ? 4 : 1) * bytes + stored) / parts,
    reads: 3 * parts + 2,
    writes: (isText ? 2 : 1) * parts + 2,
    bytesRead: bytes,
    bytesWritten: stored,
  });
  if (options.scale !== "standard") return;
  const runs = Math.ceil(rows / Math.ceil(SCALE_VALUES / dimensions));
  const work = { seconds: stored / SCALE_RATE, heldBytes: (2 * stored) / runs, reads: 2 * runs + parts, writes: 1 };
  plan.fanOut("scale", { ...work, tasks: runs, bytesRead: stored });
}

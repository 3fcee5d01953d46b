/** Forecasts the flow `readPoints` from the files' heads. */

import * as z from "zod/mini";
import { packSmall } from "../../../lib/batches.ts";
import { chooseColumns } from "../../../lib/isomap/points/columns.ts";
import type { InputAccess } from "../../runtime/stage.ts";
import { count } from "../../shared/figures.ts";
import type { Forecaster } from "../../shared/forecast.ts";
import { BATCH_BYTES } from "../../shared/small-files.ts";
import { openPoints, schemaOfOpened, wishesFor } from "./files.ts";
import type { PointOptions } from "./options.ts";
import { rowsPerPart, SCALE_VALUES, smallPiecesRows, textBytesPerPart } from "./sizes.ts";
import type { Reading } from "./state.ts";

export interface PointsDescription {
  readonly rows: number;
  readonly dimensions: number;
  /** Of text, unpacked. */
  readonly bytes: number;
  /** Any array counts as `npy`, and JSON Lines as `text`. */
  readonly format: "text" | "npy" | "parquet";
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

/** Input bytes that one task reads, checks and stores in a second. */
const PARSE_RATES = { text: 80e6, npy: 500e6, parquet: 100e6 };
const OPEN_SECONDS = 0.002;
const COUNT_RATE = 800e6;
const SCALE_RATE = 600e6;

export async function describePoints(
  access: InputAccess<PointOptions>,
  option?: Reading["option"],
): Promise<PointsDescription> {
  const opened = await openPoints(access, option);
  const [first] = opened;
  return {
    rows: opened.reduce((sum, { rows }) => sum + rows, 0),
    dimensions: chooseColumns(schemaOfOpened(first), wishesFor(access.options, option)).features.length,
    bytes: opened.reduce((sum, { bytes }) => sum + bytes, 0),
    format: first.table?.layout ? "text" : first.table ? "parquet" : "npy",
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
  const scans = partsPerFile > 1 ? parts : tasksFor(files, bytes / files, BATCH_BYTES);
  const blocks = tasksFor(parts, rows / parts, smallPiecesRows(rows, dimensions, options));
  plan.fanOut("survey", {
    tasks: isText ? scans : 0,
    seconds: OPEN_SECONDS * files + (isText ? bytes / COUNT_RATE : 0),
    heldBytes: isText ? bytes / scans : 0,
    reads: 2 * files + 1 + (isText ? parts : 0),
    writes: blocks + 2,
    bytesRead: isText ? bytes : 2 ** 16 * files,
  });
  plan.fanOut("parse", {
    tasks: blocks,
    seconds: bytes / PARSE_RATES[format],
    heldBytes: (format === "parquet" ? 4 * bytes + 2 * stored : bytes + stored) / blocks,
    reads: 2 * blocks + parts + 2,
    writes: (isText ? 2 : 1) * blocks + 2,
    bytesRead: bytes,
    bytesWritten: stored,
  });
  if (options.scale !== "standard") return;
  const runs = Math.ceil(rows / Math.ceil(SCALE_VALUES / dimensions));
  const work = { seconds: stored / SCALE_RATE, heldBytes: (2 * stored) / runs, reads: 2 * runs + blocks, writes: 1 };
  plan.fanOut("scale", { ...work, tasks: runs, bytesRead: stored });
}

/** How many tasks equal items are packed into. */
function tasksFor(items: number, size: number, most: number): number {
  const [first] = packSmall(new Array<number>(Math.min(items, 1000)).fill(size), (one) => one, most);
  return Math.ceil(items / first.length);
}

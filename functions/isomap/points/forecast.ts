/** Forecasts the flow `readPoints` from the files' heads. */

import * as z from "zod/mini";
import { packSmall } from "../../../lib/batches.ts";
import { chooseColumns } from "../../../lib/isomap/points/columns.ts";
import type { InputAccess } from "../../runtime/stage.ts";
import { count, countOrNone } from "../../shared/figures.ts";
import type { Forecaster } from "../../shared/forecast.ts";
import { BATCH_BYTES } from "../../shared/small-files.ts";
import { holdsDistances, openPoints, schemaOfOpened, wishesFor } from "./files.ts";
import type { PointOptions } from "./options.ts";
import { RUN_ENTRIES, rowsPerPart, SCALE_VALUES, smallPiecesRows, textBytesPerPart } from "./sizes.ts";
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
  /** Set for a sparse matrix: how many values it stores. */
  readonly entries?: number;
  /** Whether it is a table of distances. */
  readonly isMatrix?: boolean;
}

/** The fields of a `PointsDescription`, for a planner's schema. */
export const pointsShape = {
  rows: count,
  dimensions: count,
  bytes: count,
  format: z.enum(["text", "npy", "parquet"]),
  files: z.optional(count),
  entries: z.optional(countOrNone),
  isMatrix: z.optional(z.boolean()),
};

/** Input bytes that one task reads, checks and stores in a second. */
const PARSE_RATES = { text: 80e6, npy: 500e6, parquet: 100e6 };
const OPEN_SECONDS = 0.002;
const COUNT_RATE = 800e6;
const SORT_RATE = 5e6;
const SCALE_RATE = 600e6;

export async function describePoints(
  access: InputAccess<PointOptions>,
  reading: Pick<Reading, "option" | "matrix"> = {},
): Promise<PointsDescription> {
  const opened = await openPoints(access, reading);
  const [first] = opened;
  const sparse = opened.flatMap((one) => (one.table ? [] : (one.sparse ?? [])));
  return {
    rows: opened.reduce((sum, { rows }) => sum + rows, 0),
    dimensions: chooseColumns(schemaOfOpened(first), wishesFor(access.options, reading.option)).features.length,
    bytes: opened.reduce((sum, { bytes }) => sum + bytes, 0),
    format: first.table?.layout ? "text" : first.table ? "parquet" : "npy",
    files: opened.length,
    ...(sparse.length > 0 && { entries: sparse.reduce((sum, { entries }) => sum + entries, 0) }),
    ...(holdsDistances(first) && { isMatrix: true }),
  };
}

/** Give options without `scale` for a set that takes its space from another. */
export function forecastReading(
  { rows, dimensions, bytes, format, files = 1, entries }: PointsDescription,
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
  const runs = Math.ceil((entries ?? 0) / RUN_ENTRIES);
  const sorted =
    entries === undefined ? [] : [{ mappers: runs, reducers: parts, pieces: runs * parts, bytes: 16 * entries }];
  if (entries !== undefined) {
    const heldBytes = 64 * Math.min(entries, RUN_ENTRIES);
    plan.fanOut("sortEntries", {
      tasks: runs,
      seconds: entries / SORT_RATE,
      heldBytes,
      reads: 8 * runs,
      bytesRead: bytes,
      sends: sorted,
    });
  }
  plan.fanOut("parse", {
    receives: sorted,
    tasks: blocks,
    seconds: bytes / PARSE_RATES[format],
    heldBytes: (format === "parquet" ? 4 * bytes + 2 * stored : bytes + stored) / blocks,
    reads: 2 * blocks + parts + 2,
    writes: (isText ? 2 : 1) * blocks + 2,
    bytesRead: bytes,
    bytesWritten: stored,
  });
  if (options.scale !== "standard") return;
  const tasks = Math.ceil(rows / Math.ceil(SCALE_VALUES / dimensions));
  const work = { seconds: stored / SCALE_RATE, heldBytes: (2 * stored) / tasks, reads: 2 * tasks + blocks, writes: 1 };
  plan.fanOut("scale", { ...work, tasks, bytesRead: stored });
}

/** How many tasks equal items are packed into. */
function tasksFor(items: number, size: number, most: number): number {
  const [first] = packSmall(new Array<number>(Math.min(items, 1000)).fill(size), (one) => one, most);
  return Math.ceil(items / first.length);
}

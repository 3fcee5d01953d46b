/** The input's share of a forecast. */

import * as z from "zod/mini";
import { FILES_PER_TASK } from "../../../lib/batches.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import type { InputAccess } from "../../runtime/stage.ts";
import { count, positiveOrNone } from "../../shared/figures.ts";
import type { Forecaster } from "../../shared/forecast.ts";
import { packedTasks } from "../../shared/small-files.ts";
import type { PolygonizeOptions } from "../options.ts";
import { FORMAT_NAMES, type FormatName, isText } from "./inputs.ts";
import { inspectEntry, listEntries } from "./open.ts";
import { PART_SEGMENTS } from "./state.ts";
import { unitBytes } from "./work.ts";

export interface InputDescription {
  readonly segments: number;
  readonly files: number;
  readonly bytes: number;
  /** That of the largest file. */
  readonly format: FormatName;
}

export const inputFigures = {
  segments: positiveOrNone,
  files: count,
  bytes: positiveOrNone,
  format: z.enum(FORMAT_NAMES),
};

/** Measured on one core, with the time to write the parts. */
const BYTES_PER_SECOND: Readonly<Record<FormatName, number>> = {
  geoParquet: 120e6,
  geoJsonSeq: 60e6,
  geoJson: 50e6,
  csv: 80e6,
  flatGeobuf: 200e6,
  shapefile: 200e6,
  geoPackage: 80e6,
  osm: 8e6,
};
const SEARCHED_BYTES_PER_SECOND = 400e6;
const TRANSFORMED_PER_SECOND = 1e6;
const PART_BYTES_PER_SEGMENT = 22;
const OSM_UNPACKING = 4;

export async function describeInput(access: InputAccess<PolygonizeOptions>): Promise<InputDescription> {
  const entries = await listEntries(access);
  const found = await mapConcurrently(entries, 16, (entry) => inspectEntry(entry, access));
  return {
    segments: Math.round(found.reduce((sum, { segments }) => sum + segments, 0)),
    files: entries.length,
    bytes: entries.reduce((sum, { file }) => sum + file.size, 0),
    format: entries.reduce((a, b) => (b.file.size > a.file.size ? b : a)).format,
  };
}

/** Returns how many parts of lines the reading leaves. */
export function forecastRead(
  { segments, files, bytes, format }: InputDescription,
  options: PolygonizeOptions,
  plan: Forecaster,
): number {
  const unit = unitBytes(format, plan.memoryBytes);
  const units = files * Math.max(1, Math.ceil(bytes / files / unit));
  const parts = Math.max(units, Math.ceil(segments / PART_SEGMENTS));
  const partBytes = segments * PART_BYTES_PER_SEGMENT;
  const heldBytes = (format === "osm" ? 20 : 5) * Math.min(unit, bytes);
  plan.step("inspect", { seconds: 0.003 * files, reads: 1 + 2 * files, writes: 1 });
  if (isText(format) || (format === "osm" && units > files)) {
    const isInOrder = format === "geoJson" || format === "osm";
    const turns = isInOrder ? Math.ceil(bytes / files / (format === "osm" ? 2 ** 28 : 2 ** 32)) || 1 : 1;
    const tasks = isInOrder ? files : units;
    const searched = bytes / turns;
    plan.repeated(turns).fanOut("search", {
      tasks: packedTasks(tasks, files, bytes),
      seconds: searched / SEARCHED_BYTES_PER_SECOND,
      heldBytes,
      reads: format === "osm" ? searched / 1e5 : tasks + searched / 2 ** 23,
      writes: 1,
      bytesRead: isText(format) ? searched : 0,
    });
  }
  const seconds = bytes / BYTES_PER_SECOND[format];
  const parsing = {
    tasks: Math.max(Math.ceil(bytes / unit), Math.ceil(units / FILES_PER_TASK)),
    seconds,
    heldBytes,
    bytesRead: bytes,
  };
  const leaving = { writes: parts + 2, bytesWritten: partBytes };
  if (format !== "osm") {
    const reads = 2 + 2 * units + bytes / (format === "geoPackage" ? 2 ** 19 : 2 ** 22);
    plan.fanOut("parse", { ...parsing, ...leaving, reads });
    return forecastTransform(segments, parts, options, plan);
  }
  const hasRelations = Boolean(options.keep?.length || options.also?.length);
  if (hasRelations)
    plan.fanOut("relate", { ...parsing, tasks: units, seconds: seconds / 3, reads: 2 + units, writes: units + 3 });
  const buckets = Math.ceil(bytes / unit) || 1;
  const nodes = { mappers: units, reducers: buckets, pieces: units * buckets, bytes: OSM_UNPACKING * bytes };
  const places = { mappers: buckets, reducers: units, pieces: (units * buckets) / 3, bytes: partBytes };
  plan.fanOut("parse", { ...parsing, reads: 2 + units, writes: units + 1, sends: [nodes] });
  plan.fanOut("locate", { tasks: buckets, seconds: seconds / 3, heldBytes, receives: [nodes], sends: [places] });
  plan.fanOut("assemble", {
    ...leaving,
    tasks: units,
    seconds: seconds / 10,
    heldBytes,
    reads: units,
    receives: [places],
  });
  plan.fanOut("areas", {
    tasks: hasRelations ? buckets : 0,
    seconds: seconds / 20,
    heldBytes,
    reads: 3 + 3 * buckets,
    writes: 3 + buckets,
  });
  return forecastTransform(segments, parts, options, plan);
}

function forecastTransform(segments: number, parts: number, { toCrs }: PolygonizeOptions, plan: Forecaster): number {
  const bytes = segments * PART_BYTES_PER_SEGMENT;
  if (toCrs !== undefined) {
    plan.fanOut("transform", {
      tasks: Math.ceil(segments / PART_SEGMENTS),
      seconds: segments / TRANSFORMED_PER_SECOND,
      heldBytes: (5 * bytes) / parts,
      reads: parts + 2,
      writes: parts + 2,
      bytesRead: bytes,
      bytesWritten: bytes,
    });
  }
  return parts;
}

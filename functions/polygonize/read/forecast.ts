/** The input's share of a forecast. */
import * as z from "zod/mini";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import type { StageForecast } from "../../runtime/command.ts";
import { forecastShuffle } from "../../runtime/relay/plan.ts";
import type { InputAccess } from "../../runtime/stage.ts";
import { count, positiveOrNone } from "../../shared/figures.ts";
import { forecastFanOut, forecastStep, type StageWork } from "../../shared/forecast.ts";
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
const [PART_BYTES_PER_SEGMENT, OSM_UNPACKING] = [22, 4];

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

export function forecastRead(
  { segments, files, bytes, format }: InputDescription,
  _options: PolygonizeOptions,
  memoryBytes: number,
): StageForecast[] {
  const unit = unitBytes(format, memoryBytes);
  const units = files * Math.max(1, Math.ceil(bytes / files / unit));
  const tasks = Math.max(Math.ceil(bytes / unit), Math.ceil(units / 64));
  const parts = Math.max(units, Math.ceil(segments / PART_SEGMENTS));
  const partBytes = segments * PART_BYTES_PER_SEGMENT;
  const stage = (name: string, tasks: number, seconds: number, figures: Partial<StageWork>): StageForecast =>
    forecastFanOut(`read.${name}`, tasks, {
      seconds: seconds + 0.02,
      longestSeconds: seconds / tasks + 0.02,
      heldBytes: (format === "osm" ? 20 : 5) * Math.min(unit, bytes),
      reads: 2 * tasks,
      writes: 1,
      ...figures,
    });
  const stages = [forecastStep("read.inspect", { seconds: 0.003 * files + 0.02, reads: 1 + 2 * files, writes: 1 })];
  if (isText(format) || (format === "osm" && units > files)) {
    const turns =
      format === "geoJson" || format === "osm"
        ? Math.ceil(bytes / files / (format === "osm" ? 2 ** 28 : 2 ** 32)) || 1
        : 1;
    const searches = format === "geoJson" || format === "osm" ? files * turns : units;
    const reads = format === "osm" ? bytes / 1e5 : searches + bytes / 2 ** 23;
    stages.push(
      stage("search", searches, bytes / 400e6, { turns, reads, writes: turns, bytesRead: isText(format) ? bytes : 0 }),
    );
  }
  const seconds = bytes / BYTES_PER_SECOND[format];
  if (format !== "osm") {
    const reads = 2 + 2 * units + bytes / (format === "geoPackage" ? 2 ** 19 : 2 ** 22);
    return [
      ...stages,
      stage("parse", tasks, seconds, { reads, writes: parts + 2, bytesRead: bytes, bytesWritten: partBytes }),
    ];
  }
  const buckets = Math.ceil(bytes / unit) || 1;
  const nodes = { mappers: units, reducers: buckets, pieces: units * buckets, bytes: OSM_UNPACKING * bytes };
  const places = { mappers: buckets, reducers: units, pieces: (units * buckets) / 3, bytes: partBytes };
  const [first, second] = [nodes, places].map((shape) => forecastShuffle(shape, memoryBytes));
  return [
    ...stages,
    stage("parse", tasks, seconds, {
      reads: 2 + units,
      writes: 2 * units + 2,
      bytesRead: bytes,
      bytesWritten: nodes.bytes,
    }),
    stage("locate", buckets, seconds / 3, {
      reads: first.reads,
      writes: buckets + 1,
      bytesRead: nodes.bytes,
      bytesWritten: partBytes,
    }),
    stage("assemble", units, seconds / 10, {
      reads: second.reads + units,
      writes: parts + 2,
      bytesRead: partBytes,
      bytesWritten: partBytes,
    }),
    ...[first, second].flatMap(({ relay }) => (relay ? [{ ...relay, name: "read.relay" }] : [])),
  ];
}

/** Opens an input for its format's reader. */

import { mapConcurrently } from "../../../lib/concurrent.ts";
import { crsOf, readSmallText, WGS84 } from "../../../lib/crs/crs.ts";
import { InputError } from "../../../lib/errors.ts";
import { requireFormat } from "../../../lib/formats/detect.ts";
import type { Table } from "../../../lib/formats/table/table.ts";
import { estimateTextBytes, type Head, layoutOf, readHead, startOfText } from "../../../lib/formats/text/head.ts";
import type { TextLayout } from "../../../lib/formats/text/parts.ts";
import { streamText } from "../../../lib/formats/text/stream.ts";
import { createFilter } from "../../../lib/polygonize/read/filter.ts";
import type { BinaryFormat, Contents, Input, Walk } from "../../../lib/polygonize/read/format.ts";
import type { InputAccess, InputFile } from "../../runtime/stage.ts";
import { tableHints } from "../../shared/text-options.ts";
import type { PolygonizeOptions } from "../options.ts";
import { type FormatName, inputs, isText, READERS } from "./inputs.ts";
import { type Entry, unitBytes } from "./work.ts";

type Access = InputAccess<PolygonizeOptions>;

export type Inspection = Contents &
  Partial<Walk<unknown, unknown>> & { readonly layout?: TextLayout; readonly table?: Table };

/** Assumed, for forecasts: an extract's bytes for each segment of its roads. */
const OSM_BYTES_PER_SEGMENT = 50;
const FILES_AT_ONCE = 16;

/** The files by path, which is the order of `source_file`. */
export async function listEntries(access: Access): Promise<Entry[]> {
  const files = (await access.inputs()).toSorted((a, b) => Buffer.compare(Buffer.from(a.name), Buffer.from(b.name)));
  return mapConcurrently(files, FILES_AT_ONCE, async (file, index) => ({
    index,
    file,
    format: READERS[await requireFormat(access.open(file), inputs.formats)],
  }));
}

export function openEntry({ file, format }: Entry, access: Access): Input {
  const { keep, drop, layer } = access.options;
  const beside = (ending: string): InputFile | undefined =>
    file.companions?.find(({ name }) => name.toLowerCase().endsWith(ending));
  return {
    source: access.open(file),
    companion(ending) {
      const found = beside(ending);
      return found && access.open(found);
    },
    filter: createFilter(format === "osm" && !keep?.length ? ["highway"] : keep, drop),
    layer,
    hints: tableHints(access.options),
  };
}

export async function binaryFormat(format: FormatName): Promise<BinaryFormat> {
  if (format === "geoParquet") return (await import("../../../lib/polygonize/read/geoparquet.ts")).geoParquet;
  if (format === "flatGeobuf") return (await import("../../../lib/polygonize/read/flatgeobuf.ts")).flatGeobuf;
  if (format === "shapefile") return (await import("../../../lib/polygonize/read/shapefile.ts")).shapefile;
  return (await import("../../../lib/polygonize/read/geopackage.ts")).geoPackage;
}

/** Reads a file's header, or its first lines. */
export async function inspectEntry(entry: Entry, access: Access): Promise<Inspection> {
  const input = openEntry(entry, access);
  const { source } = input;
  const bytes = unitBytes(entry.format, access.memoryBytes);
  if (entry.format === "osm") {
    const { blobAt } = await import("../../../lib/polygonize/read/osm-blobs.ts");
    const { sliceOrWalk } = await import("../../../lib/polygonize/read/records.ts");
    await blobAt(source, 0);
    const all = { start: 0, end: source.size, first: 0 };
    return { crs: WGS84, segments: source.size / OSM_BYTES_PER_SEGMENT, ...sliceOrWalk(all, bytes) };
  }
  if (!isText(entry.format)) return (await binaryFormat(entry.format)).inspect(input, bytes);

  // A GeoJSON document may be one line of any length.
  const head =
    entry.format === "geoJson" ? await readStart(input) : await readHead(source, undefined, input.hints.encoding);
  const sample = head.bytes.toString("latin1", 0, 2 ** 16);
  const scale = (head.isWhole ? head.bytes.length : estimateTextBytes(head)) / (sample.length || 1);
  const count = (pattern: RegExp): number => scale * (sample.match(pattern)?.length ?? 0);
  if (entry.format !== "csv") {
    return { layout: layoutOf(head, { delimiter: "" }), segments: count(/\d\s*\]\s*,\s*\[/g) };
  }
  const { namesOf, sniffLines } = await import("../../../lib/polygonize/read/csv.ts");
  const table = sniffLines(head, input.hints);
  const projection = input.companion(".prj");
  const crs = projection && crsOf(await readSmallText(projection));
  return {
    layout: table.layout,
    table,
    attributes: namesOf(table),
    crs,
    segments: count(/\d [-\d.]+, ?[-\d]/g) || count(/\n/g),
  };
}

async function readStart({ source }: Input): Promise<Head> {
  const { isPlain, encoding, chunks } = await streamText(source);
  const bytes = Buffer.from((await chunks.next()).value ?? []);
  await chunks.return();
  if (bytes.length === 0) throw new InputError(source.name, "is empty. Export the file again.");
  return {
    name: source.name,
    size: source.size,
    encoding,
    tail: Buffer.alloc(0),
    bytes,
    start: startOfText(bytes),
    isWhole: bytes.length < 2 ** 16,
    isPlain,
  };
}

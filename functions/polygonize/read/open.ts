/** Opens an input for its format's reader. */

import { mapConcurrently } from "../../../lib/concurrent.ts";
import { crsOf, readSmallText, WGS84 } from "../../../lib/crs/crs.ts";
import { InputError } from "../../../lib/errors.ts";
import { requireFormat } from "../../../lib/formats/detect.ts";
import type { Table } from "../../../lib/formats/table/table.ts";
import { estimateTextBytes, type Head, layoutOf, readHead, startOfText } from "../../../lib/formats/text/head.ts";
import type { TextLayout } from "../../../lib/formats/text/parts.ts";
import { streamText } from "../../../lib/formats/text/stream.ts";
import type { Role } from "../../../lib/polygonize/read/builder.ts";
import { AREA_KEYS, columnOf, Filter } from "../../../lib/polygonize/read/filter.ts";
import type { BinaryFormat, Contents, Input, Walk } from "../../../lib/polygonize/read/format.ts";
import type { InputAccess, InputFile } from "../../runtime/stage.ts";
import { tableHints } from "../../shared/text-options.ts";
import { carriedNames, type PolygonizeOptions } from "../options.ts";
import { type FormatName, inputs, isText, READERS } from "./inputs.ts";
import { type Entry, unitBytes } from "./work.ts";

type Access = InputAccess<PolygonizeOptions>;

export type Inspection = Contents &
  Partial<Walk<unknown, unknown>> & {
    readonly layout?: TextLayout;
    readonly table?: Table;
    readonly columns?: number[];
  };

/** Assumed, for forecasts: an extract's bytes for each segment of its roads. */
const OSM_BYTES_PER_SEGMENT = 50;
const FILES_AT_ONCE = 16;

/** In the order of `source_file`: the inputs by path and their layers by name, then `--points`, and then `--within`. */
export async function listEntries(access: Access): Promise<Entry[]> {
  const ofRole = async (role: Role): Promise<Omit<Entry, "index">[]> => {
    const files = await access.inputs(role === "lines" ? undefined : role);
    // Runs that name the same files share a key, so the order must not depend on how the paths were spelled.
    const sorted = files.toSorted((a, b) => compareText(a.id, b.id));
    const found = await mapConcurrently(sorted, FILES_AT_ONCE, async (file) => {
      const format = READERS[await requireFormat(access.open(file), inputs.formats)];
      const layers = format === "geoPackage" ? await chooseLayers(file, role, access) : [undefined];
      return layers.map((layer) => ({ file, format, role, layer }));
    });
    return found.flat();
  };
  const entries = (await Promise.all([ofRole("lines"), ofRole("points"), ofRole("within")])).flat();
  for (const role of ["points", "within"] as const) {
    const count = entries.filter((entry) => entry.role === role).length;
    if (count > 1) throw new InputError(`--${role}`, `gives ${count} files or layers. Name one.`);
  }
  const read = entries.flatMap(({ layer }) => layer ?? []);
  const missing = [access.options.layer ?? []].flat().find((layer) => columnOf(layer, read) < 0);
  if (missing !== undefined) throw new InputError("--layer", `no input has the layer ${missing}. Check its name.`);
  return entries.map((entry, index) => ({ ...entry, index }));
}

const compareText = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b));

async function chooseLayers(file: InputFile, role: Role, access: Access): Promise<(string | undefined)[]> {
  const { layersOf } = await import("../../../lib/polygonize/read/geopackage.ts");
  const layers = await layersOf(access.open(file));
  const asked = [access.options.layer ?? []].flat();
  const chosen = [...new Set(asked.flatMap((name) => layers[columnOf(name, layers)] ?? []))];
  if (chosen.length > 0) return chosen.sort(compareText);
  if (layers.length <= 1 && (asked.length === 0 || role !== "lines")) return [layers[0]];
  const names = layers.join(", ");
  const problem = asked.length > 0 ? `has no layer ${asked.join(" or ")}, only ${names}` : `has the layers ${names}`;
  throw new InputError(file.name, `${problem}. Choose one with --layer.`);
}

export function takesBlocks({ format, role }: Entry, { keep, preset }: PolygonizeOptions): boolean {
  return role === "lines" && (preset === "blocks" || (format === "osm" && !keep?.length));
}

/** `--points` and `--within` are read whole. */
export function filterOf(entry: Entry, options: PolygonizeOptions): Filter {
  const { keep, drop, also } = entry.role === "lines" ? options : ({} as Partial<PolygonizeOptions>);
  const reads = entry.format === "osm" ? AREA_KEYS : [];
  return new Filter({ keep, drop, also, reads, isBlocks: takesBlocks(entry, options), carry: carriedNames(options) });
}

export function openEntry(entry: Entry, access: Access): Input {
  const { file, role, layer } = entry;
  const beside = (ending: string): InputFile | undefined =>
    file.companions?.find(({ name }) => name.toLowerCase().endsWith(ending));
  return {
    source: access.open(file),
    companion(ending) {
      const found = beside(ending);
      return found && access.open(found);
    },
    filter: filterOf(entry, access.options),
    role,
    geometry: role === "lines" ? access.options.geometry : undefined,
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
  const { table, columns } = sniffLines(head, input);
  const projection = input.companion(".prj");
  const crs = projection && crsOf(await readSmallText(projection));
  return {
    layout: table.layout,
    table,
    columns,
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

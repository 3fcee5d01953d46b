/** Esri shapefiles. The `.shx` says where records are. Without it, they are taken to follow each other. */
import { ranges } from "../../arrays.ts";
import { crsOf, readSmallText } from "../../crs/crs.ts";
import { damagedAt, InputError } from "../../errors.ts";
import { type Dbase, openDbase } from "../../formats/dbase.ts";
import { BadFeature, unsupportedGeometry } from "../../formats/geometry.ts";
import type { Source } from "../../source.ts";
import { KIND } from "../attributes.ts";
import { at, type LineBuilder } from "./builder.ts";
import { columnsOf } from "./filter.ts";
import type { BinaryFormat, ByteSlice, Input } from "./format.ts";
import { batchesOf, type Framing, sliceOrWalk, viewOf, walkRecords } from "./records.ts";

/** Records by their numbers in the index, or by their bytes. */
type Slice = { readonly from: number; readonly to: number } | ByteSlice;

const [MAGIC, HEADER_BYTES, ENTRY_BYTES] = [9994, 100, 8];
const BATCH_BYTES = 2 ** 23;
/** A type's last digit says what it is, and its tens whether it has Z or M. */
const SHAPE = { none: 0, point: 1, line: 3, polygon: 5, multiPoint: 8 };
const MULTI_PATCH = 31;
const FRAMING: Framing = { prefix: 8, sizeAt: (view, offset) => 8 + 2 * view.getUint32(offset + 4) };

export const shapefile: BinaryFormat<Slice, ByteSlice> = {
  async inspect(input, bytes) {
    const { source, filter } = input;
    const [index, projection, table] = [input.companion(".shx"), input.companion(".prj"), await openTable(input)];
    const size = await declaredSize(source);
    if (!table && filter.hasRules) {
      throw new InputError(source.name, "has no .dbf file beside it, and --keep and --drop need that. Put it there.");
    }
    const records = index && Math.floor(((await declaredSize(index)) - HEADER_BYTES) / ENTRY_BYTES);
    if (table && records !== undefined && table.records !== records) {
      throw new InputError(
        source.name,
        `has ${records} shapes, but its .dbf has ${table.records} rows. Export it again.`,
      );
    }
    const contents = {
      crs: projection && crsOf(await readSmallText(projection)),
      attributes: table?.names,
      kinds: table?.kinds.map((kind) => KIND[kind]),
      segments: Math.max(size / 100, (size - 72 * (records ?? size / 200)) / 16),
    };
    if (records === undefined)
      return { ...contents, ...sliceOrWalk({ start: HEADER_BYTES, end: size, first: 0 }, bytes) };
    return { ...contents, slices: ranges(records, Math.ceil((records * bytes) / size)) };
  },

  walk: ({ source }, rest, bytes) => walkRecords(source, rest, FRAMING, bytes),

  async read(input, slice, builder, drain) {
    const { source } = input;
    const table = await openTable(input);
    const columns = columnsOf(builder.filter, table?.names ?? []);
    let [record, row] = ["from" in slice ? slice.from : slice.first, 0];
    for await (const shapes of "from" in slice ? indexedShapes(input, slice) : consecutiveShapes(source, slice)) {
      for (const { from, to } of ranges(shapes.length, Math.ceil(BATCH_BYTES / (table?.recordBytes ?? 1)))) {
        const attributes = await table?.read(record, to - from);
        for (let i = 0; i < to - from; i++, record++) {
          if (attributes?.isDeleted(i)) continue;
          row++;
          if (!builder.beginFeature((key) => attributes?.value(i, columns[key]))) continue;
          try {
            addShape(shapes[from + i], builder);
          } catch (error) {
            throw at(source.name, `row ${record}`, error);
          }
          builder.endFeature(row - 1);
        }
      }
      await drain();
    }
    return row;
  },
};

async function openTable(input: Input): Promise<Dbase | undefined> {
  const [table, codePage] = [input.companion(".dbf"), input.companion(".cpg")];
  return table && openDbase(table, input.hints.encoding ?? (codePage && (await readSmallText(codePage))));
}

async function declaredSize(source: Source): Promise<number> {
  const head = viewOf(await source.read(0, HEADER_BYTES));
  if (head.byteLength < HEADER_BYTES || head.getInt32(0) !== MAGIC) {
    throw new InputError(source.name, "is not part of a shapefile: it does not start as one. Export it again.");
  }
  const size = 2 * head.getUint32(24);
  if (size > source.size || size < HEADER_BYTES) throw damagedAt(source, `byte ${source.size} of ${size}`);
  return size;
}

async function* consecutiveShapes(source: Source, slice: ByteSlice): AsyncGenerator<DataView[]> {
  for await (const { bytes, starts } of batchesOf(source, slice, FRAMING)) {
    yield starts.slice(1).map((end, i) => viewOf(bytes, starts[i] + FRAMING.prefix, end));
  }
}

/** An edited file keeps dead records, and has the new ones at its end. One read takes a run that lies in order. */
async function* indexedShapes(input: Input, { from, to }: { from: number; to: number }): AsyncGenerator<DataView[]> {
  const { source } = input;
  const index = input.companion(".shx") as Source;
  const entries = viewOf(await index.read(HEADER_BYTES + from * ENTRY_BYTES, HEADER_BYTES + to * ENTRY_BYTES));
  const startOf = (i: number): number => 2 * entries.getUint32(i * ENTRY_BYTES) + FRAMING.prefix;
  const endOf = (i: number): number => startOf(i) + 2 * entries.getUint32(i * ENTRY_BYTES + 4);
  for (let first = 0, end = 1, total = 0; first < to - from; first = end++) {
    const base = startOf(first);
    while (end < to - from && startOf(end) >= endOf(end - 1) && endOf(end) - base <= BATCH_BYTES) end++;
    for (let i = first; i < end; i++) total += endOf(i) - startOf(i);
    // Entries that point at the same bytes would make a small file endless.
    if (endOf(end - 1) > source.size || total > source.size) throw damagedAt(source, `row ${from + end - 1}`);
    const bytes = await source.read(base, endOf(end - 1));
    yield Array.from({ length: end - first }, (_, i) =>
      viewOf(bytes, startOf(first + i) - base, endOf(first + i) - base),
    );
  }
}

function addShape(shape: DataView, builder: LineBuilder): void {
  const type = shape.getUint32(0, true);
  if (type === MULTI_PATCH) throw unsupportedGeometry("MultiPatch");
  const kind = type < 30 ? type % 10 : -1;
  if (kind === SHAPE.none) return;
  if (kind === SHAPE.point || kind === SHAPE.multiPoint) {
    // A multipoint has a box and a count before its points.
    const [first, count] = kind === SHAPE.point ? [4, 1] : [40, shape.getUint32(36, true)];
    for (let at = first; at < first + 16 * count; at += 16)
      builder.addLonePoint(shape.getFloat64(at, true), shape.getFloat64(at + 8, true));
    return;
  }
  if (kind !== SHAPE.line && kind !== SHAPE.polygon) {
    throw new BadFeature(`has the unknown shape type ${type}. Export the file again.`);
  }
  // After the type come a box, the counts, the first point of each part, and the points.
  const [parts, points] = [shape.getUint32(36, true), shape.getUint32(40, true)];
  for (let part = 0; part < parts; part++) {
    const from = shape.getUint32(44 + 4 * part, true);
    const to = part + 1 < parts ? shape.getUint32(48 + 4 * part, true) : points;
    if (to < from || to > points) throw new RangeError("out of range");
    builder.addPoints(shape, 44 + 4 * parts + 16 * from, to - from, 16, true);
    builder.endLine(kind === SHAPE.polygon);
  }
}

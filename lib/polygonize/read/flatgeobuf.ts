/** FlatGeobuf 3. */
import { ranges } from "../../arrays.ts";
import { mapConcurrently } from "../../concurrent.ts";
import { type Crs, crsOf } from "../../crs/crs.ts";
import { damagedAt, InputError } from "../../errors.ts";
import { Table, textIn } from "../../formats/flatbuffers.ts";
import { addArcs, BadFeature, type CurveRole, MOST_NESTING, tooDeep } from "../../formats/geometry.ts";
import { endGeometry, GEOMETRY, roleWithin, unknownType } from "../../formats/wkb.ts";
import type { Source } from "../../source.ts";
import { KIND } from "../attributes.ts";
import { at, type LineBuilder } from "./builder.ts";
import { columnsOf } from "./filter.ts";
import type { BinaryFormat, ByteSlice } from "./format.ts";
import { batchesOf, type Framing, sliceOrWalk, viewOf, walkRecords } from "./records.ts";

/** The fields of the schema's tables, by number. */
const HEADER = { geometryType: 2, columns: 7, features: 8, nodeSize: 9, crs: 10 };
const COLUMN = { name: 0, type: 1 };
const CRS = { org: 0, code: 1, wkt: 4, codeString: 5 };
const FEATURE = { geometry: 0, properties: 1, columns: 2 };
const SHAPE = { ends: 0, xy: 1, type: 6, parts: 7 };
const TYPES = { bool: 2, firstReal: 9 };
const NODE = { bytes: 40, offsetAt: 32 };
const LARGEST_HEADER = 2 ** 24;
const FRAMING: Framing = { prefix: 4, sizeAt: (view, offset) => 4 + view.getUint32(offset, true) };

/** By column type. The later types are a length and then text. */
const SCALARS: readonly (readonly [size: number, read: (view: DataView, offset: number) => unknown])[] = [
  [1, (view, offset) => view.getInt8(offset)],
  [1, (view, offset) => view.getUint8(offset)],
  [1, (view, offset) => view.getUint8(offset) !== 0],
  [2, (view, offset) => view.getInt16(offset, true)],
  [2, (view, offset) => view.getUint16(offset, true)],
  [4, (view, offset) => view.getInt32(offset, true)],
  [4, (view, offset) => view.getUint32(offset, true)],
  [8, (view, offset) => view.getBigInt64(offset, true)],
  [8, (view, offset) => view.getBigUint64(offset, true)],
  [4, (view, offset) => Number(view.getFloat32(offset, true).toPrecision(7))],
  [8, (view, offset) => view.getFloat64(offset, true)],
];

interface Column {
  readonly name: string;
  readonly type: number;
}

interface Header {
  readonly type: number;
  readonly columns: readonly Column[];
  /** 0 if the writer did not know. */
  readonly features: number;
  readonly crs?: Crs;
  readonly hasIndex: boolean;
  readonly featuresStart: number;
}

export const flatGeobuf: BinaryFormat<ByteSlice, ByteSlice> = {
  async inspect({ source }, bytes) {
    const { columns, features, crs, hasIndex, featuresStart } = await readHeader(source);
    const all = { start: featuresStart, end: source.size, first: 0 };
    const size = all.end - all.start;
    const contents = {
      crs,
      attributes: columns.map(({ name }) => name),
      kinds: columns.map(kindOf),
      segments: Math.max(size / 100, (size - 100 * features) / 16),
    };
    if (!hasIndex || size <= bytes) return { ...contents, ...sliceOrWalk(all, bytes) };
    // The index ends with a leaf for each feature, in the order of the file.
    const cuts = ranges(features, Math.ceil((features * bytes) / size));
    const starts = await mapConcurrently(cuts, 16, async ({ from }) => {
      const leaf = featuresStart - NODE.bytes * (features - from) + NODE.offsetAt;
      return featuresStart + Number(viewOf(await source.read(leaf, leaf + 8)).getBigUint64(0, true));
    });
    const slices = cuts.map(({ from }, i) => ({ start: starts[i], end: starts[i + 1] ?? all.end, first: from }));
    const isOrdered = starts[0] === all.start && slices.every(({ start, end }) => start < end);
    return { ...contents, ...(isOrdered ? { slices } : sliceOrWalk(all, bytes)) };
  },

  walk: ({ source }, rest, bytes) => walkRecords(source, rest, FRAMING, bytes),

  async read({ source }, slice, builder, drain) {
    const header = await readHeader(source);
    const { filter } = builder;
    const wantedOf = (columns: readonly Column[]): number[] =>
      columnsOf(
        filter,
        columns.map(({ name }) => name),
      );
    const usual = wantedOf(header.columns);
    let row = 0;
    for await (const { bytes, starts } of batchesOf(source, slice, FRAMING)) {
      for (let i = 1; i < starts.length; i++, row++) {
        try {
          const feature = Table.root(viewOf(bytes, starts[i - 1] + 4, starts[i]));
          const own = filter.keys.length > 0 ? columnsIn(feature, FEATURE.columns) : [];
          const columns = own.length > 0 ? own : header.columns;
          const values = filter.keys.length > 0 ? propertiesOf(feature, columns) : [];
          const wanted = own.length > 0 ? wantedOf(own) : usual;
          if (!builder.beginFeature((key) => values[wanted[key]])) continue;
          const shape = feature.table(FEATURE.geometry);
          if (shape)
            addShape(shape, header.type, builder, { depth: 0, role: "line", budget: [starts[i] - starts[i - 1]] });
          builder.endFeature(row);
        } catch (error) {
          throw at(source.name, `row ${slice.first + row}`, error);
        }
      }
      await drain();
    }
    const total = slice.first + row;
    if (slice.end === source.size && header.features > total)
      throw damagedAt(source, `row ${total} of ${header.features}`);
    return row;
  },
};

async function readHeader(source: Source): Promise<Header> {
  const lead = Buffer.from(await source.read(0, 12));
  if (lead.length < 12 || lead.toString("latin1", 0, 7) !== "fgb\x03fgb") {
    throw new InputError(source.name, "is not FlatGeobuf 3: it does not start as that. Export it again.");
  }
  const end = 12 + lead.readUInt32LE(8);
  if (end > Math.min(source.size, LARGEST_HEADER)) throw damagedAt(source, "its header");
  const view = viewOf(await source.read(12, end));
  try {
    const header = Table.root(view);
    const features = header.scalar(HEADER.features, (offset) => Number(view.getBigUint64(offset, true))) ?? 0;
    const nodeSize = header.scalar(HEADER.nodeSize, (offset) => view.getUint16(offset, true)) ?? 16;
    const hasIndex = nodeSize > 0 && features > 0;
    const featuresStart = end + (hasIndex ? NODE.bytes * nodesOf(features, Math.max(2, nodeSize)) : 0);
    if (featuresStart > source.size) throw damagedAt(source, "its index");
    const [type, columns] = [header.byte(HEADER.geometryType), columnsIn(header, HEADER.columns)];
    return { type, columns, features, hasIndex, featuresStart, crs: crsIn(header.table(HEADER.crs)) };
  } catch (error) {
    throw at(source.name, "its header", error);
  }
}

function nodesOf(features: number, nodeSize: number): number {
  const parents = Math.ceil(features / nodeSize);
  return features + (parents === 1 ? 1 : nodesOf(parents, nodeSize));
}

function crsIn(table: Table | undefined): Crs | undefined {
  const code = table?.scalar(CRS.code, (offset) => table.view.getInt32(offset, true)) || table?.text(CRS.codeString);
  return crsOf(table?.text(CRS.wkt)) ?? (code ? crsOf(`${table?.text(CRS.org) ?? "EPSG"}:${code}`) : undefined);
}

function columnsIn(table: Table, field: number): Column[] {
  return table
    .tables(field)
    .map((column) => ({ name: column.text(COLUMN.name) ?? "", type: column.byte(COLUMN.type) }));
}

function kindOf({ type }: Column): number {
  if (type >= SCALARS.length) return KIND.text;
  if (type === TYPES.bool) return KIND.bool;
  return type >= TYPES.firstReal ? KIND.real : KIND.integer;
}

function propertiesOf(feature: Table, columns: readonly Column[]): unknown[] {
  const { view } = feature;
  const { start, count } = feature.vector(FEATURE.properties, 1);
  const values: unknown[] = [];
  for (let offset = start; offset + 2 < start + count; ) {
    const column = view.getUint16(offset, true);
    if (column >= columns.length)
      throw new BadFeature("has an attribute that the header lacks. Export the file again.");
    const scalar = SCALARS[columns[column].type];
    const size = scalar ? scalar[0] : 4 + view.getUint32(offset + 2, true);
    values[column] = scalar ? scalar[1](view, offset + 2) : textIn(view, offset + 6, size - 4);
    offset += 2 + size;
  }
  return values;
}

/** Parts can point at the same bytes again and again, so a feature may use no more than its own size. */
function addShape(
  shape: Table,
  declared: number,
  builder: LineBuilder,
  { depth, role, budget }: { depth: number; role: CurveRole; budget: [number] },
): void {
  if (depth > MOST_NESTING) throw tooDeep();
  const type = declared || shape.byte(SHAPE.type);
  if (type === 0 || type > GEOMETRY.multiSurface) throw unknownType(type);
  const [xy, ends] = [shape.vector(SHAPE.xy, 8), shape.vector(SHAPE.ends, 4)];
  budget[0] -= 4 + 8 * xy.count + 4 * ends.count;
  if (budget[0] < 0) throw new RangeError("out of range");
  const numbers = (): number[] =>
    Array.from({ length: xy.count }, (_, i) => shape.view.getFloat64(xy.start + 8 * i, true));
  if (type === GEOMETRY.point || type === GEOMETRY.multiPoint) {
    const points = numbers();
    for (let i = 0; i + 1 < points.length; i += 2) builder.addLonePoint(points[i], points[i + 1]);
  } else if (type === GEOMETRY.arcs) addArcs(builder, numbers());
  else if (type === GEOMETRY.line) builder.addPoints(shape.view, xy.start, xy.count >> 1, 16, true);
  else if (type === GEOMETRY.polygon || type === GEOMETRY.multiLine) {
    for (let line = 0, from = 0; line < Math.max(1, ends.count); line++) {
      const to = ends.count > 0 ? shape.view.getUint32(ends.start + 4 * line, true) : xy.count >> 1;
      if (to < from || 2 * to > xy.count) throw new RangeError("out of range");
      builder.addPoints(shape.view, xy.start + 16 * from, to - from, 16, true);
      builder.endLine(type === GEOMETRY.polygon);
      from = to;
    }
  } else {
    const within = { depth: depth + 1, role: roleWithin(type), budget };
    const partType = type === GEOMETRY.multiPolygon ? GEOMETRY.polygon : 0;
    for (const part of shape.tables(SHAPE.parts)) addShape(part, partType, builder, within);
  }
  endGeometry(builder, type, role);
}

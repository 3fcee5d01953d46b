/** Tables with a column of WKT, or with the two ends of a segment or a point in each row. */
import { InputError } from "../../errors.ts";
import type { Rows, Table } from "../../formats/table/table.ts";
import type { TextRows } from "../../formats/table/text-rows.ts";
import { isMissing } from "../../formats/text/cells.ts";
import type { Head } from "../../formats/text/head.ts";
import { Records } from "../../formats/text/records.ts";
import { sniffTable, type TextTable } from "../../formats/text/table.ts";
import { WkbReader } from "../../formats/wkb.ts";
import { WktReader } from "../../formats/wkt.ts";
import { at, type LineBuilder, type Role } from "./builder.ts";
import { columnOf, columnsOf } from "./filter.ts";
import type { Input } from "./format.ts";

const GEOMETRY_NAMES = ["wkt", "geometry", "geom"];
const END_NAMES = ["x1", "y1", "x2", "y2"];
const POINT_NAMES = [
  ["x", "y"],
  ["lon", "lat"],
  ["lng", "lat"],
  ["long", "lat"],
  ["longitude", "latitude"],
  ["easting", "northing"],
];
const GEOMETRY_START =
  /^\s*((SRID=\d+;\s*)?(MULTI)?(POINT|LINESTRING|POLYGON|CURVE|SURFACE|GEOMETRYCOLLECTION|CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON)\s*[ZM]*\s*(\(|EMPTY)|0[01][0-9a-f]{40})/i;
const SAMPLE_ROWS = 1000;
const ZERO = 48;
/** No word for a missing value is longer. */
const LONGEST_MISSING = 4;

/** One column of geometries, or those of the coordinates. */
function namedColumns(names: readonly string[], role: Role, geometry: string | undefined): number[] | undefined {
  const usual = [...GEOMETRY_NAMES.map((name) => [name]), ...(role === "points" ? POINT_NAMES : [END_NAMES])];
  return (geometry === undefined ? usual : [[geometry]])
    .map((wanted) => wanted.map((name) => columnOf(name, names)))
    .find((columns) => !columns.includes(-1));
}

export function namesOf({ isNamed, columns }: Table): readonly string[] {
  return isNamed ? columns.map(({ name }) => name) : END_NAMES;
}

/** `columns` hold the geometry. */
export function sniffLines(head: Head, { hints, role, geometry }: Input): { table: TextTable; columns: number[] } {
  const isHeader = (names: readonly string[]): boolean => namedColumns(names, role, geometry) !== undefined;
  // WKT always has decimal points, and then no other column's numbers are read.
  let table = sniffTable(head, { ...hints, isHeader, decimal: "." });
  // Splitting at spaces finds numbers in WKT and in names, and so may seem the best where no known name tells.
  const isKnown = table.isNamed && isHeader(namesOf(table));
  const mark = /[\t;|,]/.exec(head.bytes.toString("latin1", head.start, head.start + 2 ** 12))?.[0];
  const delimiter = hints.delimiter ?? (!isKnown && table.layout.dialect.delimiter === " " ? mark : undefined);
  if (delimiter !== hints.delimiter) table = sniffTable(head, { ...hints, isHeader, delimiter, decimal: "." });
  // Text above text is no sign of a header, but a row without a geometry above those that have one is.
  const mayHaveHeader =
    !table.isNamed && hints.header === undefined && columnsHoldingGeometry(head, table, 1).length === 0;
  if (mayHaveHeader && columnsHoldingGeometry(head, table).length > 0)
    table = sniffTable(head, { ...hints, header: true, delimiter, decimal: "." });
  const { isNamed, layout } = table;
  const width = table.columns.length;
  const named = isNamed || (hints.header === false && width === END_NAMES.length);
  const byName = named ? namedColumns(namesOf(table), role, geometry) : undefined;
  const holding = byName?.length === 1 || geometry !== undefined ? [] : columnsHoldingGeometry(head, table);
  const columns = holding.length === 1 ? holding : byName;
  if (columns?.length === 1) return { table: { ...table, layout: { ...layout, questions: undefined } }, columns };
  if (columns) return { table: sniffTable(head, { ...hints, isHeader }), columns };
  const found = width === 0 ? "is empty" : isNamed ? `has the columns ${namesOf(table).join(", ")}` : "has no header";
  const coordinates = role === "points" ? "x and y" : "x1, y1, x2 and y2";
  const advice =
    holding.length > 1 || geometry !== undefined
      ? "Name the one with the geometries with --geometry."
      : `It needs a column of WKT, or a header with ${coordinates}.`;
  throw new InputError(head.name, `${found}. ${advice}`);
}

const isGeometry = (cell: string): boolean => GEOMETRY_START.test(cell);

function columnsHoldingGeometry(head: Head, { columns, layout }: TextTable, rows = SAMPLE_ROWS): number[] {
  const records = new Records(head.name, head.bytes, layout.dialect, layout.start);
  const holding = new Set<number>();
  for (let row = 0; row < rows && records.next(); row++) {
    for (let column = 0; column < Math.min(columns.length, records.count); column++)
      if (isGeometry(records.text(column))) holding.add(column);
  }
  return [...holding];
}

/** Returns the number of rows. */
export function addRows(rows: TextRows, columns: readonly number[], builder: LineBuilder): number {
  const { records } = rows;
  const wanted = columnsOf(builder.filter, namesOf(rows.table));
  const valueAt = (key: number): unknown => (wanted[key] < 0 ? undefined : records.text(wanted[key]) || null);
  const add = columns.length === 1 ? geometryAdder(records, columns[0], builder) : numberAdder(rows, columns, builder);
  let row = 0;
  try {
    for (; rows.next(); row++) {
      if (!builder.beginFeature(valueAt)) continue;
      add();
      builder.endFeature(row);
    }
  } catch (error) {
    throw at(records.name, `line ${records.line}`, error);
  }
  return row;
}

function geometryAdder(records: Records, column: number, builder: LineBuilder): () => void {
  const [wkt, wkb] = [new WktReader(records.bytes, builder), new WkbReader(builder)];
  return () => {
    const [start, end] = [records.starts[column], records.ends[column]];
    if (end - start <= LONGEST_MISSING && isMissing(records.text(column))) return;
    // PostGIS exports a geometry as its WKB in hexadecimal.
    if (records.bytes[start] === ZERO) wkb.add(Buffer.from(records.text(column).padEnd(2, "0"), "hex"));
    else wkt.add(start, end);
  };
}

function numberAdder(rows: Rows, columns: readonly number[], builder: LineBuilder): () => void {
  const ends = new Float64Array(4);
  return () => {
    for (let i = 0; i < columns.length; i++) ends[i] = rows.number(columns[i]);
    if (Number.isNaN(ends[0]) && columns.every((column) => rows.text(column) === null)) return;
    if (columns.length === 2) return builder.addLonePoint(ends[0], ends[1]);
    builder.addPoint(ends[0], ends[1]);
    builder.addPoint(ends[2], ends[3]);
    builder.endLine(false);
  };
}

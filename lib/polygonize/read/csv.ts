/** Tables with a column of WKT, or with the two ends of a segment in each row. */
import { InputError } from "../../errors.ts";
import type { Rows, Table, TableHints } from "../../formats/table/table.ts";
import type { TextRows } from "../../formats/table/text-rows.ts";
import { isMissing } from "../../formats/text/cells.ts";
import type { Head } from "../../formats/text/head.ts";
import type { Records } from "../../formats/text/records.ts";
import { sniffTable, type TextTable } from "../../formats/text/table.ts";
import { WkbReader } from "../../formats/wkb.ts";
import { WktReader } from "../../formats/wkt.ts";
import { at, type LineBuilder } from "./builder.ts";
import { columnsOf, type Filter } from "./filter.ts";

const GEOMETRY_NAMES = ["wkt", "geometry", "geom"];
const END_NAMES = ["x1", "y1", "x2", "y2"];
const ZERO = 48;
/** No word for a missing value is longer. */
const LONGEST_MISSING = 4;

/** One column of geometries, or four of numbers. */
function geometryColumns(names: readonly string[]): number[] | undefined {
  const lower = names.map((name) => name.toLowerCase());
  const single = GEOMETRY_NAMES.find((name) => lower.includes(name));
  const columns = (single ? [single] : END_NAMES).map((name) => lower.indexOf(name));
  return columns.includes(-1) ? undefined : columns;
}

export function namesOf({ isNamed, columns }: Table): readonly string[] {
  return isNamed ? columns.map(({ name }) => name) : END_NAMES;
}

export function sniffLines(head: Head, hints: TableHints): TextTable {
  const isHeader = (names: readonly string[]): boolean => geometryColumns(names) !== undefined;
  // WKT always has decimal points, and then no other column's numbers are read.
  const table = sniffTable(head, { ...hints, isHeader, decimal: "." });
  const { isNamed, columns, layout } = table;
  const geometry = geometryColumns(namesOf(table));
  if (!geometry || !(isNamed || (hints.header === false && columns.length === END_NAMES.length))) {
    const found =
      columns.length === 0 ? "is empty" : isNamed ? `has the columns ${namesOf(table).join(", ")}` : "has no header";
    throw new InputError(
      head.name,
      `${found}. It needs a header with wkt, geometry or geom, or with x1, y1, x2 and y2.`,
    );
  }
  return geometry.length === 1
    ? { ...table, layout: { ...layout, questions: undefined } }
    : sniffTable(head, { ...hints, isHeader });
}

/** Returns the number of rows. */
export function addRows(rows: TextRows, filter: Filter, builder: LineBuilder): number {
  const { records } = rows;
  const names = namesOf(rows.table);
  const columns = geometryColumns(names) as number[];
  const wanted = columnsOf(filter, names);
  const valueAt = (key: number): string | null => (wanted[key] < 0 ? null : records.text(wanted[key]));
  const add = columns.length === 1 ? geometryAdder(records, columns[0], builder) : segmentAdder(rows, columns, builder);
  let row = 0;
  try {
    for (; rows.next(); row++) {
      if (!filter.accepts(valueAt)) continue;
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

function segmentAdder(rows: Rows, columns: readonly number[], builder: LineBuilder): () => void {
  const ends = new Float64Array(4);
  return () => {
    for (let i = 0; i < 4; i++) ends[i] = rows.number(columns[i]);
    if (Number.isNaN(ends[0]) && columns.every((column) => rows.text(column) === null)) return;
    builder.addPoint(ends[0], ends[1]);
    builder.addPoint(ends[2], ends[3]);
    builder.endLine(false);
  };
}

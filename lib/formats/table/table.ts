/** A table of named, typed columns, whatever its format. */
import { InputError } from "../../errors.ts";
import type { ParquetGroup } from "../parquet/read.ts";
import { type DecimalMark, quote } from "../text/cells.ts";
import type { TextLayout } from "../text/parts.ts";

/** `integer` and `real` may hold stray words, which are refused when read. `other` is dates, lists and the like. */
export type ColumnKind = "integer" | "real" | "bool" | "text" | "other" | "empty";

export interface Column {
  /** `c0`, `c1`, … if the table has no names. */
  readonly name: string;
  readonly kind: ColumnKind;
  /** What its cells have beside their number, such as `%` or `$`. */
  readonly unit?: string;
  /** Whether the file declares that it names the rows, as pandas does for its index. */
  readonly isIndex?: boolean;
  /** Set if it is one entry of a vector: the vector's name, and the entry's place among its `length`. */
  readonly entry?: { readonly of: string; readonly at: number; readonly length: number };
}

/** It is plain JSON. Text that is longer than its head is known only once `cutTables` has settled it. */
export interface Table {
  /** The file's. */
  readonly name: string;
  readonly format: "text" | "jsonLines" | "libsvm" | "parquet";
  readonly isNamed: boolean;
  readonly columns: readonly Column[];
  /** For text these two are estimates, and 0 only if there is no row. */
  readonly rows: number;
  readonly bytes: number;
  /** Set if the text states how many rows it has. */
  readonly declaredRows?: number;
  /** A sentence for each guess. */
  readonly assumed: readonly string[];
  /** Of text and JSON Lines. */
  readonly layout?: TextLayout;
  /** Of Parquet. */
  readonly groups?: readonly ParquetGroup[];
}

export interface TableHints {
  /** These four are the user's word, and are not guessed if given. */
  readonly delimiter?: string;
  readonly decimal?: DecimalMark;
  readonly header?: boolean;
  readonly encoding?: string;
  /** Characters that start a comment line. Default: `#`. */
  readonly comments?: string;
  /** Knows the header, wherever it stands, by its names in lower case. Otherwise a header is text above numbers. */
  isHeader?(names: readonly string[]): boolean;
  /** A further reason to take the first row for the header. */
  readsAsHeader?(first: readonly string[], below: readonly (readonly string[])[]): boolean;
  /** Whether wavelengths, years, stations' numbers and pandas' `0,1,2` are a header. */
  readonly numbersMayBeNames?: boolean;
  /** Whether each entry of a list of numbers is a column, named `list[0]`, `list[1]`, …, and LIBSVM and word vectors are known. */
  readonly expandsVectors?: boolean;
}

/** A cursor over the rows of one part. Columns go by their place in `Table.columns`. */
export abstract class Rows {
  constructor(readonly table: Table) {}

  /** Moves to the next row, if there is one. */
  abstract next(): boolean;
  /** The row's line in the file, from 1, or its number in Parquet, from 0. */
  abstract get position(): number;
  /** Null if the cell is empty. Integers keep every digit. */
  abstract text(column: number): string | null;
  /** NaN if the cell is missing or is no number. */
  abstract tryNumber(column: number): number;
  /** NaN if the cell is missing. Anything else that is no number is refused. A boolean is 0 or 1. */
  abstract number(column: number): number;
  /** The cell as an id: a whole number of at most 15 digits written plainly, without making a string, and else −1. */
  abstract plainId(column: number): number;

  skip(count: number): void {
    for (let row = 0; row < count; row++) this.next();
  }

  error(problem: string, column?: number): InputError {
    const place = column === undefined ? "" : `, column ${quote(this.table.columns[column].name)}`;
    return new InputError(this.table.name, `${placeIn(this.table, this.position)}${place}: ${problem}`);
  }
}

/** Room for `width` numbers of each row. A row of text that is too short is refused, so the text's size bounds it. */
export function roomFor({ format }: Table, part: { rows: number; bytes: number }, width: number): Float64Array {
  return new Float64Array(Math.min(part.rows * width, format === "text" ? part.bytes + width : Infinity));
}

export const PLAIN_ID_DIGITS = 15;

export function plainIdOf(value: unknown): number {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) < 10 ** PLAIN_ID_DIGITS
    ? Math.abs(value as number)
    : -1;
}

export function placeIn({ format }: Pick<Table, "format">, position: number): string {
  return format === "parquet" ? `row ${position} (from 0)` : `line ${position}`;
}

export function isNumeric({ kind }: Pick<Column, "kind">): boolean {
  return kind === "integer" || kind === "real";
}

/** The most entries in a vector. */
const LONGEST_VECTOR = 2 ** 20;

export function vectorColumns(file: string, name: string, length: number): Column[] {
  if (length > LONGEST_VECTOR) {
    throw new InputError(file, `the lists of ${quote(name)} have over 1,048,576 numbers. Each row must be one point.`);
  }
  return Array.from({ length }, (_, at) => ({ name: `${name}[${at}]`, kind: "real", entry: { of: name, at, length } }));
}

export function unevenVector(found: number, length: number): string {
  return `the list has ${found} numbers, but the first has ${length}. Make them equally long.`;
}

/** Matrix Market: a banner, the size, and then an entry a line. Its parts are cut and read as those of any text. */
import { InputError } from "../errors.ts";
import { formatCount } from "../units.ts";
import { quote } from "./text/cells.ts";
import { type Head, layoutOf } from "./text/head.ts";
import type { TextLayout } from "./text/parts.ts";
import { Records } from "./text/records.ts";

/** It is plain JSON. */
export interface MatrixMarket {
  readonly layout: TextLayout;
  readonly rows: number;
  readonly columns: number;
  /** The lines that should follow the size. */
  readonly entries: number;
  readonly sizeLine: number;
  /** The `array` form, which lists every value, column by column. */
  readonly isDense: boolean;
  /** Only one triangle is listed. */
  readonly isSymmetric: boolean;
  /** A `pattern` has none. */
  readonly hasValues: boolean;
}

/** Rows and columns count from 0. */
export type AddEntry = (row: number, column: number, value: number) => void;

const BANNER = /^\s*%%?MatrixMarket[^\S\n]+(.*)/i;

export function describeMatrixMarket(head: Head): MatrixMarket {
  const refuse = (problem: string): InputError => new InputError(head.name, `line 1 ${problem}`);
  const banner = BANNER.exec(head.bytes.toString("latin1", head.start, head.start + 200))?.[1].trim();
  if (banner === undefined) throw refuse("must start with %%MatrixMarket. If the file is a plain table, name it .txt.");
  const [object, form, field, symmetry] = banner.toLowerCase().split(/\s+/);
  const isDense = form === "array";
  const isKnown =
    object === "matrix" &&
    (isDense || form === "coordinate") &&
    (["real", "double", "integer", "unsigned-integer"].includes(field) || (field === "pattern" && !isDense)) &&
    ["general", "symmetric"].includes(symmetry);
  if (!isKnown) {
    throw refuse(`declares ${quote(banner)}. The matrix must be real, integer or pattern, and general or symmetric.`);
  }
  const records = sizeRecord(head, "%");
  if (records.count !== (isDense ? 2 : 3)) {
    throw records.error(
      `this should be the counts of rows${isDense ? " and columns" : ", columns and entries"}. Mend it.`,
    );
  }
  const rows = records.integer(0, "rows");
  const columns = records.integer(1, "columns");
  const isSymmetric = symmetry === "symmetric";
  if (rows < 0 || columns < 0 || (isSymmetric && rows !== columns)) {
    throw records.error(`a ${symmetry} matrix cannot be ${rows} by ${columns}. Mend the header.`);
  }
  const places = isSymmetric ? (rows * (rows + 1)) / 2 : rows * columns;
  return {
    layout: layoutOf(head, records.dialect, records.position, records.nextLine),
    rows,
    columns,
    entries: isDense ? places : records.integer(2, "entries"),
    sizeLine: records.line,
    isDense,
    isSymmetric,
    hasValues: field !== "pattern",
  };
}

/** Stands on the first line that is no comment. */
export function sizeRecord(head: Head, comments: string): Records {
  const records = new Records(head.name, head.bytes, { delimiter: " ", comments }, head.start);
  if (records.next()) return records;
  throw new InputError(head.name, "has no line with its size near its top. It may be cut short: fetch it again.");
}

/** `found` is the sum of the parts' rows. */
export function checkEntries(name: string, declared: Pick<MatrixMarket, "entries" | "sizeLine">, found: number): void {
  const { entries, sizeLine } = declared;
  if (found === entries) return;
  const advice =
    found < entries ? "The file may be cut short: fetch it again" : "Mend the count, or remove the extra lines";
  throw new InputError(
    name,
    `line ${sizeLine} declares ${formatCount(entries)} entries, but ${formatCount(found)} follow. ${advice}.`,
  );
}

/**
 * Reads the part that starts with entry `first`. An entry off the diagonal of a symmetric matrix is added both ways,
 * and one of a pattern is 1. While `add` runs, `records.error` names the entry's line.
 */
export function readMatrixMarket(records: Records, matrix: MatrixMarket, first: number, add: AddEntry): void {
  const { rows, columns, isDense, isSymmetric, hasValues } = matrix;
  const fields = isDense ? ["VALUE"] : hasValues ? ["ROW", "COLUMN", "VALUE"] : ["ROW", "COLUMN"];
  const placeAt = (field: number, name: string, count: number): number => {
    const place = records.integer(field, name);
    if (place >= 1 && place <= count) return place - 1;
    throw records.error(`${name} ${place} is out of range: they run from 1 to ${count}. Mend it, or the header.`, name);
  };
  let row = first;
  let column = 0;
  for (; records.next(); row++) {
    if (records.count !== fields.length) {
      throw records.error(
        `${quote(records.cells().join(" "))} should be "${fields.join(" ")}". Mend or remove the line.`,
      );
    }
    if (isDense) {
      while (row >= rows && column < columns) {
        column++;
        row += (isSymmetric ? column : 0) - rows;
      }
    } else {
      row = placeAt(0, "row", rows);
      column = placeAt(1, "column", columns);
    }
    const value = hasValues ? records.number(fields.length - 1, "value") : 1;
    add(row, column, value);
    if (isSymmetric && row !== column) add(column, row, value);
  }
}

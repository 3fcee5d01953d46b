/** Points in a table. */
import { isNumeric, placeIn, type Rows, roomFor, type Table, type TableHints } from "../../formats/table/table.ts";
import { isMissing, looksNumeric, parseBoolean } from "../../formats/text/cells.ts";
import { type Batch, type Cells, cellsOfNumbers } from "./batch.ts";
import type { Positions } from "./columns.ts";
import { foldName } from "./schema.ts";

/** Names that make the first line a header: any one that the user gave, or all of those of another file. */
export interface KnownNames {
  readonly any: readonly string[];
  readonly all: readonly string[];
}

const HEADER_NAMES = ["id", "label", "class", "target"];
/** Digits that a number would lose: a code's leading zeros, or those beyond a double's. */
const CODE = /^[+-]?(0\d+|\d{16,})$/;

export const LOOKED_AT_ROWS = 200;
/** Of the largest distance. */
const ROUNDING = 1e-3;

export function pointHints(known: KnownNames): TableHints {
  const names = new Set([...HEADER_NAMES, ...known.any.map(foldName)]);
  return {
    numbersMayBeNames: true,
    expandsVectors: true,
    readsAsHeader(first, below) {
      if (below.length === 0 && !first.some(looksNumeric)) return true;
      const standsAbove = (isValue: (cell: string) => boolean): boolean =>
        below.length > 0 &&
        first.some(
          (cell, column) => !isValue(cell) && !isMissing(cell) && below.every((row) => isValue(row[column] ?? "")),
        );
      if (standsAbove((cell) => parseBoolean(cell) >= 0) || standsAbove((cell) => cell.startsWith("["))) return true;
      const cells = first.map(foldName);
      const present = new Set(cells);
      if (known.all.length > 0 && known.all.every((name) => present.has(foldName(name)))) return true;
      // A word that comes again below is a value, as `target` is in a column of targets and decoys.
      return first.some((cell, column) => names.has(cells[column]) && !below.some((row) => row[column] === cell));
    },
  };
}

export function readPoints(cursor: Rows, part: { rows: number; bytes: number }, positions: Positions): Batch {
  const { features, id } = positions;
  const { table } = cursor;
  const { rows } = part;
  const values = roomFor(table, part, features.length);
  const places = new Float64Array(rows);
  const ids: string[] = [];
  const labels = positions.labels.map((column) => new LabelReader(table, column, rows));
  for (let row = 0, at = 0; cursor.next(); row++) {
    places[row] = cursor.position;
    for (let i = 0; i < features.length; i++) values[at++] = cursor.number(features[i]);
    if (id !== undefined) ids.push(cursor.text(id) ?? "");
    for (const label of labels) label.read(cursor);
  }
  return {
    file: table.name,
    rows,
    values,
    ids: id === undefined ? undefined : ids,
    labels: labels.map((label) => label.cells()),
    placeOf: (row) => placeIn(table, places[row]),
  };
}

/** Whether the first column of the cursor's rows counts them from 0 or 1. */
export function countsRows(cursor: Rows): boolean {
  const found: number[] = [];
  while (found.length < LOOKED_AT_ROWS && cursor.next()) found.push(cursor.tryNumber(0));
  return (
    found.length > 2 && (found[0] === 0 || found[0] === 1) && found.every((value, row) => value === found[0] + row)
  );
}

/** Whether the first rows are named, in column `id`, as the other columns are. */
export function isNamedAsAcross(cursor: Rows, id: number): boolean {
  const names = cursor.table.columns.filter((_, column) => column !== id).map(({ name }) => name);
  // R makes a header's names syntactic: `1-a` becomes `X1.a`.
  const bare = (name: string): string => name.replace(/^X(?=\d)/, "").replace(/[^\p{L}\d]/gu, ".");
  let row = 0;
  for (; row < LOOKED_AT_ROWS && cursor.next(); row++) {
    if (row >= names.length || bare(cursor.text(id) ?? "") !== bare(names[row])) return false;
  }
  return row > 1;
}

/** Whether the first rows, in the columns from `first` on, are symmetric with a zero diagonal, but for rounding. */
export function startsAsDistances(cursor: Rows, first: number): boolean {
  const size = Math.min(LOOKED_AT_ROWS, cursor.table.columns.length - 1);
  const rows: number[][] = [];
  while (rows.length < size && cursor.next())
    rows.push(Array.from({ length: size }, (_, at) => cursor.tryNumber(first + at)));
  const slack = ROUNDING * rows.flat().reduce((most, value) => (value > most && value < Infinity ? value : most), 0);
  return rows.every(
    (row, i) => Math.abs(row[i]) <= slack && rows.every((other, j) => !(Math.abs(row[j] - other[i]) > slack)),
  );
}

/** In delimited text the cells decide what a label is. Other formats declare it. */
class LabelReader {
  private readonly texts: (string | null)[] = [];
  private numbers: Float64Array | undefined;
  private readonly declared: "bool" | "real" | undefined;

  constructor(
    { format, columns }: Table,
    private readonly column: number,
    rows: number,
  ) {
    const { kind } = columns[column];
    const isDelimited = format === "text" || format === "libsvm";
    const isText = !isDelimited && !isNumeric({ kind }) && kind !== "bool";
    this.numbers = isText ? undefined : new Float64Array(rows);
    if (!isDelimited && (kind === "bool" || kind === "real")) this.declared = kind;
  }

  read(cursor: Rows): void {
    const text = cursor.text(this.column);
    if (this.numbers) {
      const value = cursor.tryNumber(this.column);
      this.numbers[this.texts.length] = value;
      if (Number.isNaN(value) ? !isMissing(text ?? "") : !this.declared && CODE.test(text ?? ""))
        this.numbers = undefined;
    }
    this.texts.push(text);
  }

  cells(): Cells {
    const { numbers, texts, declared } = this;
    if (!numbers) return { kind: "text", texts };
    return { kind: declared ?? cellsOfNumbers(numbers).kind, numbers, texts };
  }
}

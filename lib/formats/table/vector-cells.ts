/** A vector in one cell of delimited text: a JSON array, or NumPy's `[0.1 0.2]`, which may wrap lines. */

import { isMissing, quote } from "../text/cells.ts";
import type { Head } from "../text/head.ts";
import type { Records } from "../text/records.ts";
import { type Column, plainIdOf, Rows, type Table, unevenVector, vectorColumns } from "./table.ts";
import { TextRows } from "./text-rows.ts";

const SAMPLED_ROWS = 20;
const LIST = /^(?:array\(|tensor\()?\[([^[\]]*)\](?:(?:,\s*dtype=[\w.]+)?\))?$/;
/** How NumPy 2 prints the scalars of a list. */
const SCALAR = /np\.\w+\(([^)]*)\)/g;
const CUT = "...";

function entriesOf(cell: string): string[] | undefined {
  const inside = LIST.exec(cell.trim())?.[1];
  return inside?.replace(SCALAR, "$1").match(/[^\s,]+/g) ?? undefined;
}

const isEntry = (entry: string): boolean => Number.isFinite(Number(entry)) || isMissing(entry) || /^-?inf/i.test(entry);

/** 0 if the cell is no vector of numbers. */
function vectorLength(cell: string): number {
  const entries = entriesOf(cell) ?? [];
  return entries.every((entry) => entry === CUT || isEntry(entry)) ? entries.length : 0;
}

/** The delimiter beside the first vector, whose own spaces and commas would outnumber it. */
export function delimiterBesideVector({ bytes, start }: Head): string | undefined {
  const bracket = bytes.indexOf("[", start);
  if (bracket < 0) return undefined;
  const closing = bytes.indexOf("]", bracket);
  if (closing < 0 || vectorLength(bytes.toString("latin1", bracket, closing + 1)) < 2) return undefined;
  const before = bytes.toString("latin1", Math.max(start, bracket - 2), bracket);
  const after = bytes.toString("latin1", closing + 1, closing + 3);
  const isAlone = /\n"?$/.test(before) && /^"?[\r\n]/.test(after);
  return /([,;\t])"?$/.exec(before)?.[1] ?? /^"?([,;\t])/.exec(after)?.[1] ?? (isAlone ? "\t" : undefined);
}

/** Expands each column of text in which most of the first cells are vectors of one length. */
export function withVectors(columns: readonly Column[], body: Records): Column[] {
  const lengths = new Map<number, number[]>();
  for (const [field, { kind }] of columns.entries()) if (kind === "text") lengths.set(field, []);
  for (let row = 0; row < SAMPLED_ROWS && body.next(); row++) {
    for (const [field, found] of lengths) {
      if (field < body.count && !isMissing(body.text(field))) found.push(vectorLength(body.text(field)));
    }
  }
  return columns.flatMap((column, field) => {
    const found = lengths.get(field) ?? [];
    const usual = found.find((length) => 2 * found.filter((other) => other === length).length > found.length) ?? 0;
    return usual > 1 ? vectorColumns(body.name, column.name, usual) : column;
  });
}

/** The field that holds each column. */
export function fieldsOf(columns: readonly Column[]): number[] {
  let field = -1;
  return columns.map(({ entry }) => (entry?.at ? field : ++field));
}

export class VectorCellRows extends Rows {
  private readonly cells: TextRows;
  private readonly fields: readonly number[];
  /** The row's vectors that were asked for, by field. */
  private readonly vectors = new Map<number, readonly number[]>();

  constructor(table: Table, records: Records) {
    super(table);
    const columns = table.columns.flatMap((column): Column[] => {
      if (!column.entry) return [column];
      return column.entry.at === 0 ? [{ name: column.entry.of, kind: "text" }] : [];
    });
    this.cells = new TextRows({ ...table, columns }, records);
    this.fields = fieldsOf(table.columns);
  }

  next(): boolean {
    this.vectors.clear();
    return this.cells.next();
  }

  get position(): number {
    return this.cells.position;
  }

  text(column: number): string | null {
    if (!this.table.columns[column].entry) return this.cells.text(this.fields[column]);
    return Number.isNaN(this.number(column)) ? null : String(this.number(column));
  }

  tryNumber(column: number): number {
    return this.table.columns[column].entry ? this.number(column) : this.cells.tryNumber(this.fields[column]);
  }

  number(column: number): number {
    const { entry } = this.table.columns[column];
    const field = this.fields[column];
    if (!entry) return this.cells.number(field);
    return (this.vectors.get(field) ?? this.parse(field, entry.length))[entry.at] ?? Number.NaN;
  }

  plainId(column: number): number {
    return plainIdOf(this.tryNumber(column));
  }

  /** A missing cell has no entries. */
  private parse(field: number, length: number): readonly number[] {
    const cell = this.cells.text(field) ?? "";
    if (isMissing(cell)) return [];
    const entries = entriesOf(cell);
    if (entries?.includes(CUT)) {
      throw this.cells.error(
        `the vector was cut short by "..." when it was printed. Save it as a list, or as Parquet.`,
        field,
      );
    }
    if (!entries?.every(isEntry))
      throw this.cells.error(`${quote(cell)} is not a list of numbers. Mend the cell.`, field);
    if (entries.length !== length) throw this.cells.error(unevenVector(entries.length, length), field);
    const vector = entries.map(Number);
    this.vectors.set(field, vector);
    return vector;
  }
}

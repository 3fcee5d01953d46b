/** Points in delimited text. */
import { isMissing, looksNumeric } from "../../formats/text/cells.ts";
import { isNumeric } from "../../formats/text/columns.ts";
import type { Head } from "../../formats/text/head.ts";
import type { TextLayout } from "../../formats/text/parts.ts";
import { Records } from "../../formats/text/records.ts";
import { sniffTable, type Table, type TableHints } from "../../formats/text/table.ts";
import { type Batch, type Cells, cellsOfNumbers } from "./batch.ts";
import type { Positions } from "./columns.ts";
import { foldName, type Schema, schemaOf } from "./schema.ts";

export interface TextTable {
  readonly schema: Schema;
  readonly layout: TextLayout;
  /** The mean of the first rows, or 0 if there is none. */
  readonly rowBytes: number;
  /** Columns that do not count as numeric, though they may be meant to: blank at first, or numbers with units. */
  readonly blank: readonly number[];
  readonly withUnits: readonly number[];
  readonly warnings: readonly string[];
}

/** Names that make the first line a header: any one that the user gave, or all of those of another file. */
export interface KnownNames {
  readonly any: readonly string[];
  readonly all: readonly string[];
}

const HEADER_NAMES = ["id", "label", "class", "target"];
const SAMPLE_ROWS = 100;
const FEWEST_WAVELENGTHS = 8;
/** Digits that a number would lose: a code's leading zeros, or those beyond a double's. */
const CODE = /^[+-]?(0\d+|\d{16,})$/;
const QUANTITY = /^[+-]?\p{Sc}? ?[+-]?\d[\d.,]{0,30} ?[\p{L}\p{Sc}%°/²³]{0,6}$/u;

export function sniffPoints(head: Head, given: TableHints, known: KnownNames): TextTable {
  const hints = { ...given, comments: "#", numberedHeader: true };
  let table = sniffTable(head, hints);
  const doubts: string[] = [];
  if (!table.names && hints.header === undefined) {
    const [first = [], ...below] = sampleRows(head, table).rows;
    const place = `${head.name}: line ${table.layout.line}`;
    const name = knownName(first, below, known);
    if (name !== undefined) table = sniffTable(head, { ...hints, header: true });
    if (name !== undefined && looksNumeric(name)) {
      doubts.push(`${place} was read as the header, since it holds the name ${name}. If it is data, give --header no.`);
    } else if (name === undefined && ascends(first) && below.length > 0 && !below.some(ascends)) {
      doubts.push(`${place} was read as a point, but its numbers ascend like names. If so, give --header yes.`);
    }
  }
  const { rows, bytes } = sampleRows(head, table);
  return {
    schema: schemaOf(head.name, table.names, table.kinds.map(isNumeric)),
    layout: table.layout,
    rowBytes: rows.length === 0 ? 0 : bytes / rows.length,
    blank: table.kinds.flatMap((kind, column) => (kind === "empty" ? [column] : [])),
    withUnits: table.kinds.flatMap((kind, column) => (kind === "text" && hasUnits(rows, column) ? [column] : [])),
    warnings: [...table.warnings, ...doubts],
  };
}

export function parsePoints(records: Records, rows: number, schema: Schema, positions: Positions): Batch {
  const { features, id } = positions;
  const { names } = schema;
  // A row too short to be whole is refused before it is stored, so the text's size bounds the array's.
  const values = new Float64Array(Math.min(rows * features.length, records.bytes.length + features.length));
  const lines = new Float64Array(rows);
  const ids: string[] = [];
  const labels = positions.labels.map((column) => new LabelReader(column, rows));
  for (let row = 0, at = 0; records.next(); row++) {
    records.expect(names.length);
    lines[row] = records.line;
    for (let i = 0; i < features.length; i++) values[at++] = records.number(features[i], names[features[i]]);
    if (id !== undefined) ids.push(records.text(id));
    for (const label of labels) label.read(records);
  }
  return {
    file: records.name,
    rows,
    values,
    ids: id === undefined ? undefined : ids,
    labels: labels.map((label) => label.cells()),
    placeOf: (row) => `line ${lines[row]}`,
  };
}

class LabelReader {
  private readonly texts: (string | null)[] = [];
  private numbers: Float64Array | undefined;

  constructor(
    private readonly column: number,
    rows: number,
  ) {
    this.numbers = new Float64Array(rows);
  }

  read(records: Records): void {
    const text = records.text(this.column);
    if (this.numbers) {
      const value = records.tryNumber(this.column);
      this.numbers[this.texts.length] = value;
      if (Number.isNaN(value) ? !isMissing(text) : CODE.test(text)) this.numbers = undefined;
    }
    this.texts.push(text === "" ? null : text);
  }

  cells(): Cells {
    return { kind: "text", ...(this.numbers && cellsOfNumbers(this.numbers)), texts: this.texts };
  }
}

function sampleRows(head: Head, { layout }: Table): { rows: string[][]; bytes: number } {
  const records = new Records(head.name, head.bytes, layout.dialect, layout.start, layout.line);
  const rows: string[][] = [];
  for (let cells = 0; rows.length < SAMPLE_ROWS && cells < 1e4 && records.next(); cells += records.count) {
    rows.push(records.cells());
  }
  return { rows, bytes: records.position - layout.start };
}

/**
 * A cell that shows the first line to be a header. A word that comes again below is a value, as `target` is in a
 * column of targets and decoys.
 */
function knownName(first: readonly string[], below: readonly string[][], known: KnownNames): string | undefined {
  if (below.length === 0 && !first.some(looksNumeric)) return first[0];
  const cells = first.map(foldName);
  const present = new Set(cells);
  if (known.all.length > 0 && known.all.every((name) => present.has(foldName(name)))) return known.all[0];
  const names = new Set([...HEADER_NAMES, ...known.any.map(foldName)]);
  return first.find((cell, column) => names.has(cells[column]) && !below.some((row) => row[column] === cell));
}

/** As the wavelengths above a table of spectra do. */
function ascends(cells: readonly string[]): boolean {
  const numbers = cells.filter(looksNumeric).map((cell) => Number(cell.replace(",", ".")));
  return numbers.length >= FEWEST_WAVELENGTHS && numbers.every((value, i) => i === 0 || value > numbers[i - 1]);
}

function hasUnits(rows: readonly string[][], column: number): boolean {
  return 2 * rows.filter((row) => QUANTITY.test(row[column] ?? "")).length > rows.length;
}

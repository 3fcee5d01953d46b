/** Points in a table. */
import { isNumeric, placeIn, type Rows, roomFor, type Table, type TableHints } from "../../formats/table/table.ts";
import { isMissing, looksNumeric } from "../../formats/text/cells.ts";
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

export function pointHints(known: KnownNames): TableHints {
  const names = new Set([...HEADER_NAMES, ...known.any.map(foldName)]);
  return {
    numbersMayBeNames: true,
    expandsVectors: true,
    readsAsHeader(first, below) {
      if (below.length === 0 && !first.some(looksNumeric)) return true;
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
    const isText = format !== "text" && !isNumeric({ kind }) && kind !== "bool";
    this.numbers = isText ? undefined : new Float64Array(rows);
    if (format !== "text" && (kind === "bool" || kind === "real")) this.declared = kind;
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

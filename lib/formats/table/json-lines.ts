/** JSON Lines: an object on each line, whose keys are the columns, or an array of values without names. */
import { messageOf } from "../../errors.ts";
import { isMissing, parseCell, quote } from "../text/cells.ts";
import { judge, SAMPLE_ROWS, type Tally } from "../text/columns.ts";
import { encodingNotes, estimateRows, type Head, layoutOf } from "../text/head.ts";
import { Records } from "../text/records.ts";
import type { Findings } from "../text/survey.ts";
import { type JsonRow, parseRow, tallyObject, VECTOR } from "./json-values.ts";
import { type Column, plainIdOf, Rows, type Table, type TableHints, unevenVector, vectorColumns } from "./table.ts";

type JsonTable = Table & { readonly expandsVectors?: boolean };

export function sniffJsonLines(head: Head, { encoding, expandsVectors }: TableHints): JsonTable {
  const layout = layoutOf(head, { delimiter: "" });
  const records = new Records(head.name, head.bytes, layout.dialect, layout.start);
  const tallies: Findings["tallies"] = new Map();
  let isNamed = true;
  let rows = 0;
  for (; rows < SAMPLE_ROWS && records.next(); rows++) {
    if (rows === 0) isNamed = !Array.isArray(readRow(records));
    tallyObject(tallies, records.text(0));
  }
  const isFinal = head.isWhole && rows < SAMPLE_ROWS;
  const table = { name: head.name, format: "jsonLines", isNamed, expandsVectors } as const;
  return {
    ...table,
    ...estimateRows(head, layout),
    columns: columnsOf(table, tallies),
    layout: { ...layout, questions: isFinal ? undefined : { fields: "keys" } },
    assumed: encodingNotes(head.encoding, encoding),
  };
}

export function settleJsonLines(table: JsonTable, { tallies }: Findings): Table {
  return {
    ...table,
    columns: columnsOf(table, tallies),
    layout: table.layout && { ...table.layout, questions: undefined },
  };
}

function columnsOf(
  { name: file, isNamed, expandsVectors }: Pick<JsonTable, "name" | "isNamed" | "expandsVectors">,
  tallies: ReadonlyMap<number | string, Tally>,
): Column[] {
  return [...tallies].flatMap(([key, tally]) => {
    const name = isNamed ? String(key) : `c${key}`;
    const vector = tally.words.find((word) => word.startsWith(VECTOR));
    if (vector === undefined) return { name, ...judge(tally) };
    return expandsVectors ? vectorColumns(file, name, Number(vector.slice(1))) : { name, kind: "other" };
  });
}

function readRow(records: Records): JsonRow {
  try {
    return parseRow(records.text(0));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw records.error(`this is not a row of JSON Lines (${messageOf(error)}). Write one object on each line.`);
  }
}

export class JsonRows extends Rows {
  private row: JsonRow = {};
  private readonly keys: readonly string[];

  constructor(
    table: Table,
    private readonly records: Records,
  ) {
    super(table);
    this.keys = table.columns.map(({ name, entry }) => (entry?.of ?? name).slice(table.isNamed ? 0 : "c".length));
  }

  next(): boolean {
    if (!this.records.next()) return false;
    this.row = readRow(this.records);
    return true;
  }

  get position(): number {
    return this.records.line;
  }

  text(column: number): string | null {
    const value = this.value(column);
    if (value === null || value === "") return null;
    return typeof value === "object" ? JSON.stringify(value) : String(value);
  }

  tryNumber(column: number): number {
    const value = this.value(column);
    if (typeof value === "number" || typeof value === "boolean") return Number(value);
    return typeof value === "string" ? parseCell(value, ".", false) : Number.NaN;
  }

  number(column: number): number {
    const value = this.tryNumber(column);
    const text = Number.isNaN(value) ? this.text(column) : null;
    if (text === null || isMissing(text)) return value;
    throw this.error(`${quote(text)} is not a number. Mend the value or remove the line.`, column);
  }

  plainId(column: number): number {
    return plainIdOf(this.value(column));
  }

  private value(column: number): unknown {
    const key = this.keys[column];
    const value = Object.hasOwn(this.row, key) ? this.row[key] : null;
    const { entry } = this.table.columns[column];
    if (!entry || !Array.isArray(value)) return value;
    if (value.length !== entry.length) throw this.error(unevenVector(value.length, entry.length), column);
    return value[entry.at];
  }
}

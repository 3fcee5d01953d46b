/** LIBSVM and SVMlight: `label index:value …`. The features are the entries of a vector, named by their indices. */
import { InputError } from "../../errors.ts";
import { quote } from "../text/cells.ts";
import { estimateRows, type Head, layoutOf } from "../text/head.ts";
import { POINT, parseNumber } from "../text/numbers.ts";
import { Records } from "../text/records.ts";
import { plainIdOf, Rows, type Table, vectorColumns } from "./table.ts";

/** The least and the largest index. */
export type IndexRange = readonly [number, number];

export const NO_INDICES: IndexRange = [1, 0];
const DIALECT = { delimiter: " ", comments: "#", trailingComments: true };
const SAMPLED_ROWS = 100;
const COLON = 58;
const LINE = /^[+-]?[\d.][\d.,e+-]*( qid:\d+)?( \d+:[+-]?[\d.]+(e[+-]?\d+)?)*$/i;
/** `7 12:30` is a reading and a time of day. */
const TIME = /^\S+ \d\d?:\d\d$/;

/** Undefined unless the text looks like it, or `isDeclared` so by its ending. */
export function sniffLibsvm(head: Head, isDeclared: boolean): Table | undefined {
  const layout = layoutOf(head, DIALECT);
  const records = new Records(head.name, head.bytes, layout.dialect, layout.start);
  let range = NO_INDICES;
  let hasEntries = false;
  for (let row = 0; row < SAMPLED_ROWS && records.next(); row++) {
    const line = records.cells().slice(0, SAMPLED_ROWS).join(" ");
    if (!isDeclared && !hasEntries && !LINE.test(line)) return undefined;
    hasEntries ||= records.count > 1 && !TIME.test(line);
    range = widenRange(range, records);
  }
  if (!isDeclared && !hasEntries) return undefined;
  const table = { name: head.name, format: "libsvm", isNamed: true, columns: [], assumed: [] } as const;
  const questions = { fields: "indices" } as const;
  return withIndices({ ...table, ...estimateRows(head, layout), layout: { ...layout, questions } }, range);
}

export function withIndices(table: Table, [least, most]: IndexRange): Table {
  if (most >= 2 ** 20) {
    throw new InputError(table.name, `has the index ${most}, and the limit is 1,048,575. Reduce its features.`);
  }
  const entries = vectorColumns(table.name, "features", Math.max(0, most - least + 1));
  const features = entries.map((column, at) => ({ ...column, name: String(least + at) }));
  return { ...table, columns: [{ name: "label", kind: "real" }, ...features] };
}

export function joinRanges(a: IndexRange, b: IndexRange): IndexRange {
  return [Math.min(a[0], b[0]), Math.max(a[1], b[1])];
}

export function widenRange([least, most]: IndexRange, records: Records): IndexRange {
  for (let field = 1; field < records.count; field++) {
    const index = indexAt(records, field, colonIn(records, field));
    if (index < least) least = index;
    if (index > most) most = index;
  }
  return [least, most];
}

function colonIn({ bytes, starts, ends }: Records, field: number): number {
  let at = starts[field];
  while (at < ends[field] && bytes[at] !== COLON) at++;
  return at;
}

/** NaN if the field is no `index:value`. */
function indexAt({ bytes, starts, ends }: Records, field: number, colon: number): number {
  const index = colon < ends[field] ? parseNumber(bytes, starts[field], colon, POINT) : Number.NaN;
  return Number.isInteger(index) && index >= 0 ? index : Number.NaN;
}

export class LibsvmRows extends Rows {
  /** By column. */
  private readonly values: Float64Array;
  private readonly offset: number;

  constructor(
    table: Table,
    private readonly records: Records,
  ) {
    super(table);
    this.values = new Float64Array(table.columns.length);
    this.offset = table.columns[1]?.name === "0" ? 1 : 0;
  }

  next(): boolean {
    const { records, values } = this;
    if (!records.next()) return false;
    if (records.text(0).includes(":")) throw records.error("the label is missing. Start each line with one.");
    values.fill(0);
    values[0] = records.tryNumber(0);
    for (let field = 1; field < records.count; field++) {
      const colon = colonIn(records, field);
      const index = indexAt(records, field, colon);
      const value = parseNumber(records.bytes, colon + 1, records.ends[field], POINT);
      if (index >= 0 && (!Number.isNaN(value) || /:nan$/i.test(records.text(field))))
        values[index + this.offset] = value;
      else if (!records.text(field).startsWith("qid:")) {
        throw records.error(`${quote(records.text(field))} should be INDEX:VALUE. Mend or remove the line.`);
      }
    }
    return true;
  }

  get position(): number {
    return this.records.line;
  }

  text(column: number): string {
    return column === 0 ? this.records.text(0) : String(this.values[column]);
  }

  tryNumber(column: number): number {
    return this.values[column];
  }

  number(column: number): number {
    return this.values[column];
  }

  plainId(column: number): number {
    return plainIdOf(this.values[column]);
  }
}

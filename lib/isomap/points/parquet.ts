/** Points in Parquet: numeric columns, or lists of numbers that are all equally long. */
import { groupByKey, ranges } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import { type ColumnPieces, type ParquetFile, toNumbers, toTexts } from "../../formats/parquet/read.ts";
import { quote } from "../../formats/text/cells.ts";
import { type Batch, type Cells, cellsOfNumbers, textsOf } from "./batch.ts";
import type { Positions } from "./columns.ts";
import { checkWidth, type Schema, schemaOf } from "./schema.ts";

export interface ParquetTable {
  readonly schema: Schema;
  /** For each of the file's columns, how many numbers its lists hold, or 0 if it is no list of numbers. */
  readonly lengths: readonly number[];
}

/** The values that are decoded at once, beside the part's own. */
const VALUES_AT_ONCE = 2 ** 22;

export async function parquetTable(name: string, file: ParquetFile): Promise<ParquetTable> {
  const lengths: number[] = [];
  for (const column of file.columns) lengths.push(column.kind === "list" ? await listLength(file, column.name) : 0);
  checkWidth(
    name,
    lengths.reduce((sum, length) => sum + (length || 1), 0),
  );
  const columns = file.columns.flatMap(({ name, kind }, i) =>
    lengths[i] > 0
      ? Array.from({ length: lengths[i] }, (_, entry) => ({ name: `${name}[${entry}]`, isNumeric: true }))
      : [{ name, isNumeric: kind === "integer" || kind === "real" }],
  );
  const [names, isNumeric] = [columns.map((column) => column.name), columns.map((column) => column.isNumeric)];
  return { schema: schemaOf(name, names, isNumeric), lengths };
}

/** The row groups from `from` up to `to`. */
export async function readParquetPoints(
  file: ParquetFile,
  { schema, lengths }: ParquetTable,
  { from, to }: { from: number; to: number },
  { features, id, labels }: Positions,
): Promise<Batch> {
  const { firstRow } = file.groups[from];
  const rows = file.groups[to - 1].firstRow + file.groups[to - 1].rows - firstRow;
  const placeOf = (row: number): string => `row ${firstRow + row} (from 0)`;
  const owners = lengths.flatMap((length, owner) => new Array<number>(length || 1).fill(owner));
  const { starts } = groupByKey(owners, lengths.length);
  const axisOf = new Map(features.map((column, axis) => [column, axis]));
  const carried = new Map([...labels, id].map((column): [number | undefined, Cells] => [column, { kind: "text" }]));
  const values = new Float64Array(rows * features.length);

  const take = (owner: number, pieces: ColumnPieces): void => {
    const { name, kind } = file.columns[owner];
    const refuse = (row: number, problem: string): InputError =>
      new InputError(schema.file, `${placeOf(row)}, column ${quote(name)}: ${problem}`);
    const width = lengths[owner] || 1;
    const isNumeric = lengths[owner] > 0 || kind === "integer" || kind === "real" || kind === "bool";
    const numbers =
      lengths[owner] > 0 ? flatten(pieces, rows, width, refuse) : isNumeric ? toNumbers(pieces) : undefined;
    for (let entry = 0; entry < width; entry++) {
      const column = starts[owner] + entry;
      const axis = axisOf.get(column);
      if (axis !== undefined) {
        if (!numbers)
          throw refuse(0, "it holds no numbers, so it is no feature. Convert it, or leave it out of --columns.");
        for (let row = 0; row < rows; row++) values[row * features.length + axis] = numbers[row * width + entry];
      }
      if (!carried.has(column)) continue;
      const own = width === 1 ? numbers : numbers?.filter((_, at) => at % width === entry);
      carried.set(column, cellsOf(kind, own, pieces));
    }
  };

  for (const some of ranges(lengths.length, Math.ceil(VALUES_AT_ONCE / rows))) {
    const names = file.columns.slice(some.from, some.to).map((column) => column.name);
    const groups: ColumnPieces[][] = [];
    for (let group = from; group < to; group++)
      if (file.groups[group].rows > 0) groups.push(await file.read(group, names));
    for (const i of names.keys())
      take(
        some.from + i,
        groups.flatMap((columns) => columns[i]),
      );
  }
  const cellsAt = (column: number): Cells => carried.get(column) as Cells;
  const ids = id === undefined ? undefined : textsOf(cellsAt(id)).map((text) => text ?? "");
  return { file: schema.file, rows, values, ids, labels: labels.map(cellsAt), placeOf };
}

/** Integers beyond a double's reach stay exact as text. */
function cellsOf(kind: string, numbers: Float64Array | undefined, pieces: ColumnPieces): Cells {
  if (numbers && kind === "bool") return { kind, numbers };
  const cells = numbers && cellsOfNumbers(numbers, kind === "integer");
  return cells && (kind !== "integer" || cells.kind === "integer") ? cells : { kind: "text", texts: toTexts(pieces) };
}

async function listLength(file: ParquetFile, name: string): Promise<number> {
  for (const [group, { rows }] of file.groups.entries()) {
    for (const piece of rows > 0 ? (await file.read(group, [name]))[0] : []) {
      for (const list of piece) {
        const entries = entriesOf(list);
        const entry = entries.find((value) => value !== null && value !== undefined);
        if (entry !== undefined) return typeof entry === "number" || typeof entry === "bigint" ? entries.length : 0;
      }
    }
  }
  return 0;
}

function entriesOf(list: unknown): readonly unknown[] {
  if (!Array.isArray(list)) return [];
  return Array.isArray(list[0]) ? list.flat(8) : list;
}

/** A null list is a row of missing values. */
function flatten(
  pieces: ColumnPieces,
  rows: number,
  width: number,
  refuse: (row: number, problem: string) => InputError,
): Float64Array {
  const numbers = new Float64Array(rows * width).fill(Number.NaN);
  let row = 0;
  for (const piece of pieces) {
    for (const list of piece) {
      const entries = entriesOf(list);
      if (Array.isArray(list) && entries.length !== width) {
        throw refuse(
          row,
          `the list has ${entries.length} numbers, but the first has ${width}. Make them equally long.`,
        );
      }
      for (let i = 0; i < entries.length; i++) numbers[row * width + i] = Number(entries[i] ?? Number.NaN);
      row++;
    }
  }
  return numbers;
}

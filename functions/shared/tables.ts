/** The tables of a result: a folder of Parquet parts each. A table is declared once, and written only through here. */
import type { NumberArray } from "../../lib/arrays.ts";
import { type Column, type LeafColumn, ParquetWriter } from "../../lib/formats/parquet/write.ts";
import { RowBuffer } from "../../lib/row-buffer.ts";
import type { Output } from "../runtime/stage.ts";

export interface Table<Rows> {
  readonly name: string;
  /** The file's key-value metadata, such as GeoParquet's `geo`. */
  readonly metadata?: Readonly<Record<string, string>>;
  columns(rows: Rows): readonly Column[];
}

type NumberType = "int64" | "int32" | "float64" | "bool";
export type ColumnType =
  | NumberType
  | "string"
  | { readonly type: NumberType; readonly nullValue: number }
  | { readonly type: "enum"; readonly labels: readonly string[] };
export type ColumnTypes = Readonly<Record<string, ColumnType>>;
export type RowsOf<Types extends ColumnTypes> = {
  readonly [Name in keyof Types]: Types[Name] extends "string" ? readonly (string | null)[] : NumberArray;
};

export interface FixedTable<Types extends ColumnTypes = ColumnTypes> extends Table<RowsOf<Types>> {
  readonly types: Types;
}

/** A part is written once it holds this much. */
export const PART_BYTES = 2 ** 26;
const BUFFERED_ROWS = 2 ** 17;
/** A kernel's items between two looks at the size of the parts. */
const BATCH = 2 ** 12;

export function table<const Types extends ColumnTypes>(name: string, types: Types): FixedTable<Types> {
  const columns = (rows: RowsOf<Types>): Column[] =>
    Object.entries(types).map(
      ([name, type]) => ({ name, ...(typeof type === "string" ? { type } : type), values: rows[name] }) as LeafColumn,
    );
  return { name, types, columns };
}

/** A table whose columns are known only when its rows are, as with those carried over from the input. */
export function openEnded(name: string, metadata?: Table<never>["metadata"]): Table<readonly Column[]> {
  return { name, metadata, columns: (columns) => columns };
}

/** Rows that are at hand, as one part. `numbers` name it, and parts sort by name as they do by number. */
export function writePart<Rows>(
  out: Output,
  table: Table<Rows>,
  numbers: readonly number[],
  rows: Rows,
): Promise<void> {
  const file = new ParquetWriter();
  file.add(table.columns(rows));
  return writeFile(out, table, numbers, file);
}

/** A table to which no task wrote still has its columns. */
export function writeEmptyTable(out: Output, table: FixedTable): Promise<void> {
  return writePart(
    out,
    table,
    [0],
    byName(table, () => new Float64Array(0)),
  );
}

function writeFile(
  out: Output,
  { name, metadata }: Table<never>,
  numbers: readonly number[],
  file: ParquetWriter,
): Promise<void> {
  const part = numbers.map((number) => String(number).padStart(6, "0")).join("-");
  return out.write(`${name}/part-${part}.parquet`, file.finish(metadata));
}

function byName({ types }: FixedTable, column: (index: number) => NumberArray): Record<string, NumberArray> {
  return Object.fromEntries(Object.keys(types).map((name, index) => [name, column(index)]));
}

interface OpenTable {
  readonly table: Table<never>;
  file: ParquetWriter;
  parts: number;
  rows: number;
}

/** Streams one task's rows into any number of tables. It holds one encoded part of each. */
export class TableWriter {
  private readonly open = new Map<string, OpenTable>();
  private readonly buffers: RowBuffer[] = [];

  /** `task` numbers the parts. `expectedRows` only keeps the buffers of a small task small. */
  constructor(
    private readonly out: Output,
    private readonly task: readonly number[],
    private readonly expectedRows = BUFFERED_ROWS,
  ) {}

  /** Adds a row group. */
  async add<Rows>(table: Table<Rows>, rows: Rows): Promise<void> {
    this.opened(table).file.add(table.columns(rows));
    await this.writeParts(PART_BYTES);
  }

  /** For a kernel that makes rows of numbers one by one. Several buffers of a table fill separate row groups. */
  buffer(table: FixedTable): RowBuffer {
    const open = this.opened(table);
    const capacity = Math.min(BUFFERED_ROWS, Math.max(1024, this.expectedRows));
    const buffer = new RowBuffer(Object.keys(table.types).length, capacity, (values) => {
      open.file.add(table.columns(byName(table, (index) => values[index])));
    });
    this.buffers.push(buffer);
    return buffer;
  }

  /** Runs a kernel over `count` items in batches, and writes the parts that fill in between. */
  async fill(count: number, kernel: (from: number, to: number) => void): Promise<void> {
    for (let from = 0; from < count; from += BATCH) {
      kernel(from, Math.min(count, from + BATCH));
      await this.writeParts(PART_BYTES);
    }
  }

  /** Writes the rest, and returns the rows of each table by its name. */
  async close(): Promise<Record<string, number>> {
    for (const buffer of this.buffers) buffer.flush();
    await this.writeParts(0);
    return Object.fromEntries([...this.open].map(([name, { rows }]) => [name, rows]));
  }

  private opened(table: Table<never>): OpenTable {
    const open = this.open.get(table.name) ?? { table, file: new ParquetWriter(), parts: 0, rows: 0 };
    this.open.set(table.name, open);
    return open;
  }

  private async writeParts(leastBytes: number): Promise<void> {
    for (const open of this.open.values()) {
      const { file } = open;
      if (file.rows === 0 || file.size < leastBytes) continue;
      open.file = new ParquetWriter();
      open.rows += file.rows;
      await writeFile(this.out, open.table, [...this.task, open.parts++], file);
    }
  }
}

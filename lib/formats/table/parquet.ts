/** Parquet as a table. */
import { ranges } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import type { Source } from "../../source.ts";
import {
  type ColumnPieces,
  type MemoryBudget,
  openParquet,
  type ParquetFile,
  toNumbers,
  toTexts,
} from "../parquet/read.ts";
import { quote } from "../text/cells.ts";
import {
  type Column,
  placeIn,
  plainIdOf,
  Rows,
  type Table,
  type TableHints,
  unevenVector,
  vectorColumns,
} from "./table.ts";

/** Row groups `from` up to `to`, which hold these rows. */
export interface GroupRun {
  readonly groups: { readonly from: number; readonly to: number };
  readonly firstRow: number;
  readonly rows: number;
}

/** The values that are decoded at once, beside those that are kept. */
const VALUES_AT_ONCE = 2 ** 22;
/** What the library takes for a string, or for a number in a list, as it builds JavaScript arrays. */
const BOXED_BYTES = 48;

export async function openParquetTable(source: Source, hints: TableHints, budget?: MemoryBudget): Promise<Table> {
  const file = await openParquet(source, budget);
  const columns: Column[][] = [];
  const index = pandasIndexOf(file);
  for (const { name, kind } of file.columns) {
    const length = kind === "list" && hints.expandsVectors ? await listLength(file, name) : 0;
    const plain = kind === "list" || kind === "binary" ? "other" : kind;
    columns.push(
      length > 0
        ? vectorColumns(source.name, name, length)
        : [{ name, kind: plain, ...(index.includes(name) && { isIndex: true }) }],
    );
  }
  const { rows, groups } = file;
  return {
    name: source.name,
    format: "parquet",
    isNamed: true,
    columns: columns.flat(),
    rows,
    bytes: source.size,
    groups,
    assumed: [],
  };
}

/** An index that only counts the rows is described by an object, and is not stored. */
function pandasIndexOf(file: ParquetFile): readonly unknown[] {
  try {
    return [JSON.parse(file.metadata("pandas") ?? "{}").index_columns].flat();
  } catch {
    return [];
  }
}

/** Runs of at most `size` rows, or of one group that has more. */
export function runsOfGroups({ groups = [] }: Table, size: number): GroupRun[] {
  const runs: GroupRun[] = [];
  for (const [group, { firstRow, rows }] of groups.entries()) {
    if (rows === 0) continue;
    const last = runs.at(-1);
    if (!last || last.rows + rows > size) runs.push({ groups: { from: group, to: group + 1 }, firstRow, rows });
    else runs[runs.length - 1] = { ...last, groups: { ...last.groups, to: group + 1 }, rows: last.rows + rows };
  }
  return runs;
}

/** Decodes the `wanted` columns, and no others can be read. */
export async function readParquetRows(
  source: Source,
  table: Table,
  run: GroupRun,
  wanted: readonly number[],
  budget?: MemoryBudget,
): Promise<Rows> {
  const { columns } = table;
  const stored = new Map<string, number[]>();
  for (const column of new Set(wanted)) {
    const name = columns[column].entry?.of ?? columns[column].name;
    if (!stored.get(name)?.push(column)) stored.set(name, [column]);
  }
  const boxed = [...stored.values()].reduce((sum, [column]) => {
    const { kind, entry } = columns[column];
    return sum + (entry?.length ?? Number(kind === "text" || kind === "other"));
  }, 0);
  // The caller will hold the numbers once more.
  const bytes = run.rows * (16 * wanted.length + BOXED_BYTES * boxed);
  budget?.requireMemory(bytes, `A row group of ${table.name}`, "Write the file again with smaller row groups.");

  const file = await openParquet(source, budget);
  const rows = new ParquetRows(table, run);
  const names = [...stored.keys()];
  for (const { from, to } of ranges(names.length, Math.ceil(VALUES_AT_ONCE / run.rows))) {
    const some = names.slice(from, to);
    const groups: ColumnPieces[][] = [];
    for (let group = run.groups.from; group < run.groups.to; group++) {
      if (file.groups[group].rows > 0) groups.push(await file.read(group, some));
    }
    for (const [i, name] of some.entries()) {
      rows.fill(
        stored.get(name) as number[],
        groups.flatMap((pieces) => pieces[i]),
      );
    }
  }
  return rows;
}

class ParquetRows extends Rows {
  private row = -1;
  private readonly numbers: (Float64Array | undefined)[];
  private readonly texts: ((string | null)[] | undefined)[];

  constructor(
    table: Table,
    private readonly run: GroupRun,
  ) {
    super(table);
    this.numbers = table.columns.map(() => undefined);
    this.texts = table.columns.map(() => undefined);
  }

  /** `columns` are one column, or entries of one vector. */
  fill(columns: readonly number[], pieces: ColumnPieces): void {
    const [first] = columns;
    const { kind, entry } = this.table.columns[first];
    if (entry) {
      this.fillEntries(columns, entry, pieces);
      return;
    }
    const numbers = kind === "text" || kind === "other" ? undefined : toNumbers(pieces);
    const isRounded = kind === "integer" && numbers?.some((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER);
    this.numbers[first] = numbers;
    if (!numbers || isRounded) this.texts[first] = toTexts(pieces);
  }

  /** A null list is a row of missing values. */
  private fillEntries(
    columns: readonly number[],
    { of, length }: NonNullable<Column["entry"]>,
    pieces: ColumnPieces,
  ): void {
    const places = columns.map((column) => this.table.columns[column].entry?.at as number);
    const numbers = columns.map(() => new Float64Array(this.run.rows));
    let row = 0;
    for (const piece of pieces) {
      for (const list of piece) {
        const entries = entriesOf(list);
        if (Array.isArray(list) && entries.length !== length) {
          const place = `${placeIn(this.table, this.run.firstRow + row)}, column ${quote(of)}`;
          throw new InputError(this.table.name, `${place}: ${unevenVector(entries.length, length)}`);
        }
        for (let i = 0; i < places.length; i++) numbers[i][row] = Number(entries[places[i]] ?? Number.NaN);
        row++;
      }
    }
    for (const [i, column] of columns.entries()) this.numbers[column] = numbers[i];
  }

  next(): boolean {
    return ++this.row < this.run.rows;
  }

  get position(): number {
    return this.run.firstRow + this.row;
  }

  text(column: number): string | null {
    const texts = this.texts[column];
    if (texts) return texts[this.row];
    const value = this.tryNumber(column);
    if (Number.isNaN(value)) return null;
    return String(this.table.columns[column].kind === "bool" ? value === 1 : value);
  }

  tryNumber(column: number): number {
    return this.numbers[column]?.[this.row] ?? Number.NaN;
  }

  number(column: number): number {
    const numbers = this.numbers[column];
    if (numbers) return numbers[this.row];
    throw this.error("it holds no numbers. Cast it to a numeric type, or leave it out.", column);
  }

  plainId(column: number): number {
    return this.table.columns[column].kind === "bool" ? -1 : plainIdOf(this.tryNumber(column));
  }
}

/** How many numbers a column's lists hold, or 0 if they hold something else. */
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

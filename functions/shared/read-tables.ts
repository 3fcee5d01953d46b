/**
 * Reading tables side by side, in two fan-outs. In the first, `planTables` makes the items, `scanTables` does one, and
 * `cutTables` gathers them into settled tables and their parts. In the second, `readRows` opens a part.
 */
import { FILES_AT_ONCE } from "../../lib/batches.ts";
import { mapConcurrently } from "../../lib/concurrent.ts";
import type { FormatName } from "../../lib/formats/detect.ts";
import { openTable, rowsOfRecords, settleTable } from "../../lib/formats/table/open.ts";
import type { GroupRun } from "../../lib/formats/table/parquet.ts";
import type { Rows, Table, TableHints } from "../../lib/formats/table/table.ts";
import { encodingNotes } from "../../lib/formats/text/head.ts";
import { joinFindings } from "../../lib/formats/text/survey.ts";
import { formatCount } from "../../lib/units.ts";
import type { InputAccess, InputFile, Task } from "../runtime/stage.ts";
import { packFiles } from "./small-files.ts";
import { joinScans, planScans, readPart, type ScanResult, scanText, type TextPart, type TextScan } from "./text.ts";
import { type TextOptions, tableHints } from "./text-options.ts";

export interface TableFile {
  /** Unique in the run, and fit for a key. */
  readonly id: string;
  readonly file: InputFile;
  readonly table: Table;
}

/** Rows that one task reads: a span of text, or row groups. */
export type TablePart = { readonly file: InputFile; readonly bytes: number } & (TextPart | GroupRun);

export interface CutTable extends TableFile {
  readonly parts: readonly TablePart[];
}

/** `hints` are the job's own. The user's flags are added to them. */
export function openInputTable(
  file: InputFile,
  format: FormatName | undefined,
  access: InputAccess<Partial<TextOptions>>,
  hints: TableHints = {},
): Promise<Table> {
  // The length of a list is found by reading a row group. A forecast has no task to hold that to.
  const budget = "requireMemory" in access ? (access as Task<unknown>) : undefined;
  return openTable(access.open(file), format, { ...tableHints(access.options), ...hints }, budget);
}

/** A part of text will hold about `bytesOf` its table. Small files share an item. Parquet needs none. */
export function planTables(files: readonly TableFile[], bytesOf: (table: Table) => number): TextScan[][] {
  const scans = files.flatMap(({ id, file, table }) =>
    table.layout && table.rows > 0 ? planScans(id, file, table.layout, bytesOf(table)) : [],
  );
  return packFiles(scans, ({ file, layout, bytes }) => (file.size - layout.start > bytes ? undefined : file.size));
}

export function scanTables(scans: readonly TextScan[], task: Task<unknown>): Promise<ScanResult[]> {
  return mapConcurrently(scans, FILES_AT_ONCE, (scan) => scanText(scan, task));
}

/** Also says what was guessed. A part of Parquet holds at most `rowsOf` its table, or one row group. */
export async function cutTables(
  files: readonly TableFile[],
  results: readonly ScanResult[],
  task: Task<unknown>,
  rowsOf: (table: Table) => number = () => 0,
): Promise<CutTable[]> {
  const spansOf = new Map(files.map(({ id }): [string, TextPart[]] => [id, []]));
  for (const span of joinScans(results)) spansOf.get(span.id)?.push(span);
  const parquet = files.some(({ table }) => table.groups)
    ? await import("../../lib/formats/table/parquet.ts")
    : undefined;
  const cut = files.map(({ id, file, table }): CutTable => {
    if (parquet && table.groups) {
      const runs = parquet.runsOfGroups(table, rowsOf(table));
      const parts = runs.map((run) => ({ ...run, file, bytes: (table.bytes * run.rows) / table.rows }));
      return { id, file, table, parts };
    }
    return { id, file, ...settle(table, spansOf.get(id) ?? []) };
  });
  sayAssumed(
    cut.filter(({ parts }) => parts.length > 0).map(({ table }) => table),
    task,
  );
  // Tasks are given these, and need no more than the columns.
  return cut.map((one) => ({ ...one, table: { ...one.table, layout: undefined, groups: undefined, assumed: [] } }));
}

function settle(head: Table, spans: readonly TextPart[]): Pick<CutTable, "table" | "parts"> {
  const table = settleTable(head, joinFindings(spans));
  const { decimal, encoding: declared } = table.layout?.dialect ?? {};
  const parts = spans.map(({ findings, ...span }) => ({
    ...span,
    dialect: { ...span.dialect, decimal },
    bytes: span.end - span.start,
  }));
  const rows = parts.reduce((sum, part) => sum + part.rows, 0);
  const assumed = [...table.assumed, ...encodingNotes(parts[0]?.dialect.encoding, declared)];
  return { table: { ...table, rows, assumed }, parts };
}

/** One sentence for all the files that share a guess. */
function sayAssumed(tables: readonly Table[], task: Task<unknown>): void {
  const filesOf = new Map<string, string[]>();
  for (const { name, assumed } of tables) {
    for (const sentence of assumed) if (!filesOf.get(sentence)?.push(name)) filesOf.set(sentence, [name]);
  }
  for (const [sentence, [first, ...others]] of filesOf) {
    const files = others.length === 0 ? first : `${first} and ${formatCount(others.length)} more`;
    task.assume(`${files}: ${sentence[0].toLowerCase()}${sentence.slice(1)}`);
  }
}

/** Only the `columns` that are named may be read. */
export async function readRows(
  table: Table,
  part: TablePart,
  columns: readonly number[],
  task: Task<unknown>,
): Promise<Rows> {
  if (!("groups" in part)) return rowsOfRecords(table, await readPart(part, task));
  const { readParquetRows } = await import("../../lib/formats/table/parquet.ts");
  return readParquetRows(task.open(part.file), table, part, columns, task);
}

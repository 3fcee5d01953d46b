/** The one table reader. A format that is added here reaches every job that takes tables. */
import type { Source } from "../../source.ts";
import type { FormatName } from "../detect.ts";
import type { MemoryBudget } from "../parquet/read.ts";
import { readHead } from "../text/head.ts";
import type { Records } from "../text/records.ts";
import type { Findings } from "../text/survey.ts";
import { settleText, sniffTable, type TextTable } from "../text/table.ts";
import { JsonRows, settleJsonLines, sniffJsonLines } from "./json-lines.ts";
import type { Rows, Table, TableHints } from "./table.ts";
import { TextRows } from "./text-rows.ts";

/** Reads a head or a footer. `format` is what `detect` told. Any but Parquet and JSON Lines is read as delimited text. */
export async function openTable(
  source: Source,
  format: FormatName | undefined,
  hints: TableHints,
  budget?: MemoryBudget,
): Promise<Table> {
  if (format === "parquet") return (await import("./parquet.ts")).openParquetTable(source, hints, budget);
  const head = await readHead(source, undefined, hints.encoding);
  return format === "jsonLines" ? sniffJsonLines(head, hints) : sniffTable(head, hints);
}

/** Gives a table the answers to its layout's `questions`. */
export function settleTable(table: Table, findings: Findings): Table {
  if (!table.layout?.questions) return table;
  return table.format === "text" ? settleText(table as TextTable, findings) : settleJsonLines(table, findings);
}

/** The rows of a table that has a `layout`. */
export function rowsOfRecords(table: Table, records: Records): Rows {
  return table.format === "text" ? new TextRows(table, records) : new JsonRows(table, records);
}

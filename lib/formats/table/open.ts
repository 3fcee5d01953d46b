/** The one table reader. A format that is added here reaches every job that takes tables. */

import type { Source } from "../../source.ts";
import type { FormatName } from "../detect.ts";
import type { MemoryBudget } from "../parquet/read.ts";
import { readHead } from "../text/head.ts";
import type { Records } from "../text/records.ts";
import type { Findings } from "../text/survey.ts";
import { settleText, sniffTable, type TextTable } from "../text/table.ts";
import { JsonRows, settleJsonLines, sniffJsonLines } from "./json-lines.ts";
import { LibsvmRows, NO_INDICES, sniffLibsvm, withIndices } from "./libsvm.ts";
import type { Rows, Table, TableHints } from "./table.ts";
import { TextRows } from "./text-rows.ts";
import { VectorCellRows } from "./vector-cells.ts";
import { sniffWordVectors } from "./word-vectors.ts";

/** Reads a head or a footer. `format` is what `detect` told. Any but Parquet and JSON Lines is read as delimited text. */
export async function openTable(
  source: Source,
  format: FormatName | undefined,
  hints: TableHints,
  budget?: MemoryBudget,
): Promise<Table> {
  if (format === "parquet") return (await import("./parquet.ts")).openParquetTable(source, hints, budget);
  const head = await readHead(source, undefined, hints.encoding);
  if (format === "jsonLines") return sniffJsonLines(head, hints);
  const mayBeVectors = hints.expandsVectors && hints.delimiter === undefined && hints.header === undefined;
  const vectors = mayBeVectors
    ? (sniffLibsvm(head, format === "libsvm") ?? sniffWordVectors(head, format === "wordVectors"))
    : undefined;
  return vectors ?? sniffTable(head, hints);
}

/** Gives a table the answers to its layout's `questions`. */
export function settleTable(table: Table, findings: Findings): Table {
  if (!table.layout?.questions) return table;
  if (table.format === "libsvm") return withIndices(table, findings.indices ?? NO_INDICES);
  return table.format === "text" ? settleText(table as TextTable, findings) : settleJsonLines(table, findings);
}

/** The rows of a table that has a `layout`. */
export function rowsOfRecords(table: Table, records: Records): Rows {
  if (table.format === "libsvm") return new LibsvmRows(table, records);
  if (table.format === "jsonLines") return new JsonRows(table, records);
  return table.columns.some(({ entry }) => entry) ? new VectorCellRows(table, records) : new TextRows(table, records);
}

/** What a table's first rows show beyond its columns: a counter, or that it is a matrix of distances. */
import { rowsOfRecords } from "../../../lib/formats/table/open.ts";
import type { Rows, Table } from "../../../lib/formats/table/table.ts";
import { readHead } from "../../../lib/formats/text/head.ts";
import { Records } from "../../../lib/formats/text/records.ts";
import { matrixIdOf } from "../../../lib/isomap/points/columns.ts";
import { tableSchema } from "../../../lib/isomap/points/schema.ts";
import { countsRows, isNamedAsAcross, LOOKED_AT_ROWS, startsAsDistances } from "../../../lib/isomap/points/table.ts";
import type { Source } from "../../../lib/source.ts";
import type { Reading } from "./state.ts";

export interface Traits {
  readonly hasCounter?: boolean;
  /** Set if it holds distances, with the column that names the rows. */
  readonly matrix?: { readonly id?: number };
}

export async function traitsOf(source: Source, table: Table, matrix: Reading["matrix"]): Promise<Traits> {
  if (table.rows === 0) return {};
  const schema = tableSchema([table]);
  const id = matrixIdOf(schema);
  if (matrix && table.isNamed && isNamedAsAcross(await firstRows(source, table, [id ?? 0]), id ?? 0)) {
    const first = id ? 0 : 1;
    const columns = [...table.columns.keys()].slice(first, first + LOOKED_AT_ROWS);
    if (matrix === "given" || startsAsDistances(await firstRows(source, table, columns), first))
      return { matrix: { id: id ?? 0 } };
  }
  if (matrix === "given") return { matrix: { id } };
  const [{ kind, entry }] = table.columns;
  const mayCount = (kind === "integer" || kind === "real") && !entry && table.format !== "libsvm";
  return { hasCounter: mayCount && countsRows(await firstRows(source, table, [0])) };
}

async function firstRows(source: Source, table: Table, columns: readonly number[]): Promise<Rows> {
  const { layout } = table;
  if (!layout) {
    const { readParquetRows, runsOfGroups } = await import("../../../lib/formats/table/parquet.ts");
    return readParquetRows(source, table, runsOfGroups(table, LOOKED_AT_ROWS)[0], columns);
  }
  const { bytes } = await readHead(source, undefined, layout.encoding);
  const open = (text: Buffer): Records => new Records(table.name, text, layout.dialect, layout.start, layout.line);
  // The head may end inside a quoted field.
  const records = open(bytes);
  let end = layout.start;
  for (let row = 0; row < LOOKED_AT_ROWS && records.next() && !records.isUnclosed; row++) end = records.position;
  return rowsOfRecords(table, open(bytes.subarray(0, end)));
}

/** The rows of tables as runs that tasks read: a part of a text file, or a row group. */
import { InputError } from "../../../lib/errors.ts";
import type { Table } from "../../../lib/formats/table/table.ts";
import { quote } from "../../../lib/formats/text/cells.ts";
import type { FieldRequest } from "../../../lib/mesh/read/field.ts";
import { type Layout, lengthOf, type Rows } from "../../../lib/mesh/read/layout.ts";
import { columnsToRead, parseColumns, type Role, type Selection, selectColumns } from "../../../lib/mesh/read/rows.ts";
import { formatCount } from "../../../lib/units.ts";
import type { InputFile, Task } from "../../runtime/stage.ts";
import { type CutTable, readRows, type TablePart } from "../../shared/read-tables.ts";
import type { MeshTable, Section } from "./tables.ts";

/** `from` and `to` number the rows of the whole table, over all its files. */
export interface TableRun extends Rows {
  readonly kind: "table";
  readonly role: Role;
  readonly input: InputFile;
  readonly selection: Selection;
  readonly table: Table;
  readonly part: TablePart;
  /** The part's rows that come before the run. */
  readonly skip: number;
}

/** `cut` are the same `files`, settled and in parts. */
export function layOutTables(
  files: readonly MeshTable[],
  cut: readonly CutTable[],
  request: FieldRequest,
): Layout<TableRun, TableRun> {
  const runs: Record<Role, TableRun[]> = { vertices: [], tets: [] };
  let field: string | undefined;
  let pointFields: string[] | undefined;
  for (const [number, { file: input, sections }] of files.entries()) {
    checkRowCount(cut[number].table, sections);
    for (const section of sections) {
      const { role, columns = cut[number].table.columns, nodes = 4 } = section;
      const table = { ...cut[number].table, columns };
      const places = placesOf(section, cut[number].parts);
      if (places.length === 0) continue;
      const chosen = selectColumns(table, role, { ...request, name: field ?? request.name });
      const inner = Array.from({ length: nodes - 4 }, (_, k) => chosen.columns[3] + 1 + k);
      const selection = { columns: [...chosen.columns, ...inner], id: chosen.id };
      field ??= chosen.field;
      pointFields ??= chosen.pointFields;
      const [first] = runs[role];
      if (first && (first.selection.id === undefined) !== (selection.id === undefined)) {
        const problem = `it and ${quote(first.input.name)} differ in having an id column`;
        throw new InputError(input.name, `${problem}. Give all parts one.`);
      }
      for (const { rows, part, skip } of places) {
        const from = runs[role].at(-1)?.to ?? 0;
        runs[role].push({
          kind: "table",
          role,
          input,
          selection,
          table,
          part,
          skip,
          from,
          to: from + rows,
        });
      }
    }
  }
  return {
    vertices: runs.vertices,
    cells: runs.tets,
    field: field ?? null,
    pointFields: pointFields ?? [],
    pieces: [0],
  };
}

function placesOf(
  { from = 0, to = Infinity }: Section,
  parts: readonly TablePart[],
): { part: TablePart; skip: number; rows: number }[] {
  return parts.flatMap((part) => {
    const first = Math.max(from, part.firstRow);
    const rows = Math.min(to, part.firstRow + part.rows) - first;
    return rows > 0 ? { part, skip: first - part.firstRow, rows } : [];
  });
}

function checkRowCount({ name, rows }: Table, sections: readonly Section[]): void {
  const declared = sections.at(-1)?.to;
  if (declared === undefined || declared === rows) return;
  const problem = `its first line announces ${formatCount(declared)} rows, but ${formatCount(rows)} follow`;
  throw new InputError(name, `${problem}. Mend the counts, or fetch the file again if it was cut short.`);
}

/** The run's columns, as `columnsToRead` lists them. */
export async function readColumns(run: TableRun, task: Task<unknown>): Promise<Float64Array[]> {
  const rows = await readRows(run.table, run.part, columnsToRead(run.selection), task);
  rows.skip(run.skip);
  return parseColumns(rows, run.selection, run.role, lengthOf(run));
}

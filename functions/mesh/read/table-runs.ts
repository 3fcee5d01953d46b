/** The rows of tables as runs that tasks read: a part of a text file, or a row group. */
import { InputError } from "../../../lib/errors.ts";
import { quote } from "../../../lib/formats/text/cells.ts";
import type { FieldRequest } from "../../../lib/mesh/read/field.ts";
import { type Layout, lengthOf, type Rows } from "../../../lib/mesh/read/layout.ts";
import { columnsToRead, parseColumns, type Role, type Selection, selectColumns } from "../../../lib/mesh/read/rows.ts";
import { formatCount } from "../../../lib/units.ts";
import type { InputFile, Task } from "../../runtime/stage.ts";
import { readPart, type TextPart } from "../../shared/text.ts";
import { openTable, type TableFile, type TableInFile } from "./tables.ts";

/** `from` and `to` number the rows of the whole table, over all its files. */
export interface TableRun extends Rows {
  readonly kind: "table";
  readonly role: Role;
  readonly input: InputFile;
  readonly selection: Selection;
  readonly isHigherOrder?: boolean;
  readonly at: { readonly group: number } | { readonly part: TextPart; readonly skip: number };
}

/** `parts` are those of the text files, each named by its file's position. */
export function layOutTables(
  files: readonly TableFile[],
  parts: readonly TextPart[],
  request: FieldRequest,
): Layout<TableRun, TableRun> {
  const runs: Record<Role, TableRun[]> = { vertices: [], tets: [] };
  const partsOf = files.map((): TextPart[] => []);
  for (const part of parts) partsOf[Number(part.id)].push(part);
  let field: string | undefined;
  for (const [number, file] of files.entries()) {
    checkRowCount(file, partsOf[number]);
    for (const table of file.tables) {
      const { role, heading, isHigherOrder } = table;
      const places = placesOf(file, table, partsOf[number]).filter(({ rows }) => rows > 0);
      if (places.length === 0) continue;
      const { field: chosen, ...selection } = selectColumns(heading, role, { ...request, name: field ?? request.name });
      field ??= chosen;
      const [first] = runs[role];
      if (first && (first.selection.id === undefined) !== (selection.id === undefined)) {
        throw new InputError(
          heading.file,
          `it and ${quote(first.input.name)} differ in having an id column. Give all parts one.`,
        );
      }
      for (const { rows, at } of places) {
        const from = runs[role].at(-1)?.to ?? 0;
        runs[role].push({
          kind: "table",
          role,
          input: file.input,
          selection,
          isHigherOrder,
          at,
          from,
          to: from + rows,
        });
      }
    }
  }
  return { vertices: runs.vertices, cells: runs.tets, field: field ?? null, pieces: 1 };
}

function placesOf({ groups }: TableFile, { from = 0, to = Infinity }: TableInFile, parts: readonly TextPart[]) {
  if (groups) return groups.map((rows, group) => ({ rows: lengthOf(rows), at: { group } }));
  return parts.map((part) => {
    const first = Math.max(from, part.firstRow);
    return { rows: Math.min(to, part.firstRow + part.rows) - first, at: { part, skip: first - part.firstRow } };
  });
}

function checkRowCount({ input, tables }: TableFile, parts: readonly TextPart[]): void {
  const [declared, found] = [tables.at(-1)?.to, parts.reduce((sum, { rows }) => sum + rows, 0)];
  if (declared === undefined || declared === found) return;
  const problem = `its first line announces ${formatCount(declared)} rows, but ${formatCount(found)} follow`;
  throw new InputError(input.name, `${problem}. Mend the counts, or fetch the file again if it was cut short.`);
}

/** The run's columns, as `columnsToRead` lists them. */
export async function readColumns(run: TableRun, task: Task<unknown>): Promise<Float64Array[]> {
  const { at, input, selection } = run;
  if ("part" in at) {
    const records = await readPart(at.part, task);
    for (let row = 0; row < at.skip; row++) records.skip();
    return parseColumns(records, selection, run.role, lengthOf(run));
  }
  const names = columnsToRead(selection).map((column) => selection.names[column]);
  const advice = "Write the table again with smaller row groups.";
  task.requireMemory(40 * names.length * lengthOf(run), `Row group ${at.group} of ${input.name}`, advice);
  const { toNumbers } = await import("../../../lib/formats/parquet/read.ts");
  return (await (await openTable(input, task, task)).read(at.group, names)).map(toNumbers);
}

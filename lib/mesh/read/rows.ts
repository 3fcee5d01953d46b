/** Vertices and tets from tables: CSV, Parquet, TetGen and `.ts`. Each is first read as columns of doubles. */
import { InputError } from "../../errors.ts";
import { isNumeric, type Rows, type Table } from "../../formats/table/table.ts";
import { quote } from "../../formats/text/cells.ts";
import { PLAIN_CELLS } from "../cells/cells.ts";
import { TET } from "../cells/shapes.ts";
import { idAt } from "../parts.ts";
import { type Batch, badCorner, CellList, ID_RULE, isId, NO_CELLS, toIds } from "./cell-list.ts";
import { AXES, chooseField, componentNames, type FieldRequest, isNamedAsIds } from "./field.ts";
import { interleave, type VertexRows } from "./vertices.ts";

export type Role = "vertices" | "tets";

/** The columns to read, by position. */
export interface Selection {
  /** x, y and z and then the field's, if there is one; or a tet's nodes. */
  readonly columns: readonly number[];
  readonly id?: number;
}

export const REQUIRED: Readonly<Record<Role, readonly string[]>> = { vertices: AXES, tets: ["v0", "v1", "v2", "v3"] };
/** The columns of a table that has no header. */
export const UNNAMED: Readonly<Record<Role, readonly string[]>> = {
  vertices: [...REQUIRED.vertices, "value", "id"],
  tets: [...REQUIRED.tets, "id"],
};

/** `field` is the name of the one that was chosen, if any. */
export function selectColumns(
  table: Table,
  role: Role,
  request: FieldRequest,
): Selection & { field?: string; pointFields?: string[] } {
  const file = table.name;
  const names = table.columns.map(({ name }, column) =>
    table.isNamed ? name.replace(/^__index_level_\d+__$/, "") : (UNNAMED[role][column] ?? ""),
  );
  const keys = names.map((name) => name.trim().toLowerCase());
  const find = (key: string): number => {
    if (keys.indexOf(key) === keys.lastIndexOf(key)) return keys.indexOf(key);
    throw new InputError(file, `has two columns named ${quote(key)}. Rename one.`);
  };
  const columns = REQUIRED[role].map(find);
  if (columns.includes(-1)) {
    const found = `its columns are ${names.slice(0, 20).map(quote).join(", ")}`;
    const advice = `A table of ${role} needs ${REQUIRED[role].join(", ")}. Name the vertices first and the tets second`;
    throw new InputError(file, `has no column ${REQUIRED[role][columns.indexOf(-1)]}: ${found}. ${advice}.`);
  }
  const id = find("id") < 0 ? undefined : find("id");
  if (role === "tets") return { columns, id };
  // pandas and R write their row numbers under no name.
  const others = names
    .map((name, column) => ({
      name: name.trim(),
      width: 1,
      column,
      isIds: isNamedAsIds(name.trim()) && table.columns[column].kind === "integer",
    }))
    .filter(({ name, column }) => name !== "" && column !== id && !columns.includes(column));
  const asked = request.name?.trim().toLowerCase();
  const numeric = others.filter(({ column }) => isNumeric(table.columns[column]));
  // A blank column may be for remarks. It is a field only if it is asked for, or if there is no other.
  const blank = others.filter(({ column }) => table.columns[column].kind === "empty");
  const arrays = [...numeric, ...blank.filter(({ column }) => numeric.length === 0 || keys[column] === asked)];
  const loosely = arrays.some(({ name }) => name === request.name) ? -1 : keys.indexOf(asked ?? "\0");
  const name = loosely < 0 ? request.name : columns.includes(loosely) ? asked : names[loosely].trim();
  const field = chooseField(file, { ...request, name }, arrays);
  if (field?.array && names.filter((other) => other.trim() === field.array?.name).length > 1)
    find(keys[field.array.column]);
  if (field) columns.push(field.array?.column ?? columns[field.axis as number]);
  return { columns, id, field: field?.name, pointFields: componentNames(numeric) };
}

/** The selection's columns, and after them the ids if it has them. */
export const columnsToRead = ({ columns, id }: Selection): number[] => [...columns, ...(id === undefined ? [] : [id])];

/** Reads the next `count` rows. Only the field may have missing values. */
export function parseColumns(rows: Rows, selection: Selection, role: Role, count: number): Float64Array[] {
  const fields = columnsToRead(selection);
  const columns = fields.map(() => new Float64Array(count));
  const firstWhole = role === "tets" ? 0 : selection.columns.length;
  for (let row = 0; row < count && rows.next(); row++) {
    for (let k = 0; k < fields.length; k++) {
      const value = rows.number(fields[k]);
      if (k >= firstWhole && !Number.isSafeInteger(value)) {
        const cell = quote(rows.text(fields[k]) ?? "");
        throw rows.error(`${cell} is not a whole number below 2^53. Mend the cell.`, fields[k]);
      }
      if (k < 3 && !Number.isFinite(value))
        throw rows.error("a coordinate must be a finite number. Mend the cell.", fields[k]);
      columns[k][row] = value;
    }
  }
  return columns;
}

/** `firstId` is the first row's, if the table has no ids. */
export function verticesFrom(columns: readonly Float64Array[], selection: Selection, firstId: number): VertexRows {
  const values = selection.columns.length > 3 ? columns[3] : new Float64Array(columns[0].length);
  return { ids: idsFrom(columns, selection, firstId), points: interleave(columns.slice(0, 3)), values };
}

export function tetsFrom(
  file: string,
  columns: readonly Float64Array[],
  selection: Selection,
  firstId: number,
  usesCorners: boolean,
): Batch {
  const ids = idsFrom(columns, selection, firstId);
  const wrong = typeof ids === "number" ? undefined : ids.find((id) => !isId(id));
  if (wrong !== undefined) throw new InputError(file, `a tet has the id ${wrong}. ${ID_RULE}`);
  const [count, nodes] = [columns[0].length, selection.columns.length];
  const listed = interleave(columns.slice(0, nodes));
  if (nodes > 4) {
    const list = new CellList(file, count, usesCorners);
    for (let row = 0; row < count; row++)
      list.add(idAt(ids, row), { shape: TET, nodes, convention: "tetgen" }, listed, nodes * row);
    return list.finish();
  }
  const corners = toIds(listed, (index) => badCorner(file, idAt(ids, index >> 2), listed[index]));
  return { cells: { ...PLAIN_CELLS, ids, shapes: TET, corners }, counts: { ...NO_CELLS, solids: count } };
}

function idsFrom(columns: readonly Float64Array[], { id }: Selection, firstId: number): Float64Array | number {
  return id === undefined ? firstId : columns[columns.length - 1];
}

/**
 * A table as an array of row and column. It cannot be read by value, so `scanTables` and `parseTables` turn it once
 * into parts of doubles in scratch, and later stages read those by range.
 */
import { upperBound, viewAs } from "../../../../lib/arrays.ts";
import { InputError } from "../../../../lib/errors.ts";
import type { Dense, Variable } from "../../../../lib/formats/dataset.ts";
import type { FormatName } from "../../../../lib/formats/detect.ts";
import { isNumeric, type Table } from "../../../../lib/formats/table/table.ts";
import { type Slot, slot } from "../../../runtime/slots.ts";
import type { InputFile, Scratch } from "../../../runtime/stage.ts";
import { openInputTable, type TableFile, type TablePart } from "../../../shared/read-tables.ts";
import type { Access, Contents } from "./contents.ts";

export interface TableIndex {
  readonly columns: number;
  readonly labels?: readonly string[];
  /** Part p holds the values from `firsts[p]` up to `firsts[p + 1]`, in C order. */
  readonly firsts: readonly number[];
}

/** Part `number` of a member. */
export interface TablePiece {
  readonly member: string;
  readonly number: number;
  readonly table: Table;
  readonly points: readonly number[];
  readonly part: TablePart;
}

export const tableKeys = {
  /** What only parsing needs. */
  work: "input/table-work",
  opened: slot<TableFile[]>("input/table-work/opened"),
  pieces: (task: number): Slot<TablePiece[]> => slot(`input/table-work/${task}`),
  index: (member: number | string): Slot<TableIndex> => slot(`input/tables/${member}/index`),
  part: (member: number | string, part: number): string => `input/tables/${member}/${part}`,
};

export const TABLE_PART_BYTES = 2 ** 23;
const INDEX_NAME = /^(|__index_level_\d+__)$/;

export function openRuns(file: InputFile, format: FormatName | undefined, access: Access): Promise<Table> {
  return openInputTable(file, format, access, { numbersMayBeNames: true });
}

/** Which columns are points, in each table. One that has numbers in any table is a point in all. */
export function pointColumns(tables: readonly Table[]): number[][] {
  const isRowNumbers = ({ isNamed, columns }: Table, column: number): boolean =>
    isNamed &&
    INDEX_NAME.test(columns[column].name) &&
    columns[column].kind === "integer" &&
    (column === 0 || columns[column].name !== "");
  const numeric = new Set(tables.flatMap(({ columns }) => columns.filter(isNumeric).map(({ name }) => name)));
  return tables.map((table) => {
    const { isNamed, columns } = table;
    // Without names, a point is known by its place, so a blank column keeps its own.
    const points = [...columns.keys()].filter(
      (column) =>
        !isRowNumbers(table, column) &&
        (numeric.has(columns[column].name) || (!isNamed && columns[column].kind === "empty")),
    );
    if (points.length > 0 && table.rows > 0) return points;
    throw new InputError(table.name, "has no column of numbers. Give a table with a row for each run.");
  });
}

export function indexOf(
  { isNamed, columns }: Table,
  points: readonly number[],
  partRows: readonly number[],
): TableIndex {
  const firsts = [0];
  for (const rows of partRows) firsts.push(firsts[firsts.length - 1] + rows * points.length);
  return { columns: points.length, labels: isNamed ? points.map((column) => columns[column].name) : undefined, firsts };
}

/** Without scratch only the table's head is read, and its rows are an estimate. */
export async function tableContents(
  file: InputFile,
  format: FormatName | undefined,
  member: number,
  access: Access,
): Promise<Contents> {
  const { scratch } = access;
  const estimate = (table: Table): TableIndex => indexOf(table, pointColumns([table])[0], [table.rows]);
  const { columns, labels, firsts } = scratch
    ? await scratch.load(tableKeys.index(member))
    : estimate(await openRuns(file, format, access));
  const open = async (): Promise<Dense> => ({
    read: (first, count) => readParts(scratch as Scratch, member, firsts, first, count),
  });
  const common = { attributes: {}, open };
  const shape = [firsts[firsts.length - 1] / columns, columns];
  const names = { ...common, name: "column", dimensions: ["column"], shape: [columns], dtype: "string" } as const;
  const variables: Variable[] = labels ? [{ ...names, readText: async () => [...labels] }] : [];
  const array: Variable = { ...common, name: "the table", dimensions: ["row", "column"], shape, dtype: "float64" };
  return { format: "csv", attributes: {}, runDimension: "row", variables, array };
}

async function readParts(
  scratch: Scratch,
  member: number,
  firsts: readonly number[],
  first: number,
  count: number,
): Promise<Float64Array> {
  const values = new Float64Array(count);
  for (let at = first, part = upperBound(firsts, first) - 1; at < first + count; at = firsts[++part]) {
    const end = Math.min(first + count, firsts[part + 1]);
    const bytes = await scratch.read(tableKeys.part(member, part), 8 * (at - firsts[part]), 8 * (end - firsts[part]));
    values.set(viewAs(Float64Array, bytes), at - first);
  }
  return values;
}

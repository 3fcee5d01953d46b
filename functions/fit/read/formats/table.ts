/**
 * A table as an array of row and column. It cannot be read by value, so `scanTables` and `parseTables` turn it once
 * into parts of doubles in scratch, and later stages read those by range.
 */

import { upperBound, viewAs } from "../../../../lib/arrays.ts";
import { InputError } from "../../../../lib/errors.ts";
import type { LongAxes } from "../../../../lib/fit/read/long-table.ts";
import {
  isCoordinateName,
  isRowNumbers,
  isTimeName,
  TABLE_CALENDAR,
  type TableForm,
} from "../../../../lib/fit/read/table-form.ts";
import { dayOf } from "../../../../lib/fit/time/calendar.ts";
import type { Dense, Variable } from "../../../../lib/formats/dataset.ts";
import type { FormatName } from "../../../../lib/formats/detect.ts";
import { isNumeric, type Table } from "../../../../lib/formats/table/table.ts";
import { type Slot, slot } from "../../../runtime/slots.ts";
import type { InputFile, Scratch } from "../../../runtime/stage.ts";
import { openInputTable, type TableFile, type TablePart } from "../../../shared/read-tables.ts";
import type { Access, Contents } from "./contents.ts";

export interface TableIndex extends Pick<LongAxes, "dates" | "dateProblem" | "step"> {
  /** The values in a row of the array: a wide table's points, or a long one's times. */
  readonly columns: number;
  readonly labels?: readonly string[];
  readonly long?: NonNullable<TableForm["long"]> & { readonly cells: LongAxes["keys"] };
  /** Part p holds the values from `firsts[p]` up to `firsts[p + 1]`, in C order. */
  readonly firsts: readonly number[];
}

/** Part `number` of a member. */
export interface TablePiece {
  readonly member: string;
  readonly number: number;
  /** Among the pieces of all members. */
  readonly serial: number;
  readonly table: Table;
  readonly form: TableForm;
  /** Of a wide table. */
  readonly points: readonly number[];
  readonly part: TablePart;
}

export interface PivotPlan {
  readonly axes: Omit<LongAxes, "places">;
  /** For each piece, the least and the greatest of its points. */
  readonly extents: readonly (readonly number[])[];
  readonly pointsPerTask: number;
}

export const tableKeys = {
  /** What only parsing needs. */
  work: "input/table-work",
  opened: slot<TableFile[]>("input/table-work/opened"),
  pieces: (task: number): Slot<TablePiece[]> => slot(`input/table-work/${task}`),
  /** A long table's rows, as numbers, and where those lie in its array. */
  readings: (piece: number): string => `input/table-work/readings/${piece}`,
  places: (piece: number): Slot<LongAxes["places"][number] & { readonly file: string }> =>
    slot(`input/table-work/places/${piece}`),
  pivot: slot<PivotPlan>("input/table-work/pivot"),
  index: (member: number | string): Slot<TableIndex> => slot(`input/tables/${member}/index`),
  part: (member: number | string, part: number): string => `input/tables/${member}/${part}`,
};

export const TABLE_PART_BYTES = 2 ** 23;
/** The cells of a long table's array that one task fills. */
export const PIVOT_CELLS = 2 ** 24;

export function openRuns(file: InputFile, format: FormatName | undefined, access: Access): Promise<Table> {
  return openInputTable(file, format, access, { numbersMayBeNames: true });
}

/** Which columns are points, in each table. One that has numbers in any table is a point in all. */
export function pointColumns(tables: readonly Table[], time: readonly string[] = []): number[][] {
  const numeric = new Set(tables.flatMap(({ columns }) => columns.filter(isNumeric).map(({ name }) => name)));
  return tables.map((table) => {
    const { isNamed, columns } = table;
    // Without names, a point is known by its place, so a blank column keeps its own.
    const points = [...columns.keys()].filter(
      (column) =>
        !isRowNumbers(table, column) &&
        !isTimeName(columns[column].name) &&
        !time.includes(columns[column].name) &&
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

export async function tableContents(member: number, scratch: Scratch): Promise<Contents> {
  const { columns, labels, firsts, long, dates, dateProblem, step } = await scratch.load(tableKeys.index(member));
  const open = async (): Promise<Dense> => ({
    read: (first, count) => readParts(scratch, member, firsts, first, count),
  });
  const shape = [firsts[firsts.length - 1] / columns, columns];
  const rowDimension = long ? "time" : "row";
  const variables = long
    ? long.keys.map((name, k) =>
        keyCoordinate(
          name,
          long.cells.map((cells) => cells[k]),
        ),
      )
    : labels
      ? [textCoordinate("column", "column", labels)]
      : [];
  if (dates)
    variables.push({
      ...numberCoordinate(
        rowDimension,
        rowDimension,
        dates.map((date) => date - EPOCH),
      ),
      attributes: DATES,
    });
  const array: Variable = {
    name: long?.value ?? "the table",
    dimensions: long ? ["point", "time"] : ["row", "column"],
    shape,
    dtype: "float64",
    attributes: {},
    open,
  };
  const attributes = long ? { coordinates: long.keys.map(coordinateName).join(" ") } : {};
  return { format: "csv", attributes, runDimension: rowDimension, variables, array, dateProblem, step };
}

const EPOCH = dayOf(TABLE_CALENDAR, 1970 * 12);
const DATES = { units: "days since 1970-01-01", calendar: TABLE_CALENDAR };

/** The attribute `coordinates` parts names at spaces and colons. */
export const coordinateName = (column: string): string => column.replace(/[\s:/]/g, "_") || "label";

function numberCoordinate(name: string, dimension: string, values: Float64Array): Variable {
  const open = async (): Promise<Dense> => ({ read: async (first, count) => values.slice(first, first + count) });
  return { name, dimensions: [dimension], shape: [values.length], dtype: "float64", attributes: {}, open };
}

function textCoordinate(name: string, dimension: string, labels: readonly string[]): Variable {
  return {
    ...numberCoordinate(name, dimension, new Float64Array()),
    shape: [labels.length],
    dtype: "string",
    readText: async () => [...labels],
  };
}

/** Ids stay as they are written. */
function keyCoordinate(column: string, cells: readonly string[]): Variable {
  const numbers = Float64Array.from(cells, (cell) => Number(cell.replace(",", ".")));
  const isNumbers = isCoordinateName(column) && numbers.every(Number.isFinite);
  return isNumbers
    ? numberCoordinate(coordinateName(column), "point", numbers)
    : textCoordinate(coordinateName(column), "point", cells);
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

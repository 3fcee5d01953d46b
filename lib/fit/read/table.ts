import { type Rows, roomFor } from "../../formats/table/table.ts";
import { columnNamed, dateProblemOf, joinCells, timeOfCells } from "./table-form.ts";

const SUMMARY_ROW = /^((grand |sub)?totals?|sum|mean|average|median):?$/i;

export interface WideRows {
  /** The `points` columns, row after row. */
  readonly values: Float64Array;
  /** Set if the table has columns of time, and they hold dates. */
  readonly dates?: Float64Array;
  readonly dateProblem?: string;
}

/** The cursor must also hold the columns of time, and the first column, which may name the runs. */
export function readWideRows(
  rows: Rows,
  part: { rows: number; bytes: number },
  points: readonly number[],
  time: readonly string[],
): WideRows {
  const values = roomFor(rows.table, part, points.length);
  const timeColumns = time.map((name) => columnNamed(rows.table, name));
  const dates: number[] = [];
  let undated: string | undefined;
  for (let at = 0; rows.next(); ) {
    const name = points[0] > 0 ? rows.text(0) : null;
    if (name && SUMMARY_ROW.test(name)) {
      throw rows.error(`"${name}" names a summary, which would be fitted as a run. Remove the line, or rename it.`);
    }
    for (let i = 0; i < points.length; i++) values[at++] = rows.number(points[i]);
    if (time.length === 0 || undated !== undefined) continue;
    const stamp = joinCells(rows, timeColumns);
    dates.push(timeOfCells(time, stamp));
    if (Number.isNaN(dates[dates.length - 1])) undated = stamp;
  }
  if (undated !== undefined) return { values, dateProblem: dateProblemOf(time, undated) };
  return { values, dates: time.length > 0 ? Float64Array.from(dates) : undefined };
}

import { type Rows, roomFor } from "../../formats/table/table.ts";

const SUMMARY_ROW = /^((grand |sub)?totals?|sum|mean|average|median):?$/i;

/** The `points` columns of a part, row after row. The cursor must also hold the first column, which may name the runs. */
export function readRuns(rows: Rows, part: { rows: number; bytes: number }, points: readonly number[]): Float64Array {
  const values = roomFor(rows.table, part, points.length);
  for (let at = 0; rows.next(); ) {
    const name = points[0] > 0 ? rows.text(0) : null;
    if (name && SUMMARY_ROW.test(name)) {
      throw rows.error(`"${name}" names a summary, which would be fitted as a run. Remove the line, or rename it.`);
    }
    for (let i = 0; i < points.length; i++) values[at++] = rows.number(points[i]);
  }
  return values;
}

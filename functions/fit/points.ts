/** The table `points`: the result of a long table as a table again, with a row for each point. */
import { FAMILIES, STATUSES } from "../../lib/fit/families.ts";
import { readCoordinate } from "../../lib/fit/read/coordinates.ts";
import { ROW } from "../../lib/fit/rows.ts";
import { groupCount, SEASONS } from "../../lib/fit/time/blocks.ts";
import type { Column } from "../../lib/formats/parquet/write.ts";
import { coordinatesOf } from "../../lib/formats/variables.ts";
import type { Task } from "../runtime/stage.ts";
import { openEnded, writePart } from "../shared/tables.ts";
import { mapFiller, type Results, resultArrays } from "./arrays.ts";
import type { Ensemble } from "./ensemble.ts";
import type { FitOptions } from "./options.ts";
import { selectionOf } from "./read/agreement.ts";
import { openFirst } from "./read/coordinates.ts";
import { outputNames } from "./read/names.ts";

export async function writePoints(
  results: Results,
  chunk: number,
  ensemble: Ensemble,
  task: Task<FitOptions>,
): Promise<void> {
  const { runs } = results;
  const count = runs.reduce((sum, { rows }) => sum + rows.length / ROW, 0);
  const points = new Float64Array(count).map((_, i) => runs[0].start + i);
  const columns = await keyColumns(points, ensemble, task);
  const fill = mapFiller(results, task.options);
  for (const array of resultArrays(task.options, ensemble)) {
    for (const [i, level] of (array.levels?.values ?? [undefined]).entries()) {
      const name = level === undefined ? array.name : `${array.name}_${level}`;
      const values = new Float64Array(count);
      fill(array, i, values);
      if (name === "type") columns.push({ name, type: "enum", labels: FAMILIES, values, nullValue: -1 });
      else if (name === "status") columns.push({ name, type: "enum", labels: STATUSES, values });
      else if (array.dtype === "int32") columns.push({ name, type: "int32", values });
      else columns.push({ name, type: "float64", values, nullValue: Number.NaN });
    }
  }
  await writePart(task.out, openEnded("points"), [chunk], columns);
}

async function keyColumns(points: Float64Array, ensemble: Ensemble, task: Task<FitOptions>): Promise<Column[]> {
  const { by } = task.options;
  const stations = ensemble.points / groupCount(task.options);
  const first = await openFirst(task);
  const rename = outputNames(first.grid, task.options);
  const columns: Column[] = [];
  for (const coordinate of coordinatesOf(first.contents, first.variable, first.grid.length === 1 ? first.grid : [])) {
    const name = rename(coordinate.name);
    const keys = await readCoordinate(first.name, coordinate, selectionOf(first));
    if (Array.isArray(keys))
      columns.push({ name, type: "string", values: Array.from(points, (point) => keys[point % stations]) });
    else columns.push({ name, type: "float64", values: points.map((point) => keys[point % stations]) });
  }
  const groups = points.map((point) => Math.floor(point / stations));
  if (by === "month") columns.push({ name: by, type: "int32", values: groups.map((group) => group + 1) });
  if (by === "season") columns.push({ name: by, type: "enum", labels: SEASONS, values: groups });
  return columns;
}

/** Turns the partitions' rows into whole chunks of `fit.zarr`, and sums them in an order that only the grid sets. */

import { indices } from "../../../lib/arrays.ts";

import { Chunks } from "../../../lib/fit/chunks.ts";
import { BANDS, bandOf } from "../../../lib/fit/exemplars.ts";
import { candidateCodes, STATUSES } from "../../../lib/fit/families.ts";

import { COLUMN, ROW, type RowRun } from "../../../lib/fit/rows.ts";
import type { PointRange } from "../../../lib/fit/samples.ts";
import {
  addPoint,
  averageColumn,
  averagesOf,
  emptySums,
  mergeSums,
  type SliceSums,
  Slicing,
  SUM,
  sliceColumns,
  sumsOf,
} from "../../../lib/fit/slices.ts";
import { collectGarbage } from "../../runtime/garbage.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import { openEnded, writePart } from "../../shared/tables.ts";
import { writeChunk } from "../arrays.ts";
import { exampleColumns } from "../examples.ts";
import type { FitOptions } from "../options.ts";
import { writePoints } from "../points.ts";
import { readBands, readRows } from "../results.ts";
import { keys, type State, type Totals } from "../state.ts";

const ROW_BYTES = 8 * ROW;
/** Room is made for more than this. A collection takes longer than writing less. */
const LARGE_ROWS_BYTES = 2 ** 24;

interface Written extends Totals {
  /** Of slices that span several chunks. A chunk that holds whole slices has written theirs. */
  readonly slices: SliceSums;
}

const write: FanOut<FitOptions, State, number, Written, { readonly totals: Totals }> = {
  writesOutput: true,

  plan: async ({ ensemble }) => indices(new Chunks(ensemble.shape).count),

  async each(chunk, state, task) {
    const { ensemble } = state;
    const { options } = task;
    const chunks = new Chunks(ensemble.shape);
    const range = chunks.range(chunk);
    const rowBytes = ROW_BYTES * (range.end - range.start);
    if (rowBytes > LARGE_ROWS_BYTES) collectGarbage(rowBytes);
    const runs = await readRows(range, ensemble, task);
    const results = { runs, bands: await readBands(range, ensemble, task) };
    await writeChunk(results, chunk, ensemble, task);
    if (ensemble.isLong) await writePoints(results, chunk, ensemble, task);
    if (options.method === "baseline") {
      const columns = exampleColumns(runs, options.trainPoints / ensemble.points, options.seed);
      await writePart(task.out, openEnded("examples"), [chunk], columns);
    }
    const written = sumRows(runs, range, new Slicing(ensemble.shape, 0));
    if (chunks.axis > 0) return written;
    await writeSlices(written.slices, chunk, state, task);
    return { ...written, slices: emptySums(0, 0) };
  },

  combine,

  async gather(results, state, task) {
    const { slices, ...totals } = combine(results);
    if (slices.sums.length > 0) await writeSlices(slices, 0, state, task);
    task.release(keys.allRows, keys.allBands);
    // JSON has no infinities, and only samples near 1e308 lead to one.
    return { totals: { ...totals, sums: totals.sums.map((sum) => (Number.isFinite(sum) ? sum : Number.MAX_VALUE)) } };
  },
};
export default write;

function sumRows(runs: readonly RowRun[], { start, end }: PointRange, slicing: Slicing): Written {
  const slices = emptySums(slicing.sliceOf(start), slicing.sliceOf(end - 1) + 1);
  const statuses = STATUSES.map(() => 0);
  const bands = new Array<number>(BANDS).fill(0);
  for (const { start: first, rows } of runs) {
    for (let point = first, at = 0; at < rows.length; point++, at += ROW) {
      addPoint(slices, slicing.sliceOf(point), 1, rows, at);
      statuses[rows[at + COLUMN.status]]++;
      if (rows[at + COLUMN.type] >= 0) bands[bandOf(rows[at + COLUMN.error])]++;
    }
  }
  const sums = Array.from({ length: SUM.width }, (_, sum) => sumsOf(slices, sum).reduce((a, b) => a + b));
  return { slices, statuses, bands, sums };
}

function combine(parts: readonly Written[]): Written {
  const add = (field: keyof Totals): number[] =>
    parts[0][field].map((_, i) => parts.reduce((sum, part) => sum + part[field][i], 0));
  return {
    slices: mergeSums(parts.map((part) => part.slices)),
    statuses: add("statuses"),
    bands: add("bands"),
    sums: add("sums"),
  };
}

function writeSlices(slices: SliceSums, part: number, { ensemble }: State, task: Task<FitOptions>): Promise<void> {
  const { types, maxError } = task.options;
  const fitted = { name: "fitted", type: "int64", values: sumsOf(slices, SUM.weight) } as const;
  const isWithin = averagesOf(slices, SUM.error).map((error) =>
    maxError === undefined || Number.isNaN(error) ? -1 : Number(error <= maxError),
  );
  return writePart(
    task.out,
    openEnded("slices"),
    [part],
    [
      ...sliceColumns(slices, ensemble.points / ensemble.shape[0], fitted, candidateCodes(types)),
      averageColumn(slices, "average_error", SUM.error),
      { name: "within_bound", type: "bool", values: isWithin, nullValue: -1 },
    ],
  );
}

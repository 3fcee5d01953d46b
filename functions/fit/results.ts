/** Reads back what fitting and the bootstrap have left in scratch for a range of points. */
import { concat, viewAs } from "../../lib/arrays.ts";
import { mapConcurrently } from "../../lib/concurrent.ts";
import { ROW, type RowRun } from "../../lib/fit/rows.ts";
import type { PointRange } from "../../lib/fit/samples.ts";
import type { Task } from "../runtime/stage.ts";
import type { Ensemble } from "./ensemble.ts";
import type { FitOptions } from "./options.ts";
import { bandedProbabilities, resampledPoints } from "./sizes.ts";
import { keys } from "./state.ts";
import { Windows } from "./windows.ts";

const READS_AT_ONCE = 16;

function readPieces(
  range: PointRange,
  held: readonly PointRange[],
  keyOf: (start: number) => string,
  width: number,
  task: Task<unknown>,
): Promise<RowRun[]> {
  return mapConcurrently(held, READS_AT_ONCE, async ({ start, end }) => {
    const from = Math.max(start, range.start);
    const to = Math.min(end, range.end);
    const bytes = await task.scratch.read(keyOf(start), 8 * width * (from - start), 8 * width * (to - start));
    return { start: from, rows: viewAs(Float64Array, bytes) };
  });
}

/** They are not joined: pieces fit into the memory that fitting has freed, and one array for a chunk would not. */
export function readRows(range: PointRange, ensemble: Ensemble, task: Task<FitOptions>): Promise<RowRun[]> {
  return readPieces(range, new Windows(ensemble, task).overlapping(range), keys.rows, ROW, task);
}

export function joinRows(runs: readonly RowRun[]): Float64Array {
  return concat(
    Float64Array,
    runs.map(({ rows }) => rows),
  );
}

/** As `Bootstrap.bands` lays them out. Empty without `--confidence`. */
export async function readBands(range: PointRange, ensemble: Ensemble, task: Task<FitOptions>): Promise<Float64Array> {
  if (task.options.confidence === undefined) return new Float64Array();
  const size = resampledPoints(ensemble, task.options);
  const width = 2 * bandedProbabilities(task.options).length;
  task.requireMemory(
    16 * width * (range.end - range.start),
    "Writing the confidence bands",
    "Give fewer --quantiles and --return-periods.",
  );
  const held: PointRange[] = [];
  for (let start = range.start - (range.start % size); start < range.end; start += size)
    held.push({ start, end: start + size });
  return joinRows(await readPieces(range, held, keys.bands, width, task));
}

/** Stores each part of the tables as doubles, and settles the array that they make. */
import { bytesOf, concat, indices, ranges } from "../../../lib/arrays.ts";
import { FILES_AT_ONCE } from "../../../lib/batches.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { joinLabels, type LongForm, type PartLabels, readLongRows } from "../../../lib/fit/read/long-table.ts";
import { readWideRows, type WideRows } from "../../../lib/fit/read/table.ts";
import { columnNamed } from "../../../lib/fit/read/table-form.ts";
import { LEAST_DAYS } from "../../../lib/fit/time/axis.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import { readRows } from "../../shared/read-tables.ts";
import { UNPACKED_TEXT } from "../../shared/text.ts";
import type { CommonOptions } from "../options.ts";
import { indexOf, PIVOT_CELLS, type TablePiece, tableKeys } from "../read/formats/table.ts";
import { sampleBudget } from "../read/partitions.ts";
import { flagNeedingDates, wantsExtremes } from "../read/pooling.ts";
import type { TablesScanned } from "./scan-tables.ts";

type Parsed = Omit<WideRows, "values"> & { readonly labels?: PartLabels };

const parse: FanOut<CommonOptions, TablesScanned, number, Parsed[], object> = {
  plan: async ({ tableTasks }) => indices(tableTasks),

  async each(batch, _state, task) {
    const pieces = await task.scratch.load(tableKeys.pieces(batch));
    return mapConcurrently(pieces, FILES_AT_ONCE, async ({ member, number, serial, table, form, points, part }) => {
      const { time, long } = form;
      const named = [...time, ...(long ? [...long.keys, long.value] : [])].map((name) => columnNamed(table, name));
      const rows = await readRows(table, part, [...new Set([0, ...named, ...points])], task);
      if (long) {
        const { readings, labels } = readLongRows(rows, { time, long });
        await task.scratch.write(tableKeys.readings(serial), bytesOf(readings));
        return { labels };
      }
      const { values, ...dated } = readWideRows(rows, part, points, time);
      await task.scratch.write(tableKeys.part(member, number), bytesOf(values));
      return dated;
    });
  },

  async gather(results, { tableTasks, isLong }, task) {
    const batches = await mapConcurrently(indices(tableTasks), FILES_AT_ONCE, (i) =>
      task.scratch.load(tableKeys.pieces(i)),
    );
    await (isLong ? planPivot : indexWideTables)(batches.flat(), results.flat(), task);
    task.release(UNPACKED_TEXT);
    if (!isLong) task.release(tableKeys.work);
    return {};
  },
};
export default parse;

async function indexWideTables(
  pieces: readonly TablePiece[],
  parsed: readonly Parsed[],
  task: Task<unknown>,
): Promise<void> {
  const members = new Map<string, (TablePiece & Parsed)[]>();
  for (const [i, piece] of pieces.entries()) {
    if (!members.has(piece.member)) members.set(piece.member, []);
    members.get(piece.member)?.push({ ...piece, ...parsed[i] });
  }
  await mapConcurrently([...members], FILES_AT_ONCE, ([member, own]) => {
    own.sort((a, b) => a.number - b.number);
    const dated = own.flatMap(({ dates }) => (dates ? [dates] : []));
    return task.scratch.save(tableKeys.index(member), {
      ...indexOf(
        own[0].table,
        own[0].points,
        own.map(({ part }) => part.rows),
      ),
      dates: dated.length === own.length ? concat(Float64Array, dated) : undefined,
      dateProblem: own.find(({ dateProblem }) => dateProblem)?.dateProblem,
    });
  });
}

async function planPivot(
  pieces: readonly TablePiece[],
  parsed: readonly Parsed[],
  task: Task<CommonOptions>,
): Promise<void> {
  const { options, scratch } = task;
  const inOrder = pieces
    .map((piece, i) => ({ ...piece, labels: parsed[i].labels as PartLabels }))
    .sort((a, b) => a.serial - b.serial);
  const [{ table, form }] = inOrder;
  const needsDates = (step: number): boolean =>
    flagNeedingDates(options) !== undefined || (wantsExtremes(options) && step < LEAST_DAYS.year);
  const { places, ...axes } = joinLabels(
    table.name,
    form as LongForm,
    inOrder.map(({ labels }) => labels),
    needsDates,
  );
  await mapConcurrently(places, FILES_AT_ONCE, (own, i) =>
    scratch.save(tableKeys.places(i), { ...own, file: inOrder[i].table.name }),
  );
  const { keys, steps, dates, dateProblem, step } = axes;
  const cells = Math.min(PIVOT_CELLS, sampleBudget(task.memoryBytes) / Float64Array.BYTES_PER_ELEMENT);
  const pointsPerTask = Math.min(Math.ceil(cells / steps), options.partitionSize ?? Infinity);
  const extents = places.map(({ points }) => [
    points.reduce((a, b) => Math.min(a, b), keys.length),
    points.reduce((a, b) => Math.max(a, b), 0),
  ]);
  await scratch.save(tableKeys.pivot, { axes, extents, pointsPerTask });
  const firsts = [0, ...ranges(keys.length, pointsPerTask).map(({ to }) => to * steps)];
  const long = { ...(form as LongForm).long, cells: keys };
  await scratch.save(tableKeys.index(0), { columns: steps, firsts, long, dates, dateProblem, step });
}

/** Counts the rows of the members that are tables, chooses their columns and cuts them into parts. */

import { FILES_AT_ONCE, packSmall } from "../../../lib/batches.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { InputError } from "../../../lib/errors.ts";
import { columnNamed, formOf, type Sample, type TableForm, tellingColumns } from "../../../lib/fit/read/table-form.ts";
import { quote } from "../../../lib/formats/text/cells.ts";
import { listNames } from "../../../lib/formats/variables.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import { type CutTable, cutTables, planTables, readRows, scanTables } from "../../shared/read-tables.ts";
import type { ScanResult, TextScan } from "../../shared/text.ts";
import type { CommonOptions } from "../options.ts";
import { openRuns, pointColumns, TABLE_PART_BYTES, type TablePiece, tableKeys } from "../read/formats/table.ts";
import { findMembers, tableFormatOf } from "../read/members.ts";

export interface TablesScanned {
  readonly hasTables: boolean;
  readonly isLong: boolean;
  readonly tableTasks: number;
}

const scan: FanOut<CommonOptions, object, TextScan[], ScanResult[], TablesScanned> = {
  async plan(_state, task) {
    const opened = await mapConcurrently(findMembers(await task.inputs()), FILES_AT_ONCE, async (member) => {
      const format = await tableFormatOf(member, task);
      if (!format || member.store) return [];
      return { id: String(member.index), file: member.file, table: await openRuns(member.file, format, task) };
    });
    const files = opened.flat();
    await task.scratch.save(tableKeys.opened, files);
    return planTables(files, () => TABLE_PART_BYTES);
  },

  each: (scans, _state, task) => scanTables(scans, task),

  async gather(results, _state, task) {
    const { scratch } = task;
    const files = await scratch.load(tableKeys.opened);
    const cut = await cutTables(files, results.flat(), task, ({ columns }) => TABLE_PART_BYTES / 8 / columns.length);
    const form = await settleForm(cut, task);
    const points = form.long
      ? []
      : pointColumns(
          cut.map(({ table }) => table),
          form.time,
        );
    if (cut.length > 0 && !form.long) {
      const taken = new Set(points[0]);
      const others = cut[0].table.columns.flatMap(({ name }, column) => (taken.has(column) ? [] : quote(name)));
      if (others.length > 0) task.assume(`These columns hold no readings, and are no points: ${listNames(others)}.`);
    }
    let serial = 0;
    const pieces = cut.flatMap(({ id, table, parts }, i) =>
      parts.map(
        (part, number): TablePiece => ({
          member: id,
          number,
          serial: serial++,
          table,
          form,
          points: points[i] ?? [],
          part,
        }),
      ),
    );
    const batches = packSmall(pieces, ({ part }) => part.bytes, TABLE_PART_BYTES);
    await mapConcurrently(batches, FILES_AT_ONCE, (batch, i) => scratch.save(tableKeys.pieces(i), batch));
    task.release(tableKeys.opened);
    return { hasTables: batches.length > 0, isLong: form.long !== undefined, tableTasks: batches.length };
  },
};
export default scan;

/** The form is told from the first rows of a few parts, spread over the input. */
const SAMPLED = { parts: 4, rows: 100_000 };

async function settleForm(cut: readonly CutTable[], task: Task<CommonOptions>): Promise<TableForm> {
  const { options } = task;
  const flag = (["point", "time", "value"] as const).find((name) => options[name] !== undefined);
  if (cut.length === 0 && flag)
    throw new InputError(`--${flag}`, "names a column, and the input is no table. Leave it out.");
  if (cut.length === 0) return { time: [] };
  const form = formOf(cut[0].table, await sampleRows(cut, task), options);
  if (!form.long) {
    const isInAll = (name: string): boolean =>
      cut.every(({ table }) => table.columns.some((column) => column.name === name));
    return options.time || form.time.every(isInAll) ? form : { time: [] };
  }
  const stray = findMembers(await task.inputs()).find(({ index }, i) => cut[i]?.id !== String(index));
  if (stray)
    throw new InputError(stray.name, `is no table, but ${cut[0].table.name} is a long one. Give files of one kind.`);
  if (!(options.point && options.time && options.value)) {
    const names = (columns: readonly string[]): string => listNames(columns.map(quote));
    const roles = `points by ${names(form.long.keys)}, times by ${names(form.time)}, and samples in ${quote(form.long.value)}`;
    task.assume(`The table is long, with ${roles}. --point, --time and --value name others.`);
  }
  return form;
}

async function sampleRows(cut: readonly CutTable[], task: Task<CommonOptions>): Promise<Sample> {
  const shared = tellingColumns(cut[0].table, task.options).filter((name) =>
    cut.every(({ table }) => table.columns.some((column) => column.name === name)),
  );
  const cells = new Map(shared.map((name): [string, string[]] => [name, []]));
  const tables: number[] = [];
  const parts = cut.flatMap(({ table, parts }, number) => parts.map((part) => ({ table, part, number })));
  const count = shared.length > 0 ? Math.min(SAMPLED.parts, parts.length) : 0;
  for (let i = 0; i < count; i++) {
    const { table, part, number } = parts[Math.round((i * (parts.length - 1)) / Math.max(1, count - 1))];
    const columns = shared.map((name) => columnNamed(table, name));
    const lists = [...cells.values()];
    const rows = await readRows(table, part, columns, task);
    for (let row = 0; row < SAMPLED.rows && rows.next(); row++) {
      const texts = columns.map((column) => rows.text(column) ?? "");
      // Rows without a label or a time repeat nothing.
      if (texts.every((text) => text === "")) continue;
      for (const [k, text] of texts.entries()) lists[k].push(text);
      tables.push(number);
    }
  }
  return { cells, tables };
}

/** Counts the rows of the members that are tables, chooses their columns and cuts them into parts. */
import { FILES_AT_ONCE, packSmall } from "../../../lib/batches.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { quote } from "../../../lib/formats/text/cells.ts";
import { listNames } from "../../../lib/formats/variables.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { cutTables, planTables, scanTables } from "../../shared/read-tables.ts";
import type { ScanResult, TextScan } from "../../shared/text.ts";
import type { CommonOptions } from "../options.ts";
import {
  indexOf,
  openRuns,
  pointColumns,
  TABLE_PART_BYTES,
  type TablePiece,
  tableKeys,
} from "../read/formats/table.ts";
import { findMembers, tableFormatOf } from "../read/members.ts";

export interface TablesScanned {
  readonly hasTables: boolean;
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
    const points = pointColumns(cut.map(({ table }) => table));
    if (cut.length > 0) {
      const taken = new Set(points[0]);
      const others = cut[0].table.columns.flatMap(({ name }, column) => (taken.has(column) ? [] : quote(name)));
      if (others.length > 0) task.assume(`These columns hold no readings, and are no points: ${listNames(others)}.`);
    }
    await mapConcurrently(cut, FILES_AT_ONCE, ({ id, table, parts }, i) =>
      scratch.save(
        tableKeys.index(id),
        indexOf(
          table,
          points[i],
          parts.map(({ rows }) => rows),
        ),
      ),
    );
    const pieces = cut.flatMap(({ id, table, parts }, i) =>
      parts.map((part, number): TablePiece => ({ member: id, number, table, points: points[i], part })),
    );
    const batches = packSmall(pieces, ({ part }) => part.bytes, TABLE_PART_BYTES);
    await mapConcurrently(batches, FILES_AT_ONCE, (batch, i) => scratch.save(tableKeys.pieces(i), batch));
    task.release(tableKeys.opened);
    return { hasTables: batches.length > 0, tableTasks: batches.length };
  },
};
export default scan;

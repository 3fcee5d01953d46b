/** Stores each part of the tables as doubles. */
import { bytesOf, indices } from "../../../lib/arrays.ts";
import { FILES_AT_ONCE } from "../../../lib/batches.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { readRuns } from "../../../lib/fit/read/table.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { readRows } from "../../shared/read-tables.ts";
import { UNPACKED_TEXT } from "../../shared/text.ts";
import { tableKeys } from "../read/formats/table.ts";
import type { TablesScanned } from "./scan-tables.ts";

const parse: FanOut<unknown, TablesScanned, number, null, object> = {
  plan: async ({ tableTasks }) => indices(tableTasks),

  async each(batch, _state, task) {
    const pieces = await task.scratch.load(tableKeys.pieces(batch));
    await mapConcurrently(pieces, FILES_AT_ONCE, async ({ member, number, table, points, part }) => {
      const rows = await readRows(table, part, [0, ...points], task);
      await task.scratch.write(tableKeys.part(member, number), bytesOf(readRuns(rows, part, points)));
    });
    return null;
  },

  async gather(_results, _state, task) {
    task.release(tableKeys.work, UNPACKED_TEXT);
    return {};
  },
};
export default parse;

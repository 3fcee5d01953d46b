/** Writes `knn`'s two tables, and samples the distances for the report. */

import { ranges } from "../../../../lib/arrays.ts";
import type { Column } from "../../../../lib/formats/parquet/columns.ts";
import { joinProfiles, type Profile, profileOf } from "../../../../lib/isomap/knn/profile.ts";
import { collectGarbage } from "../../../runtime/garbage.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { openEnded, writePart } from "../../../shared/tables.ts";
import { loadAbout, loadRowNumbers, loadRows } from "../../points/sets.ts";
import { rowsPerTable } from "../../points/sizes.ts";
import type { PointSet } from "../../points/state.ts";
import { carriedColumns } from "../../points/table.ts";
import { loadNeighbors } from "../lists.ts";
import type { KnnOptions } from "../options.ts";
import { keys, type NeighborLists, type Search } from "../state.ts";
import { writeNeighbors } from "../table.ts";

interface State {
  readonly search: Search;
  readonly neighbors: NeighborLists;
}

interface Item {
  readonly table: "neighbors" | "points" | "queries";
  readonly part: number;
  readonly from: number;
  readonly to: number;
}

/** A part leaves several times its size behind as garbage, and takes little code to compile again. */
const MOST_LEFT_OVER_BYTES = 2 ** 25;

const tables: FanOut<KnnOptions, State, Item, readonly Profile[], object> = {
  writesOutput: true,

  async plan({ search, neighbors }, task) {
    const items = (table: Item["table"], count: number, size: number): Item[] =>
      ranges(count, size).map((span, part) => ({ table, part, ...span }));
    const rowItems = async (table: Item["table"], set: PointSet): Promise<Item[]> => {
      const { labels } = (await loadAbout(task.scratch, set)).columns;
      return items(table, set.rows, rowsPerTable(set.rows, labels.length, task.options));
    };
    return [
      ...items("neighbors", neighbors.count, neighbors.blockSize),
      ...(await rowItems("points", search.base.set)),
      ...(search.queries ? await rowItems("queries", search.queries.set) : []),
    ];
  },

  async each(item, state, task) {
    collectGarbage(MOST_LEFT_OVER_BYTES);
    if (item.table === "neighbors") return [await writeLists(item, state, task)];
    const { base, queries = base } = state.search;
    const rows = await loadRows(task.scratch, (item.table === "points" ? base : queries).set, item.from, item.to);
    const numbers = new Uint32Array(rows.usable.length).map((_, i) => item.from + i);
    const columns: Column[] = [{ name: "row", type: "int64", values: numbers }, ...carriedColumns(rows, ["row"])];
    await writePart(task.out, openEnded(item.table), [item.part], columns);
    return [];
  },

  combine: (profiles) => (profiles.flat().length > 0 ? [joinProfiles(profiles.flat())] : []),

  async gather(profiles, { search }, task) {
    await task.scratch.save(keys.profile(search.key), joinProfiles(profiles.flat()));
    return {};
  },
};
export default tables;

async function writeLists(
  { part, from, to }: Item,
  { search, neighbors }: State,
  task: Task<KnnOptions>,
): Promise<Profile> {
  const { scratch } = task;
  const { base, queries = base, k } = search;
  const [lists, ownRows] = await Promise.all([
    loadNeighbors(scratch, neighbors, from, to),
    loadRowNumbers(scratch, queries.set, from, to),
  ]);
  const { targets, distances } = lists;
  if (base.set.points < base.set.rows) {
    task.requireMemory(8 * base.set.points, "Numbering the rows", "Remove the incomplete rows beforehand.");
    const rows = await loadRowNumbers(scratch, base.set);
    for (let i = 0; i < targets.length; i++) targets[i] = rows[targets[i]];
  }
  const sources = new Uint32Array(targets.length);
  for (let query = 0; query < ownRows.length; query++) sources.fill(ownRows[query], query * k, (query + 1) * k);
  await writeNeighbors(task, part, { sources, targets, weights: distances }, base.set, queries.set);
  return profileOf(lists, ownRows, from, neighbors.count);
}

import { ranges } from "../../../../lib/arrays.ts";
import { nearestInRows } from "../../../../lib/isomap/embed/rows.ts";
import type { Neighbors } from "../../../../lib/isomap/knn/types.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { saveNeighbors } from "../../knn/lists.ts";
import type { NeighborLists } from "../../knn/state.ts";
import { joinLists } from "../matrix/lists.ts";
import { chosenRows, squareRows } from "../matrix/square.ts";
import { type Span, spansOf } from "../matrix.ts";
import type { IsomapOptions } from "../options.ts";
import { sourcesPerPart } from "../sizes.ts";
import type { Survey } from "../state.ts";

/** After `link` has found copies, it runs again among the distinct points. */
const matrixNeighbors: FanOut<IsomapOptions, Survey, Span, void, { readonly neighbors: NeighborLists }> = {
  plan: async ({ batch, search }, { options }) =>
    spansOf(ranges(search.base.to, sourcesPerPart(options, batch, batch))),

  async each({ part, from, to }, { input, picking, search: { key, k, base } }, task) {
    const lists: Neighbors[] = [];
    let name = "";
    const chosen = base.to < input.points ? await task.scratch.load(picking.chosen) : undefined;
    for await (const rows of chosen ? chosenRows(task, input, chosen, from, to) : squareRows(task, input, from, to)) {
      lists.push(nearestInRows(rows, k, rows.first));
      name = rows.name;
    }
    await saveNeighbors(task.scratch, key, part, joinLists(name, from, lists));
  },

  async gather(_results, { batch, search: { key, k, base } }, { options }) {
    return { neighbors: { key, k, count: base.to, blockSize: sourcesPerPart(options, batch, batch) } };
  },
};
export default matrixNeighbors;

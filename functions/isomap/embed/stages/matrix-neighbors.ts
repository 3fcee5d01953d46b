import { ranges } from "../../../../lib/arrays.ts";
import { nearestInRows } from "../../../../lib/isomap/embed/rows.ts";
import type { Neighbors } from "../../../../lib/isomap/knn/types.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { saveNeighbors } from "../../knn/lists.ts";
import type { NeighborLists } from "../../knn/state.ts";
import { joinLists } from "../matrix/lists.ts";
import { squareRows } from "../matrix/square.ts";
import { type Span, spansOf } from "../matrix.ts";
import type { IsomapOptions } from "../options.ts";
import { sourcesPerPart } from "../sizes.ts";
import type { Survey } from "../state.ts";

const matrixNeighbors: FanOut<IsomapOptions, Survey, Span, void, { readonly neighbors: NeighborLists }> = {
  plan: async ({ batch }, { options }) => spansOf(ranges(batch, sourcesPerPart(options, batch, batch))),

  async each({ part, from, to }, { search: { key, k } }, task) {
    const lists: Neighbors[] = [];
    let name = "";
    for await (const rows of squareRows(task, from, to)) {
      lists.push(nearestInRows(rows, k, rows.first));
      name = rows.name;
    }
    await saveNeighbors(task.scratch, key, part, joinLists(name, from, lists));
  },

  async gather(_results, { batch, search: { key, k } }, { options }) {
    return { neighbors: { key, k, count: batch, blockSize: sourcesPerPart(options, batch, batch) } };
  },
};
export default matrixNeighbors;

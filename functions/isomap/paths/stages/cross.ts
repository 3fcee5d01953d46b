/** Phase 2 of a diagonal K: the blocks of row and column K take in the paths through the pivot block. */
import type { Block, Layout } from "../../../../lib/isomap/paths/layout.ts";
import { collectGarbage } from "../../../runtime/garbage.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import type { Receipt } from "../../../shared/shuffle.ts";
import {
  LEFT,
  layoutOf,
  loadInto,
  OWN,
  partitionsWith,
  readBlock,
  secondsSince,
  withSeconds,
  workspaceFor,
} from "../blocks.ts";
import { exchangeOf } from "../exchange.ts";
import type { Solving } from "../state.ts";

interface Sent {
  readonly seconds: number;
  readonly receipts: readonly Receipt[];
}

const inCross =
  (k: number) =>
  ({ row, column }: Block): boolean =>
    row === k || column === k;

const cross: FanOut<unknown, Solving, number, Sent, Pick<Solving, "distances">> = {
  plan: async ({ distances }) =>
    layoutOf(distances).order > 1 ? partitionsWith(distances, inCross(distances.generation)) : [],

  async each(partition, state, task) {
    const started = performance.now();
    const { distances } = state;
    const [layout, k] = [layoutOf(distances), distances.generation];
    const [inbox, outbox] = [exchangeOf(task, state, "pivot"), exchangeOf(task, state, "cross")];
    const workspace = workspaceFor(layout);
    const receipts: Receipt[] = [];
    for (const bundle of layout.partitions[partition].filter(({ blocks }) => blocks.some(inCross(k)))) {
      const pivot = await loadInto(workspace, LEFT, await inbox.open(bundle.id), { row: k, column: k });
      for (const block of bundle.blocks.filter(inCross(k))) {
        const { row, column } = block;
        if (row !== column) {
          await readBlock(task.scratch, distances, block, workspace.bytes(OWN));
          const own = workspace.block(OWN);
          const shape = { rows: layout.sizeOf(row), columns: layout.sizeOf(column), terms: layout.sizeOf(k) };
          workspace.multiply(own, row === k ? pivot : own, row === k ? own : pivot, shape);
        }
        receipts.push(
          ...(await outbox.send(block, workspace.bytes(row === column ? LEFT : OWN), readersOf(layout, block, k))),
        );
      }
      collectGarbage();
    }
    return { seconds: secondsSince(started), receipts };
  },

  async gather(results, state, task) {
    await exchangeOf(task, state, "cross").seal(results.flatMap(({ receipts }) => receipts));
    return { distances: withSeconds(state.distances, results) };
  },
};
export default cross;

/** In phase 3 a block of row K serves its column, and one of column K its row. Each also replaces its old self. */
function readersOf(layout: Layout, { row, column }: Block, k: number): Block[] {
  if (row === column) return [{ row, column }];
  return Array.from({ length: layout.order }, (_, i) => (row === k ? layout.stored(i, column) : layout.stored(row, i)));
}

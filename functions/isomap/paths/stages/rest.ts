/** Phase 3 of a diagonal K: every other block takes in the paths through row and column K. */
import type { FanOut } from "../../../runtime/stage.ts";
import { endTurn, layoutOf, loadInto, OWN, partitionsWith, updatePartition, withSeconds } from "../blocks.ts";
import { exchangeOf } from "../exchange.ts";
import { relaxThrough } from "../product.ts";
import type { Solving } from "../state.ts";

const rest: FanOut<unknown, Solving, number, { seconds: number }, Pick<Solving, "distances" | "isSolving">> = {
  plan: async ({ distances }) => (layoutOf(distances).order > 1 ? partitionsWith(distances) : []),

  async each(partition, state, task) {
    const { distances } = state;
    const [layout, k] = [layoutOf(distances), distances.generation];
    const inbox = exchangeOf(task, state, "cross");
    const seconds = await updatePartition(task.scratch, distances, partition, async (bundle, workspace) => {
      const read = await inbox.open(bundle.id);
      for (const [i, block] of bundle.blocks.entries()) {
        if (block.row === k || block.column === k) await loadInto(workspace, OWN + i, read, block);
        else await relaxThrough({ layout, workspace, read }, OWN + i, block, k);
      }
    });
    return { seconds };
  },

  gather: async (results, { distances }, task) =>
    endTurn(task, withSeconds(distances, results), layoutOf(distances).order),
};
export default rest;

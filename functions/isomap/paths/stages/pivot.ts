/** Phase 1 of a diagonal K, which is also the generation: the shortest paths within block (K, K). */
import { Workspace } from "../../../../lib/isomap/paths/min-plus.ts";
import type { Step } from "../../../runtime/stage.ts";
import { bundleKey, layoutOf, nextOf, readBlock, secondsSince, withSeconds } from "../blocks.ts";
import { exchangeOf } from "../exchange.ts";
import type { Solving } from "../state.ts";

const pivot: Step<unknown, Solving, Pick<Solving, "distances">> = {
  async run(state, task) {
    const started = performance.now();
    const { distances } = state;
    const [layout, k] = [layoutOf(distances), distances.generation];
    const [block, workspace] = [{ row: k, column: k }, new Workspace(layout.side, distances.precision, 1)];
    await readBlock(task.scratch, distances, block, workspace.bytes(0));
    workspace.close(workspace.block(0), layout.sizeOf(k), !distances.directed);
    if (layout.order === 1) {
      // The block is the whole matrix, and the other two phases have no tasks.
      await task.scratch.write(bundleKey(nextOf(distances), 0), workspace.bytes(0));
    } else {
      const cross = Array.from({ length: layout.order }, (_, i) => [layout.stored(k, i), layout.stored(i, k)]).flat();
      const exchange = exchangeOf(task, state, "pivot");
      // Each reader gets one piece, so this shuffle never takes a second level.
      await exchange.seal(await exchange.send(block, workspace.bytes(0), cross));
    }
    return { distances: withSeconds(distances, [{ seconds: secondsSince(started) }]) };
  },
};
export default pivot;

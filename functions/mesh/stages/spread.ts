/** One step down the tree of features: each node tells its children the fates of what they could not settle. */
import { bytesOf } from "../../../lib/arrays.ts";
import { excerpt } from "../../../lib/mesh/regions/merges.ts";
import type { FanOut } from "../../runtime/stage.ts";
import type { MeshOptions } from "../options.ts";
import { type Branch, branchesAt, loadFates, mergeChildren } from "../regions/tree.ts";
import { FAN_IN } from "../sizes.ts";
import { keys, type MeshState } from "../state.ts";

const spread: FanOut<MeshOptions, MeshState, Branch, null, { height: number; spreads: boolean }> = {
  plan: async (state) => branchesAt(state),

  async each(branch, state, task) {
    const { merges, rows } = await mergeChildren(branch, state, task);
    const fates = merges.fates(await loadFates(task.scratch, branch, state));
    for (const [child, own] of rows.entries()) {
      const key = keys.fates(state.height - 1, branch.kind, FAN_IN * branch.node + child);
      await task.scratch.write(key, bytesOf(excerpt(fates, own)));
    }
    return null;
  },

  async gather(_results, { height }, task) {
    task.release(keys.height(height));
    return { height: height - 1, spreads: height > 1 };
  },
};
export default spread;

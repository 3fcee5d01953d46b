/** One step up the tree of features: each node settles what it can of the extrema below it, and leaves the rest. */
import { GRAPH } from "../../../lib/mesh/regions/graph.ts";
import type { FanOut } from "../../runtime/stage.ts";
import type { MeshOptions } from "../options.ts";
import { type Branch, branchesAt, mergeChildren, mergeLeaf, nodesAt } from "../regions/tree.ts";
import { keys, type MeshState } from "../state.ts";

const merge: FanOut<MeshOptions, MeshState, Branch, null, { height: number; merges: boolean }> = {
  plan: async (state) => branchesAt(state),

  async each(branch, state, task) {
    const { merges } = await (state.height === 0 ? mergeLeaf(branch, task) : mergeChildren(branch, state, task));
    await task.scratch.write(keys.rest(state.height, branch.kind, branch.node), GRAPH.pack(merges.rest()));
    return null;
  },

  gather: async (_results, { height, partitions }) => ({
    height: height + 1,
    merges: nodesAt(height + 1, partitions) > 1,
  }),
};
export default merge;

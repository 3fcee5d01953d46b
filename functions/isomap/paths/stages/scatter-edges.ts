/** For a block solver, sends each edge to the bundle that holds its block. A matrix is read where it lies instead. */

import { indices } from "../../../../lib/arrays.ts";
import { addressEdges } from "../../../../lib/isomap/paths/layout.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { type Receipt, sealShuffle, shuffleRecords } from "../../../shared/shuffle.ts";
import { layoutOf } from "../blocks.ts";
import { gridOf } from "../choose.ts";
import { requireBlocksToFit } from "../first-blocks.ts";
import { loadEdges } from "../graph/parts.ts";
import { keys, type Parsed } from "../graph/state.ts";
import type { ApspOptions } from "../options.ts";

const scatter: FanOut<ApspOptions, Parsed, number, Receipt, object> = {
  async plan(state, task) {
    await requireBlocksToFit(task, gridOf(state, task));
    return indices(state.isMatrix ? 0 : state.partCount);
  },

  async each(part, state, task) {
    const edges = await loadEdges(task.scratch, part, state);
    return shuffleRecords(task, keys.shuffle, part, {
      width: 2,
      ...addressEdges(edges, layoutOf(gridOf(state, task))),
    });
  },

  async gather(receipts, state, task) {
    task.release(keys.parsed);
    await sealShuffle(task, keys.shuffle, receipts, layoutOf(gridOf(state, task)).bundles.length);
    return {};
  },
};
export default scatter;

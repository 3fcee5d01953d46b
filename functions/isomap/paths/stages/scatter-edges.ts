/** For a block solver, sends each edge to the bundle that holds its block. A matrix is read where it lies instead. */
import { indices } from "../../../../lib/arrays.ts";
import type { Edges } from "../../../../lib/isomap/graph/types.ts";
import type { Layout } from "../../../../lib/isomap/paths/layout.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { type Receipt, sealShuffle, shuffleRecords } from "../../../shared/shuffle.ts";
import type { ApspOptions } from "../../options.ts";
import { layoutOf } from "../blocks.ts";
import { gridOf } from "../choose.ts";
import { requireBlocksToFit } from "../first-blocks.ts";
import { loadEdges } from "../graph/parts.ts";
import { keys, type Parsed } from "../graph/state.ts";

const scatter: FanOut<ApspOptions, Parsed, number, Receipt, object> = {
  async plan(state, task) {
    await requireBlocksToFit(task, gridOf(state, task));
    const [{ format }] = await task.scratch.load(keys.files);
    return indices(format.kind === "matrix" ? 0 : state.partCount);
  },

  async each(part, state, task) {
    const edges = await loadEdges(task.scratch, part, state.firstId === null);
    return shuffleRecords(task, keys.shuffle, part, { width: 2, ...address(edges, layoutOf(gridOf(state, task))) });
  },

  async gather(receipts, state, task) {
    task.release(keys.parsed);
    await sealShuffle(task, keys.shuffle, receipts, layoutOf(gridOf(state, task)).bundles.length);
    return {};
  },
};
export default scatter;

/** A record is an entry's place in its bundle, and its weight. */
function address(
  { sources, targets, weights }: Edges,
  layout: Layout,
): { records: Float64Array; reducerOf: Uint32Array } {
  const {
    side,
    grid: { blockSize, directed },
  } = layout;
  const records = new Float64Array((directed ? 2 : 4) * sources.length);
  const reducerOf = new Uint32Array(records.length / 2);
  let count = 0;
  const add = (from: number, to: number, weight: number): void => {
    const block = { row: Math.floor(from / blockSize), column: Math.floor(to / blockSize) };
    if (!directed && block.row > block.column) return;
    const { bundle, slot } = layout.homeOf(block);
    records[2 * count] = (slot * side + (from % blockSize)) * side + (to % blockSize);
    // Adding 0 turns −0 into 0.
    records[2 * count + 1] = weight + 0;
    reducerOf[count++] = bundle;
  };
  for (let e = 0; e < sources.length; e++) {
    add(sources[e], targets[e], weights[e]);
    if (!directed) add(targets[e], sources[e], weights[e]);
  }
  return { records, reducerOf: reducerOf.subarray(0, count) };
}

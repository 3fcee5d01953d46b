/** Spreads a stored sparse graph over blocks. */
import type { FanOut } from "../../../runtime/stage.ts";
import { partitionsWith } from "../blocks.ts";
import { type Budget, gridOf } from "../choose.ts";
import { fillPartition, firstGeneration, requireBlocksToFit, startSolving } from "../first-blocks.ts";
import { loadGraph } from "../graph/stored.ts";
import type { SolverOptions } from "../options.ts";
import type { BlockProblem, DistanceBlocks, Solving, StoredGraph } from "../state.ts";

const blocksOf = (graph: StoredGraph, budget: Budget): DistanceBlocks =>
  firstGeneration(`${graph.key}-blocks`, gridOf(graph, budget));

const spreadGraph: FanOut<SolverOptions, BlockProblem, number, null, Solving> = {
  async plan({ graph }, task) {
    await requireBlocksToFit(task, gridOf(graph, task));
    return partitionsWith(gridOf(graph, task));
  },

  async each(partition, { graph }, task) {
    const { starts, targets, weights } = await loadGraph(task.scratch, graph);
    await fillPartition(task.scratch, blocksOf(graph, task), partition, (bundle, values, layout) => {
      const { blockSize } = layout.grid;
      for (const [slot, { row, column }] of bundle.blocks.entries()) {
        for (let i = 0, v = row * blockSize; i < layout.sizeOf(row); i++, v++) {
          for (let arc = starts[v]; arc < starts[v + 1]; arc++) {
            const j = targets[arc] - column * blockSize;
            if (j >= 0 && j < blockSize) values[(slot * layout.side + i) * layout.side + j] = weights[arc];
          }
        }
      }
    });
    return null;
  },

  combine: () => null,

  gather: async (_results, { graph, blockSolver }, task) => startSolving(blocksOf(graph, task), blockSolver),
};
export default spreadGraph;

/** Builds the first blocks, from the shuffled edges or from a matrix, and counts edges and components on the way. */
import { viewAs } from "../../../../lib/arrays.ts";
import { Forest } from "../../../../lib/isomap/graph/components.ts";
import { type MatrixRule, readWindows, type Span, type Square } from "../../../../lib/isomap/graph/matrix.ts";
import type { Block, Layout } from "../../../../lib/isomap/paths/layout.ts";
import type { Lengths } from "../../../../lib/isomap/paths/lengths.ts";
import { countEdges, lowerColumns, lowerRows } from "../../../../lib/isomap/paths/weights.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { readShuffle } from "../../../shared/shuffle.ts";
import { layoutOf, partitionsWith } from "../blocks.ts";
import { gridOf } from "../choose.ts";
import { fillPartition, firstGeneration, startSolving } from "../first-blocks.ts";
import { openSquare } from "../graph/square.ts";
import { type Census, keys, type Parsed } from "../graph/state.ts";
import type { ApspOptions } from "../options.ts";
import type { BlockSolver, Solving } from "../state.ts";

interface Counted {
  readonly edges: number;
  readonly forest: Uint32Array;
}

const BLOCKS = "blocks";

const fill: FanOut<ApspOptions, Parsed, number, Counted, Solving & Census> = {
  plan: async (state, task) => partitionsWith(gridOf(state, task)),

  async each(partition, state, task) {
    const rule = { ...task.options, zerosAreEdges: state.zerosAreEdges };
    const square = state.isMatrix ? await openSquare(task) : undefined;
    const distances = firstGeneration(BLOCKS, gridOf(state, task));
    const [layout, forest] = [layoutOf(distances), new Forest(state.vertices)];
    let edges = 0;
    await fillPartition(task.scratch, distances, partition, async ({ id, blocks }, values) => {
      if (!square) await fillFromShuffle(task, id, values);
      for (const [slot, block] of blocks.entries()) {
        const own = values.subarray(slot * layout.side ** 2);
        if (square) await fillFromMatrix(rule, square, layout, block, own);
        edges += countEdges(layout, block, own, forest);
      }
    });
    return { edges, forest: forest.pairs() };
  },

  combine,

  async gather(results, state, task) {
    task.release(keys.shuffle, keys.unpacked);
    const { edges, forest } = combine(results, state);
    const solving = startSolving(firstGeneration(BLOCKS, gridOf(state, task)), state.solver as BlockSolver);
    return { ...solving, edges, components: state.vertices - forest.length / 2 };
  },
};
export default fill;

function combine(results: readonly Counted[], { vertices }: Parsed): Counted {
  const forest = new Forest(vertices);
  for (const result of results) forest.addPairs(result.forest);
  return { edges: results.reduce((sum, { edges }) => sum + edges, 0), forest: forest.pairs() };
}

async function fillFromShuffle(task: Task<unknown>, bundle: number, values: Lengths): Promise<void> {
  for (const { bytes } of await readShuffle(task, keys.shuffle, bundle)) {
    const records = viewAs(Float64Array, bytes);
    for (let i = 0; i < records.length; i += 2) values[records[i]] = Math.min(values[records[i]], records[i + 1]);
  }
}

/** An undirected block takes the lesser of the matrix and its transpose. */
async function fillFromMatrix(
  rule: MatrixRule,
  square: Square,
  layout: Layout,
  block: Block,
  values: Lengths,
): Promise<void> {
  const { blockSize, directed } = layout.grid;
  const spanOf = (index: number): Span => ({ from: index * blockSize, to: index * blockSize + layout.sizeOf(index) });
  const lower = async (row: number, column: number, ways: readonly (typeof lowerRows)[]): Promise<void> => {
    for await (const window of readWindows(square, spanOf(row), spanOf(column), rule)) {
      for (const way of ways) way(values, layout.side, window, window.rows.from - row * blockSize);
    }
  };
  if (layout.isSymmetric(block)) return lower(block.row, block.row, [lowerRows, lowerColumns]);
  if (!directed || !square.isTransposed) await lower(block.row, block.column, [lowerRows]);
  if (!directed || square.isTransposed) await lower(block.column, block.row, [lowerColumns]);
}

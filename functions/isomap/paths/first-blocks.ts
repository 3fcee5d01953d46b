/** Generation 0, which holds the edges' weights. */

import { bytesOf } from "../../../lib/arrays.ts";
import type { Bundle, Grid, Layout } from "../../../lib/isomap/paths/layout.ts";
import { arrayOf, type Lengths } from "../../../lib/isomap/paths/lengths.ts";
import { collectGarbage } from "../../runtime/garbage.ts";
import type { Scratch, Task } from "../../runtime/stage.ts";
import { relayState } from "../../shared/shuffle.ts";
import { bundleKey, layoutOf } from "./blocks.ts";
import { BLOCKS_HELD } from "./choose.ts";
import type { BlockSolver, DistanceBlocks, Solving } from "./state.ts";

export function requireBlocksToFit(task: Task<unknown>, grid: Grid): void {
  const what = `A task with blocks of ${grid.blockSize} vertices`;
  task.requireMemory(BLOCKS_HELD * layoutOf(grid).blockBytes, what, "Lower --partition-size.");
}

export function startSolving(distances: DistanceBlocks, blockSolver: BlockSolver): Solving {
  return { ...relayState(), distances, blockSolver, isSolving: true };
}

export const firstGeneration = (key: string, grid: Grid): DistanceBlocks => ({
  ...grid,
  key,
  generation: 0,
  seconds: 0,
});

/** `fill` gets a bundle's blocks with a zero diagonal and no edges, and lowers their entries. */
export async function fillPartition(
  scratch: Scratch,
  distances: DistanceBlocks,
  partition: number,
  fill: (bundle: Bundle, blocks: readonly Lengths[], layout: Layout) => Promise<void> | void,
): Promise<void> {
  const layout = layoutOf(distances);
  const { side } = layout;
  const values = new (arrayOf(distances.precision))(layout.blocksPerBundle * side ** 2);
  for (const bundle of layout.partitions[partition]) {
    const blocks = bundle.blocks.map(({ row, column }, slot) => {
      const block = values.subarray(slot * side ** 2, (slot + 1) * side ** 2).fill(Infinity);
      for (let i = 0; row === column && i < layout.sizeOf(row); i++) block[i * side + i] = 0;
      return block;
    });
    await fill(bundle, blocks, layout);
    await scratch.write(bundleKey(distances, bundle.id), bytesOf(values.subarray(0, blocks.length * side ** 2)));
    collectGarbage();
  }
}

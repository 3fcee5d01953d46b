/** Generation 0, which holds the edges' weights. */

import { bytesOf } from "../../../lib/arrays.ts";
import { InputError } from "../../../lib/errors.ts";
import type { Bundle, Grid, Layout } from "../../../lib/isomap/paths/layout.ts";
import { arrayOf, type Lengths } from "../../../lib/isomap/paths/lengths.ts";
import { formatBytes } from "../../../lib/units.ts";
import { collectGarbage } from "../../runtime/garbage.ts";
import type { Scratch, Task } from "../../runtime/stage.ts";
import { bundleKey, layoutOf } from "./blocks.ts";
import { BLOCKS_HELD } from "./choose.ts";
import type { BlockSolver, DistanceBlocks, Solving } from "./state.ts";

export async function requireBlocksToFit(task: Task<unknown>, grid: Grid): Promise<void> {
  const { blockBytes, blockCount } = layoutOf(grid);
  task.requireMemory(
    BLOCKS_HELD * blockBytes,
    `A task with blocks of ${grid.blockSize} vertices`,
    "Lower --partition-size.",
  );
  const [needed, free] = [2 * blockCount * blockBytes, await task.freeScratchBytes()];
  if (needed <= free) return;
  throw new InputError(
    "--out",
    `two generations of blocks take ${formatBytes(needed)}, and its disk has ${formatBytes(free)} free. Use --solver dijkstra, or write to S3.`,
  );
}

export function startSolving(distances: DistanceBlocks, blockSolver: BlockSolver): Solving {
  return { distances, blockSolver, isSolving: true };
}

export const firstGeneration = (key: string, grid: Grid): DistanceBlocks => ({
  ...grid,
  key,
  generation: 0,
  seconds: 0,
});

/** `fill` gets a bundle's blocks in a row, with a zero diagonal and no edges, and lowers their entries. */
export async function fillPartition(
  scratch: Scratch,
  distances: DistanceBlocks,
  partition: number,
  fill: (bundle: Bundle, values: Lengths, layout: Layout) => Promise<void> | void,
): Promise<void> {
  const layout = layoutOf(distances);
  const { side } = layout;
  const room = new (arrayOf(distances.precision))(layout.blocksPerBundle * side ** 2);
  for (const bundle of layout.partitions[partition]) {
    collectGarbage();
    const values = room.subarray(0, bundle.blocks.length * side ** 2).fill(Infinity);
    for (const [slot, { row, column }] of bundle.blocks.entries()) {
      for (let i = 0; row === column && i < layout.sizeOf(row); i++) values[(slot * side + i) * side + i] = 0;
    }
    await fill(bundle, values, layout);
    await scratch.write(bundleKey(distances, bundle.id), bytesOf(values));
  }
}

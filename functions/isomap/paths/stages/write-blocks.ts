/** Writes a block solver's last generation as chunks. An undirected block is written a second time, transposed. */
import { viewAs } from "../../../../lib/arrays.ts";
import type { Block } from "../../../../lib/isomap/paths/layout.ts";
import { arrayOf, type Lengths } from "../../../../lib/isomap/paths/lengths.ts";
import { Workspace } from "../../../../lib/isomap/paths/min-plus.ts";
import { latticeOf, mergeTallies, type Tally, tallyChunk } from "../../../../lib/isomap/paths/tally.ts";
import { collectGarbage } from "../../../runtime/garbage.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { bundleKey, LEFT, layoutOf, narrow, partitionsWith, RIGHT } from "../blocks.ts";
import { TALLY, type Written, writeChunk } from "../output.ts";
import type { Solving } from "../state.ts";

const writeBlocks: FanOut<unknown, Solving, number, Tally, Written> = {
  writesOutput: true,

  plan: async ({ distances }) => partitionsWith(distances),

  async each(partition, { distances }, { scratch, out }) {
    const { vertices, blockSize, directed, precision } = distances;
    const [layout, lattice] = [layoutOf(distances), latticeOf(vertices, vertices)];
    const { side, blockBytes } = layout;
    let workspace: Workspace | undefined;
    const tallies: Tally[] = [];
    const write = ({ row, column }: Block, values: Lengths): Promise<void> => {
      const place = {
        top: row * blockSize,
        left: column * blockSize,
        rows: layout.sizeOf(row),
        columns: layout.sizeOf(column),
      };
      tallies.push(tallyChunk({ ...place, stride: side, values }, lattice));
      return writeChunk(out, row, column, narrow(values, side, blockSize, blockSize));
    };
    let room: Uint8Array | undefined;
    for (const { id, blocks } of layout.partitions[partition]) {
      collectGarbage();
      const bundle = await scratch.read(bundleKey(distances, id), 0, undefined, room);
      room ??= bundle;
      for (const [slot, { row, column }] of blocks.entries()) {
        const bytes = bundle.subarray(slot * blockBytes, (slot + 1) * blockBytes);
        if (!directed && row !== column) {
          workspace ??= new Workspace(side, precision, 2);
          workspace.transpose(workspace.block(RIGHT), workspace.load(LEFT, bytes), side, side);
          await write({ row: column, column: row }, workspace.values(RIGHT));
        }
        await write({ row, column }, viewAs(arrayOf(precision), bytes));
      }
    }
    return mergeTallies(tallies);
  },

  combine: mergeTallies,

  async gather(tallies, { distances }, task) {
    const { key, vertices, blockSize, generation, seconds } = distances;
    await task.scratch.save(TALLY, mergeTallies(tallies));
    task.release(key);
    const blockFigures = {
      iterations: generation,
      blocksPerTask: layoutOf(distances).blocksPerTask(),
      gopsPerCore: vertices ** 3 / seconds / 1e9,
    };
    return { chunkShape: [blockSize, blockSize], blockFigures };
  },
};
export default writeBlocks;

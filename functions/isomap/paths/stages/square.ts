/** A round of `squaring`: the matrix times itself, which doubles the edges that its paths may have. */
import type { Lengths } from "../../../../lib/isomap/paths/lengths.ts";
import { collectGarbage } from "../../../runtime/garbage.ts";
import type { FanOut, Scratch } from "../../../runtime/stage.ts";
import {
  type BlockReader,
  bundleKey,
  CACHE_BYTES,
  endTurn,
  layoutOf,
  OWN,
  partitionsWith,
  readBlock,
  updatePartition,
  withSeconds,
} from "../blocks.ts";
import { mostTurns } from "../choose.ts";
import { relaxThrough } from "../product.ts";
import type { DistanceBlocks, Solving } from "../state.ts";

interface Squared {
  readonly seconds: number;
  readonly changed: boolean;
}

const square: FanOut<unknown, Solving, number, Squared, Pick<Solving, "distances" | "isSolving">> = {
  plan: async ({ distances }) => partitionsWith(distances),

  async each(partition, { distances }, { scratch }) {
    const [layout, read] = [layoutOf(distances), blockReader(scratch, distances)];
    let changed = false;
    const seconds = await updatePartition(scratch, distances, partition, async ({ blocks }, workspace) => {
      for (const [i, block] of blocks.entries()) {
        const before = changed ? undefined : workspace.values(OWN + i).slice();
        for (let k = 0; k < layout.order; k++) {
          await relaxThrough({ layout, workspace, read }, OWN + i, block, k);
          if (layout.blockBytes > CACHE_BYTES) collectGarbage();
        }
        if (before) changed = hasFallen(before, workspace.values(OWN + i));
      }
    });
    return { seconds, changed };
  },

  async gather(results, { distances }, task) {
    const turns = results.some(({ changed }) => changed) ? mostTurns("squaring", distances) : 0;
    return endTurn(task, withSeconds(distances, results), turns);
  },
};
export default square;

/** Summing a path in another order can lower its length by a few last bits, which is no reason for another round. */
function hasFallen(before: Lengths, after: Lengths): boolean {
  const kept = 1 - (before instanceof Float32Array ? 2 ** -21 : 2 ** -50);
  for (let i = 0; i < before.length; i++) if (after[i] < kept * before[i]) return true;
  return false;
}

/** A small matrix is read once, by bundles. */
function blockReader(scratch: Scratch, distances: DistanceBlocks): BlockReader {
  const layout = layoutOf(distances);
  if (layout.blockCount * layout.blockBytes > CACHE_BYTES)
    return (block, into) => readBlock(scratch, distances, block, into);
  const bundles: Uint8Array[] = [];
  return async (block) => {
    const { bundle, slot } = layout.homeOf(block);
    bundles[bundle] ??= await scratch.read(bundleKey(distances, bundle));
    return bundles[bundle].subarray(slot * layout.blockBytes, (slot + 1) * layout.blockBytes);
  };
}

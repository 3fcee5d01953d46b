/** A round of `squaring`: the matrix times itself, which doubles the edges that its paths may have. */
import type { Block } from "../../../lib/isomap/paths/layout.ts";
import { collectGarbage } from "../../runtime/garbage.ts";
import type { FanOut, Scratch } from "../../runtime/stage.ts";
import {
  bundleKey,
  CACHE_BYTES,
  endTurn,
  layoutOf,
  OWN,
  partitionsWith,
  readBlock,
  updatePartition,
  withSeconds,
} from "./blocks.ts";
import { mostTurns } from "./choose.ts";
import { relaxThrough } from "./product.ts";
import type { DistanceBlocks, Solving } from "./state.ts";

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
      const before = workspace.bytes(OWN, blocks.length).slice();
      for (const [i, block] of blocks.entries()) {
        for (let k = 0; k < layout.order; k++) {
          await relaxThrough({ layout, workspace, read }, OWN + i, block, k);
          if (layout.blockBytes > CACHE_BYTES) collectGarbage();
        }
      }
      changed ||= Buffer.compare(before, workspace.bytes(OWN, blocks.length)) !== 0;
    });
    return { seconds, changed };
  },

  async gather(results, { distances }, task) {
    const turns = results.some(({ changed }) => changed) ? mostTurns("squaring", distances) : 0;
    return endTurn(task, withSeconds(distances, results), turns);
  },
};
export default square;

/** A small matrix is read once, by bundles. */
function blockReader(scratch: Scratch, distances: DistanceBlocks): (block: Block) => Promise<Uint8Array> {
  const layout = layoutOf(distances);
  if (layout.blockCount * layout.blockBytes > CACHE_BYTES) return (block) => readBlock(scratch, distances, block);
  const bundles: Uint8Array[] = [];
  return async (block) => {
    const { bundle, slot } = layout.homeOf(block);
    bundles[bundle] ??= await scratch.read(bundleKey(distances, bundle));
    return bundles[bundle].subarray(slot * layout.blockBytes, (slot + 1) * layout.blockBytes);
  };
}

/** How the blocks of a pivot row and column reach the tasks that need them. It is all that sets the two blocked solvers apart. */
import { ranges } from "../../../lib/arrays.ts";
import type { Block } from "../../../lib/isomap/paths/layout.ts";
import type { Task } from "../../runtime/stage.ts";
import { type Receipt, readShuffle, sealBroadcast, sealShuffle, writeShuffle } from "../../shared/shuffle.ts";
import { type BlockReader, CACHE_BYTES, generationKey, layoutOf } from "./blocks.ts";
import type { DistanceBlocks, Solving } from "./state.ts";

export interface Exchange {
  /** `readers` are the blocks whose update needs this one. */
  send(block: Block, bytes: Uint8Array, readers: readonly Block[]): Promise<Receipt[]>;
  /** Called once, after all have sent. */
  seal(receipts: readonly Receipt[]): Promise<unknown>;
  /** What was sent for the blocks of one bundle. */
  open(bundle: number): Promise<BlockReader>;
}

/** The copies of a block are written in objects of about this size, each a mapper of its own. */
export const COPIES_BYTES = 2 ** 28;

export function exchangeOf(
  task: Task<unknown>,
  { blockSolver, distances }: Solving,
  phase: "pivot" | "cross",
): Exchange {
  const name = `${generationKey(distances)}/${phase}`;
  if (blockSolver !== "blocked-im") return pull(task, distances, name);
  return push(task, distances, name, phase === "pivot" ? sealBroadcast : sealShuffle);
}

/** Numbers the blocks of the pivot row, and then those of its column. */
function numberOf(distances: DistanceBlocks, { row, column }: Block): number {
  return row === distances.generation ? column : layoutOf(distances).order + row;
}

/** `blocked-cb`: a block is written once, and whoever needs it reads it by its key. */
function pull({ scratch }: Task<unknown>, distances: DistanceBlocks, name: string): Exchange {
  const { order, blockBytes } = layoutOf(distances);
  const keyOf = (block: Block): string => `${name}/${numberOf(distances, block)}`;
  const kept = new Map<string, Promise<Uint8Array>>();
  const read: BlockReader = (block, into) => {
    if (2 * order * blockBytes > CACHE_BYTES) return scratch.read(keyOf(block), 0, undefined, into);
    const bytes = kept.get(keyOf(block)) ?? scratch.read(keyOf(block));
    kept.set(keyOf(block), bytes);
    return bytes;
  };
  return {
    send: (block, bytes) => scratch.write(keyOf(block), bytes).then(() => []),
    seal: async () => undefined,
    open: async () => read,
  };
}

/** `blocked-im`: a copy is shuffled to each bundle that needs it, and a task reads only what was sent to it. */
function push(
  task: Task<unknown>,
  distances: DistanceBlocks,
  name: string,
  seal: typeof sealShuffle | typeof sealBroadcast,
): Exchange {
  const layout = layoutOf(distances);
  const mappersPerBlock = 2 * layout.order;
  return {
    async send(block, bytes, readers) {
      const bundles = [...new Set(readers.map((reader) => layout.homeOf(reader).bundle))];
      const receipts: Receipt[] = [];
      for (const { from, to } of ranges(bundles.length, Math.ceil(COPIES_BYTES / bytes.length))) {
        const copies = bundles.slice(from, to).map((bundle) => [bundle, bytes] as const);
        receipts.push(await writeShuffle(task, name, numberOf(distances, block) * mappersPerBlock + from, copies));
      }
      return receipts;
    },
    seal: (receipts) => seal(task, name, receipts, layout.bundles.length),
    async open(bundle) {
      const pieces = await readShuffle(task, name, bundle);
      const byNumber = new Map(pieces.map(({ mapper, bytes }) => [Math.floor(mapper / mappersPerBlock), bytes]));
      return async (block) => byNumber.get(numberOf(distances, block)) as Uint8Array;
    },
  };
}

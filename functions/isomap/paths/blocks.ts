/** Generations of blocks in scratch. A turn of a solver reads one, writes the next, and releases the first. */
import { viewAs } from "../../../lib/arrays.ts";
import { type Block, type Bundle, type Grid, Layout } from "../../../lib/isomap/paths/layout.ts";
import { arrayOf, type Lengths } from "../../../lib/isomap/paths/lengths.ts";
import { type Matrix, Workspace } from "../../../lib/isomap/paths/min-plus.ts";
import { collectGarbage } from "../../runtime/garbage.ts";
import type { Coordinator, Scratch } from "../../runtime/stage.ts";
import type { DistanceBlocks, Solving } from "./state.ts";

/** A task keeps what it has read of others' blocks, if all that it may read is this small. */
export const CACHE_BYTES = 2 ** 26;

/** All that belongs to one generation lies under this key. */
export const generationKey = ({ key, generation }: DistanceBlocks): string => `${key}/${generation}`;
export const bundleKey = (distances: DistanceBlocks, bundle: number): string => `${generationKey(distances)}/${bundle}`;
export const nextOf = (distances: DistanceBlocks): DistanceBlocks => ({
  ...distances,
  generation: distances.generation + 1,
});

let last: { name: string; layout: Layout } | undefined;

/** Dealing costs a step for each block, so a warm worker keeps the last layout. */
export function layoutOf({ vertices, blockSize, directed, precision, partitioner }: Grid): Layout {
  const grid = { vertices, blockSize, directed, precision, partitioner };
  const name = JSON.stringify(grid);
  if (last?.name !== name) last = { name, layout: new Layout(grid) };
  return last.layout;
}

/** The items of a fan-out: the tasks that have a wanted block. */
export function partitionsWith(grid: Grid, isWanted: (block: Block) => boolean = () => true): number[] {
  return layoutOf(grid).partitions.flatMap((bundles, id) =>
    bundles.some(({ blocks }) => blocks.some(isWanted)) ? id : [],
  );
}

/** The slots of a task's workspace: two operands, and then the blocks of one bundle. */
export const [LEFT, RIGHT, OWN] = [0, 1, 2];

export function workspaceFor({ side, grid, blocksPerBundle }: Layout): Workspace {
  return new Workspace(side, grid.precision, OWN + blocksPerBundle);
}

/** Gives a block as it is stored. It may put it in `into`. */
export type BlockReader = (block: Block, into: Uint8Array) => Promise<Uint8Array>;

export async function loadInto(workspace: Workspace, slot: number, read: BlockReader, block: Block): Promise<Matrix> {
  return workspace.load(slot, await read(block, workspace.bytes(slot)));
}

export function readBlock(
  scratch: Scratch,
  distances: DistanceBlocks,
  block: Block,
  into?: Uint8Array,
): Promise<Uint8Array> {
  const layout = layoutOf(distances);
  const { bundle, slot } = layout.homeOf(block);
  return scratch.read(bundleKey(distances, bundle), slot * layout.blockBytes, (slot + 1) * layout.blockBytes, into);
}

/** A block of the result without its padding, row by row. */
export async function loadBlock(
  scratch: Scratch,
  distances: DistanceBlocks,
  row: number,
  column: number,
): Promise<{ rows: number; columns: number; values: Lengths }> {
  const layout = layoutOf(distances);
  const [rows, columns] = [layout.sizeOf(row), layout.sizeOf(column)];
  const padded = viewAs(arrayOf(distances.precision), await readBlock(scratch, distances, { row, column }));
  return { rows, columns, values: narrow(padded, layout.side, rows, columns) };
}

/** Moves the top left corner of a block together, in place. */
export function narrow(block: Lengths, side: number, rows: number, columns: number): Lengths {
  for (let row = 1; row < rows; row++) block.copyWithin(row * columns, row * side, row * side + columns);
  return block.subarray(0, rows * columns);
}

/** Writes a partition's next generation. `update` gets each bundle loaded from slot `OWN` on. Returns the seconds. */
export async function updatePartition(
  scratch: Scratch,
  distances: DistanceBlocks,
  partition: number,
  update: (bundle: Bundle, workspace: Workspace) => Promise<void>,
): Promise<number> {
  const started = performance.now();
  const layout = layoutOf(distances);
  const workspace = workspaceFor(layout);
  for (const bundle of layout.partitions[partition]) {
    collectGarbage();
    await scratch.read(bundleKey(distances, bundle.id), 0, undefined, workspace.bytes(OWN, bundle.blocks.length));
    await update(bundle, workspace);
    await scratch.write(bundleKey(nextOf(distances), bundle.id), workspace.bytes(OWN, bundle.blocks.length));
  }
  return secondsSince(started);
}

export const secondsSince = (started: number): number => (performance.now() - started) / 1000;

export function withSeconds(distances: DistanceBlocks, results: readonly { seconds: number }[]): DistanceBlocks {
  return { ...distances, seconds: results.reduce((sum, { seconds }) => sum + seconds, distances.seconds) };
}

/** Ends a turn. There is another unless it was the last of `turns`. */
export function endTurn(
  task: Coordinator<unknown>,
  distances: DistanceBlocks,
  turns: number,
): Pick<Solving, "distances" | "isSolving"> {
  task.release(generationKey(distances));
  return { distances: nextOf(distances), isSolving: distances.generation + 1 < turns };
}

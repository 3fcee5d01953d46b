/** How the matrix is cut into blocks, and the blocks are dealt to tasks. */

import { ranges } from "../../arrays.ts";
import { mix } from "../../random.ts";
import type { Edges } from "../graph/types.ts";
import { bytesPer, type Precision, TILE } from "./lengths.ts";

export interface Grid {
  readonly vertices: number;
  readonly blockSize: number;
  /** If not, only the blocks with row ≤ column exist. */
  readonly directed: boolean;
  readonly precision: Precision;
  readonly partitioner: "multi-diagonal" | "hash";
}

export interface Block {
  readonly row: number;
  readonly column: number;
}

/** Blocks of one partition that are stored in a row as one object, so that small blocks do not each cost a request. */
export interface Bundle {
  readonly id: number;
  readonly blocks: readonly Block[];
}

export const MOST_BLOCKS_A_SIDE = 512;
const BUNDLE_BYTES = 2 ** 24;
/** A task gets blocks for this many updates a turn, but a few tasks are kept so that workers have one each. */
const TASK_UPDATES = 2 ** 28;
const FEWEST_TASKS = 4;

export class Layout {
  /** Blocks along a side of the matrix: the thesis's q. */
  readonly order: number;
  /** Entries along a side of a stored block. Those past its vertices are infinite. */
  readonly side: number;
  readonly blockBytes: number;
  readonly blockCount: number;
  readonly blocksPerBundle: number;
  /** Each task's bundles. With `hash` a task may have none. */
  readonly partitions: readonly (readonly Bundle[])[];
  readonly bundles: readonly Bundle[];
  /** For each block, its bundle times `blocksPerBundle`, plus its place there. */
  private readonly homes: Float64Array;

  constructor(readonly grid: Grid) {
    const order = Math.ceil(grid.vertices / grid.blockSize);
    const side = TILE * Math.ceil(grid.blockSize / TILE);
    this.order = order;
    // Rows a multiple of 256 entries apart would all fall into the same few sets of the cache.
    this.side = side % 256 === 0 ? side + TILE : side;
    this.blockBytes = this.side ** 2 * bytesPer(grid.precision);
    this.blockCount = grid.directed ? order * order : (order * (order + 1)) / 2;
    const perTask = Math.max(2, TASK_UPDATES / side ** 3);
    const tasks = Math.min(this.blockCount, Math.max(FEWEST_TASKS, Math.ceil(this.blockCount / perTask)));
    const dealt = this.deal(tasks);
    const most = dealt.reduce((longest, blocks) => Math.max(longest, blocks.length), 0);
    this.blocksPerBundle = Math.max(1, Math.min(most, Math.floor(BUNDLE_BYTES / this.blockBytes)));
    let id = 0;
    this.partitions = dealt.map((blocks) =>
      ranges(blocks.length, this.blocksPerBundle).map(({ from, to }) => ({ id: id++, blocks: blocks.slice(from, to) })),
    );
    this.bundles = this.partitions.flat();
    this.homes = new Float64Array(order * order);
    for (const { id, blocks } of this.bundles) {
      for (const [slot, { row, column }] of blocks.entries())
        this.homes[row * order + column] = id * this.blocksPerBundle + slot;
    }
  }

  /** Vertices in a row or column of blocks. */
  sizeOf(index: number): number {
    return Math.min(this.grid.blockSize, this.grid.vertices - index * this.grid.blockSize);
  }

  /** The block that holds these lengths, or their transpose. */
  stored(row: number, column: number): Block {
    return this.grid.directed || row <= column ? { row, column } : { row: column, column: row };
  }

  isSymmetric({ row, column }: Block): boolean {
    return row === column && !this.grid.directed;
  }

  homeOf({ row, column }: Block): { bundle: number; slot: number } {
    const home = this.homes[row * this.order + column];
    return { bundle: Math.floor(home / this.blocksPerBundle), slot: home % this.blocksPerBundle };
  }

  blocksPerTask(): { min: number; max: number } {
    const counts = this.partitions.map((bundles) => bundles.reduce((sum, { blocks }) => sum + blocks.length, 0));
    return { min: counts.reduce((a, b) => Math.min(a, b)), max: counts.reduce((a, b) => Math.max(a, b)) };
  }

  /** `multi-diagonal` numbers the blocks diagonal by diagonal, and deals them in turn. */
  private deal(tasks: number): Block[][] {
    const { order, grid } = this;
    const dealt = Array.from({ length: tasks }, (): Block[] => []);
    const taskOf = grid.partitioner === "hash" ? hashOf : (_block: Block, number: number) => number;
    for (let diagonal = 0, number = 0; diagonal < order; diagonal++) {
      // In a directed graph a diagonal wraps round, and goes on below the main one.
      for (let row = 0; row < (grid.directed ? order : order - diagonal); row++) {
        const block = { row, column: (row + diagonal) % order };
        dealt[taskOf(block, number++) % tasks].push(block);
      }
    }
    return dealt;
  }
}

function hashOf({ row, column }: Block): number {
  return mix(mix(row + 1) + column);
}

/** Sends each edge to the bundle of its block. A record is an entry's place in its bundle, and its weight. */
export function addressEdges(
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

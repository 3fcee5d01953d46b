/** How a search is cut into tasks. Its stages and `sheaf plan` all go by this, so they cannot disagree. */
import { suitsTree } from "../../../lib/isomap/knn/method.ts";
import type { BlockOptions } from "../points/options.ts";
import { blockSizeOf } from "../points/sizes.ts";
import type { Search } from "./state.ts";

export interface SearchSize {
  readonly base: number;
  /** Left out if the base is searched for its own points. */
  readonly queries?: number;
  readonly dimensions: number;
  readonly k: number;
}

export interface Layout {
  /**
   * `whole`: the base is one block, and each task finishes a block of lists.
   * `cells`: points are sent to cells of space, and each task finishes a cell's lists.
   * `pairs`: each task scans a pair of blocks.
   */
  readonly kind: "whole" | "cells" | "pairs";
  /** Points in a block of the base. */
  readonly side: number;
  /** The lists, and how many are in a block. */
  readonly count: number;
  readonly blockSize: number;
  readonly cells: number;
}

/** Runs of points that are read to choose the cuts between cells. */
export const SAMPLE_RUNS_PER_CELL = 8;
const TREE_SIDE = 2 ** 18;
const SCAN_SIDE = 2 ** 14;
const BLOCK_VALUES = 13e6;
const BLOCK_ENTRIES = 2 ** 22;

export function sizeOfSearch({ base, queries, k }: Search): SearchSize {
  return { base: base.to, queries: queries && queries.to - queries.from, dimensions: base.set.dimensions, k };
}

export function layOut({ base, queries, dimensions, k }: SearchSize, options: BlockOptions): Layout {
  const isTree = suitsTree(base, dimensions);
  const fitting = Math.ceil(Math.min(isTree ? TREE_SIDE : SCAN_SIDE, BLOCK_VALUES / dimensions, BLOCK_ENTRIES / k));
  const evenSide = (points: number): number => {
    const most = blockSizeOf(points, fitting, options);
    return Math.ceil(points / Math.ceil(points / most)) || 1;
  };
  const count = queries ?? base;
  const [side, blockSize] = [evenSide(base), evenSide(count)];
  const kind = side >= base ? "whole" : isTree ? "cells" : "pairs";
  const cells = kind === "cells" ? Math.ceil(base / side) + Math.ceil((queries ?? 0) / Math.max(side, blockSize)) : 0;
  return { kind, side, count, blockSize, cells };
}

/** Every two of `blocks` blocks once, and each with itself. */
export function upperPairs(blocks: number): [number, number][] {
  return Array.from({ length: blocks }, (_, i) =>
    Array.from({ length: blocks - i }, (_, gap): [number, number] => [i, i + gap]),
  ).flat();
}

/** What a task of `search` holds at most: its points twice, their codes or trees, and its lists in three forms. */
export function searchBytes({ queries, dimensions, k }: SearchSize, { kind, side, blockSize }: Layout): number {
  const points = kind === "whole" && queries === undefined ? side : side + blockSize;
  const lists = kind === "pairs" && queries === undefined ? points : blockSize;
  return points * (20 * dimensions + 64) + lists * (48 * k + 96);
}

/** Putting a graph's weights into blocks, which are `side` entries wide. */
import type { Forest } from "../graph/components.ts";
import type { Window } from "../graph/matrix.ts";
import type { Block, Layout } from "./layout.ts";
import type { Lengths } from "./lengths.ts";

/** Rows of a window that are turned together, so that each line of the block's cache is written whole. */
const TURNED_ROWS = 16;

/** Lowers a block to the window's weights, from the block's row `top` down, or if `isTurned` from that column on. */
export function lowerBlock(block: Lengths, side: number, window: Window, top: number, isTurned: boolean): void {
  const { stride, weights } = window;
  const [rows, columns] = [window.rows.to - window.rows.from, window.columns.to - window.columns.from];
  const [down, across, band] = isTurned ? [1, side, TURNED_ROWS] : [side, 1, 4];
  for (let first = 0; first < rows; first += band) {
    const last = Math.min(rows, first + band);
    for (let j = 0; j < columns; j++) {
      for (let i = first, to = (top + first) * down + j * across; i < last; i++, to += down) {
        // Adding 0 turns −0 into 0.
        if (weights[i * stride + j] < block[to]) block[to] = weights[i * stride + j] + 0;
      }
    }
  }
}

/** Counts a block's edges, and adds them to the forest. */
export function countEdges(layout: Layout, block: Block, weights: Lengths, forest: Forest): number {
  const { side, grid } = layout;
  const [rows, columns] = [layout.sizeOf(block.row), layout.sizeOf(block.column)];
  const [top, left] = [block.row * grid.blockSize, block.column * grid.blockSize];
  let edges = 0;
  for (let i = 0; i < rows; i++) {
    for (let j = layout.isSymmetric(block) ? i : 0; j < columns; j++) {
      if (weights[i * side + j] === Infinity) continue;
      edges++;
      forest.add(top + i, left + j);
    }
  }
  return block.row === block.column ? edges - rows : edges;
}

/** Putting a graph's weights into blocks, which are `side` entries wide. */
import type { Forest } from "../graph/components.ts";
import type { Window } from "../graph/matrix.ts";
import type { Block, Layout } from "./layout.ts";
import type { Lengths } from "./lengths.ts";

/** Rows of a window that are turned together, so that a visit to a row of the block, a page apart from the last, pays. */
const TURNED_ROWS = 64;

/** Lowers a block's rows, from `top` down, to a window's weights. Adding 0 turns −0 into 0. */
export function lowerRows(block: Lengths, side: number, { rows, columns, stride, weights }: Window, top: number): void {
  for (let i = 0; i < rows.to - rows.from; i++) {
    for (
      let from = i * stride, end = from + columns.to - columns.from, to = (top + i) * side;
      from < end;
      from++, to++
    ) {
      if (weights[from] < block[to]) block[to] = weights[from] + 0;
    }
  }
}

/** The same with the window transposed, from the block's column `left` on. */
export function lowerColumns(
  block: Lengths,
  side: number,
  { rows, columns, stride, weights }: Window,
  left: number,
): void {
  for (let first = 0; first < rows.to - rows.from; first += TURNED_ROWS) {
    const band = Math.min(TURNED_ROWS, rows.to - rows.from - first);
    for (let j = 0; j < columns.to - columns.from; j++) {
      for (
        let to = j * side + left + first, end = to + band, from = first * stride + j;
        to < end;
        to++, from += stride
      ) {
        if (weights[from] < block[to]) block[to] = weights[from] + 0;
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
    const isConnected = forest.components() === 1;
    for (let j = layout.isSymmetric(block) ? i : 0; j < columns; j++) {
      if (weights[i * side + j] === Infinity) continue;
      edges++;
      if (!isConnected) forest.add(top + i, left + j);
    }
  }
  return block.row === block.column ? edges - rows : edges;
}

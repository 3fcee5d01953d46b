/** A grid of heights is read and cached in pages. */
import type { Window } from "../../formats/tiff/window.ts";

export interface HeightGrid {
  readonly width: number;
  readonly height: number;
  /** The unit of reading and caching: a few whole blocks, which usually lie side by side in the file. */
  readonly pageWidth: number;
  readonly pageHeight: number;
  read(window: Window): Promise<Float32Array>;
}

const PAGE_WIDTH = 512;
export const PAGE_PIXELS = 2 ** 17;
/** Blocks are joined into a page only up to this size, which tall and narrow ones would pass. */
const MAX_JOINED_PIXELS = 2 ** 22;

export function paged(
  file: Record<"width" | "height" | "blockWidth" | "blockHeight", number>,
): Omit<HeightGrid, "read"> {
  const fitting = Math.ceil(MAX_JOINED_PIXELS / file.blockWidth / file.blockHeight);
  const pageWidth = file.blockWidth * Math.min(Math.ceil(PAGE_WIDTH / file.blockWidth), fitting);
  const pageHeight = file.blockHeight * Math.ceil(PAGE_PIXELS / pageWidth / file.blockHeight);
  return { width: file.width, height: file.height, pageWidth, pageHeight };
}

export function pageWindow(grid: HeightGrid, column: number, row: number): Window {
  const [left, top] = [column * grid.pageWidth, row * grid.pageHeight];
  return {
    left,
    top,
    width: Math.min(grid.pageWidth, grid.width - left),
    height: Math.min(grid.pageHeight, grid.height - top),
  };
}

/** The pages that a window of the grid meets, in rows. */
export function* pagesIn(grid: HeightGrid, { left, top, width, height }: Window): Generator<Window> {
  for (let row = Math.floor(top / grid.pageHeight); row * grid.pageHeight < top + height; row++) {
    for (let column = Math.floor(left / grid.pageWidth); column * grid.pageWidth < left + width; column++) {
      yield pageWindow(grid, column, row);
    }
  }
}

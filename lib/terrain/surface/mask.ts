/** Where in a raster the valid pixels lie, so that tiles without any are not refined. */
import type { Window } from "../../formats/tiff/window.ts";
import type { HeightFile } from "./heights.ts";
import { pagesIn, pageWindow } from "./pages.ts";
import type { Mask, Raster } from "./types.ts";

/** What one task decodes in about two minutes. Of a larger file, only the blocks that it does not store count as empty. */
const MOST_READ_PIXELS = 4e9;

/**
 * `mask` is absent if the raster seems full. Empty parts nearly always reach a corner or the centre, so a file whose
 * pages there are wholly valid is read no further. At worst, some empty tiles are then refined.
 */
export async function findValidPixels(file: HeightFile): Promise<{ hasData: boolean; mask?: Mask }> {
  const { width, height } = file;
  const pixels = width * height;
  const right = Math.ceil(width / file.pageWidth) - 1;
  const bottom = Math.ceil(height / file.pageHeight) - 1;
  const probes = [
    [0, 0],
    [right, 0],
    [0, bottom],
    [right, bottom],
    [right >> 1, bottom >> 1],
  ];
  let isFull = true;
  for (const [column, row] of new Map(probes.map((probe) => [String(probe), probe])).values()) {
    const page = pageWindow(file, column, row);
    isFull &&= !file.isBlank(page) && !(await file.read(page)).includes(Number.NaN);
  }
  if (isFull) return { hasData: true };

  // About 8 KB, and up to 512 KB where that would take cells of more than 64 pixels.
  const cellPixels = Math.ceil(Math.max(4, Math.min(64, Math.sqrt(pixels / 2 ** 16)), Math.sqrt(pixels / 2 ** 22)));
  const columns = Math.ceil(width / cellPixels);
  const mask = { cellPixels, bits: new Uint8Array(Math.ceil((columns * Math.ceil(height / cellPixels)) / 8)) };
  for (const page of pagesIn(file, { left: 0, top: 0, width, height })) {
    if (!file.isBlank(page))
      markPage(mask, columns, page, pixels > MOST_READ_PIXELS ? undefined : await file.read(page));
  }
  return { hasData: mask.bits.some((byte) => byte !== 0), mask };
}

/** Without `heights`, all of the page counts as valid. */
function markPage({ cellPixels, bits }: Mask, columns: number, page: Window, heights: Float32Array | undefined): void {
  const right = page.left + page.width;
  for (let row = 0; row < page.height; row++) {
    const firstCell = Math.floor((page.top + row) / cellPixels) * columns;
    const start = row * page.width - page.left;
    for (let column = page.left; column < right; column++) {
      if (heights && Number.isNaN(heights[start + column])) continue;
      const across = Math.floor(column / cellPixels);
      bits[(firstCell + across) >> 3] |= 1 << ((firstCell + across) & 7);
      column = (across + 1) * cellPixels - 1;
    }
  }
}

/** Whether a valid pixel may lie between these pixel coordinates. */
export function mayBeValid(
  { mask, width, height }: Pick<Raster, "mask" | "width" | "height">,
  [left, right]: readonly number[],
  [top, bottom]: readonly number[],
): boolean {
  if (right <= 0 || left >= width || bottom <= 0 || top >= height) return false;
  if (!mask || Number.isNaN(left + right + top + bottom)) return true;
  const { cellPixels, bits } = mask;
  const columns = Math.ceil(width / cellPixels);
  const cellAt = (pixel: number, size: number): number =>
    Math.floor(Math.max(0, Math.min(size - 1, pixel)) / cellPixels);
  const first = cellAt(left, width);
  const last = cellAt(right, width);
  for (let row = cellAt(top, height); row <= cellAt(bottom, height); row++) {
    for (let cell = row * columns + first; cell <= row * columns + last; cell++) {
      if (bits[cell >> 3] & (1 << (cell & 7))) return true;
    }
  }
  return false;
}

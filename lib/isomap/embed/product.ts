import { LANES } from "../paths/types.ts";
import { address, ROW_BYTES, TILE_ROWS, TILE_SIZE, type Workspace, workspace } from "./kernel.ts";
import { rowsOf, type Strip } from "./strips.ts";

/**
 * G∘² times a block of vectors, summed over masked strips. A strip is squared a tile at a time and used twice,
 * as itself and as its mirror image, so B is never stored and half of G is never read.
 */
export class SquaredProduct {
  private readonly space: Workspace<"tile" | "vectors" | "sums">;

  /** `vectors` is row-major, and `width` a multiple of 4. It holds the rows from `first` on, as the result does. */
  constructor(
    vectors: Float64Array,
    private readonly width: number,
    private readonly first = 0,
  ) {
    // The lanes of the last strip may lie past the last row.
    const length = vectors.length + LANES * width;
    this.space = workspace({ tile: TILE_SIZE, vectors: length, sums: length });
    this.space.vectors.set(vectors);
  }

  add(strip: Strip): void {
    const { width } = this;
    const { kernel, tile, vectors, sums } = this.space;
    const across = (strip.source - this.first) * width;
    for (let row = 0, count = rowsOf(strip); row < count; row += TILE_ROWS) {
      const rows = Math.min(TILE_ROWS, count - row);
      const down = (strip.vertex + row - this.first) * width;
      tile.set(strip.values.subarray(row * LANES, (row + rows) * LANES));
      kernel.square(address(tile), rows);
      kernel.multiplyAdd(
        address(sums, down),
        address(tile),
        address(vectors, across),
        rows,
        LANES,
        width,
        ROW_BYTES,
        8,
      );
      kernel.multiplyAdd(
        address(sums, across),
        address(tile),
        address(vectors, down),
        LANES,
        rows,
        width,
        8,
        ROW_BYTES,
      );
    }
  }

  result(): Float64Array {
    return this.space.sums.subarray(0, -LANES * this.width);
  }
}

/** The WebAssembly kernels of `assembly/strips.wasm.ts`, and arrays in their memory. */
import code from "../../../generated/isomap/strips.wasm.ts";
import { instantiate } from "../../wasm.ts";
import { LANES } from "../paths/types.ts";

export interface Kernel {
  reserve(bytes: number): number;
  square(tile: number, rows: number): void;
  multiplyAdd(
    c: number,
    a: number,
    b: number,
    rows: number,
    inner: number,
    width: number,
    rowStep: number,
    innerStep: number,
  ): void;
  sumLengths(sums: number, tile: number, rows: number): void;
  compareAxis(sums: number, tile: number, squares: number, rows: number, ofRows: number, ofLanes: number): void;
  reach(tile: number, rows: number, panel: number, vertices: number, lengths: number, k: number): void;
  distances(tile: number, rows: number, points: number, lanes: number, dimensions: number): void;
}

/** A tile of this many rows is 16 kB, and stays in the first cache. */
export const TILE_ROWS = 128;
export const TILE_SIZE = TILE_ROWS * LANES;
export const ROW_BYTES = 8 * LANES;

export type Workspace<Name extends string> = { readonly kernel: Kernel } & Readonly<Record<Name, Float64Array>>;

/** A fresh instance, with a zeroed array of each length. */
export function workspace<Name extends string>(lengths: Readonly<Record<Name, number>>): Workspace<Name> {
  const kernel = instantiate<Kernel>(code);
  const entries = Object.entries<number>(lengths);
  const bytesFor = (length: number): number => 64 * Math.ceil(length / 8);
  let next = kernel.reserve(entries.reduce((sum, [, length]) => sum + bytesFor(length), 0));
  const arrays = entries.map(([name, length]) => {
    const array = new Float64Array(kernel.memory.buffer, next, length);
    next += bytesFor(length);
    return [name, array];
  });
  return { kernel, ...Object.fromEntries(arrays) };
}

export const address = (array: Float64Array, index = 0): number => array.byteOffset + 8 * index;

/** `multiplyAdd` works on four columns at a time. */
export const paddedWidth = (columns: number): number => 4 * Math.ceil(columns / 4);

/** A row-major matrix with more columns, which are zero, or with only its first ones. */
export function withWidth(matrix: Float64Array, width: number, newWidth: number): Float64Array {
  const rows = matrix.length / width;
  const copy = new Float64Array(rows * newWidth);
  for (let row = 0; row < rows; row++) {
    for (let j = Math.min(width, newWidth) - 1; j >= 0; j--) copy[row * newWidth + j] = matrix[row * width + j];
  }
  return copy;
}

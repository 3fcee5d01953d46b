/**
 * Parquet's encodings of one page, straight from typed arrays. Libraries take a BigInt or an object for each value,
 * and that would be most of a run's time.
 */
import code from "../../../generated/formats/pages.wasm.ts";
import { bytesOf } from "../../arrays.ts";
import { instantiate } from "../../wasm.ts";

export const PAGE_ROWS = 2 ** 16;
/** Within this range of values, every delta and its distance from the least fit 31 bits. */
export const DELTA_RANGE = 2 ** 30;

interface Kernel extends Record<"values" | "out" | "least" | "greatest", WebAssembly.Global> {
  dropNulls(rows: number, nullValue: number): number;
  findRange(count: number): void;
  packDeltas(count: number): number;
  packBits(count: number, width: number): number;
}

const kernel = instantiate<Kernel>(code);
const out = new Uint8Array(kernel.memory.buffer, kernel.out.value);

/** The page that is being encoded. A function that takes a `count` works on so many of these. */
export const pageValues: Float64Array = new Float64Array(kernel.memory.buffer, kernel.values.value, PAGE_ROWS);

/** Moves the other values together. `levels` tells which rows they are from, as a data page begins. */
export function dropNulls(rows: number, nullValue: number): { count: number; levels: Uint8Array[] } {
  const count = kernel.dropNulls(rows, nullValue);
  const run = runOf(rows, out.slice(0, Math.ceil(rows / 8)));
  return { count, levels: [bytesOf(Uint32Array.of(run[0].length + run[1].length)), ...run] };
}

/** `min > max` if all are NaN. */
export function rangeOf(count: number): { min: number; max: number } {
  kernel.findRange(count);
  return { min: kernel.least.value, max: kernel.greatest.value };
}

/** DELTA_BINARY_PACKED. Ids that lie near each other take a byte or two instead of eight. */
export function packDeltas(count: number): Uint8Array {
  return out.slice(0, kernel.packDeltas(count));
}

/** `width` bits for each value, lowest first, in whole groups of eight values. */
export function packBits(count: number, width: number): Uint8Array {
  return out.slice(0, kernel.packBits(count, width));
}

/** The RLE hybrid, as one bit-packed run. */
export function packedRun(count: number, width: number): Uint8Array[] {
  return count === 0 ? [] : runOf(count, packBits(count, width));
}

function runOf(count: number, bits: Uint8Array): Uint8Array[] {
  const header: number[] = [];
  let rest = 2 * Math.ceil(count / 8) + 1;
  for (; rest > 127; rest >>>= 7) header.push(rest | 128);
  return [Uint8Array.of(...header, rest), bits];
}

export function plainInt64(values: Float64Array): Uint8Array {
  const halves = new Int32Array(2 * values.length);
  for (let i = 0; i < values.length; i++) {
    halves[2 * i] = values[i];
    halves[2 * i + 1] = Math.floor(values[i] / 2 ** 32);
  }
  return bytesOf(halves);
}

export function plainStrings(texts: readonly string[]): Uint8Array {
  const bytes = Buffer.allocUnsafe(texts.reduce((size, text) => size + 4 + Buffer.byteLength(text), 0));
  let at = 0;
  for (const text of texts) {
    const size = bytes.write(text, at + 4);
    bytes.writeUInt32LE(size, at);
    at += 4 + size;
  }
  return bytes;
}

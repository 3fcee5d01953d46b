/**
 * Parquet's encodings of one page, straight from typed arrays. Libraries take a BigInt or an object for each value,
 * and that would be most of a run's time.
 */
import { bytesOf } from "../../arrays.ts";

export const PAGE_ROWS = 2 ** 16;
const [BLOCK, MINIBLOCK] = [128, 32];
/** Within this range of values, every delta and its distance from the least fit 31 bits. */
export const DELTA_RANGE = 2 ** 30;

const words = new Int32Array(BLOCK);
const buffer = new Uint8Array(5 * PAGE_ROWS);
const view = new DataView(buffer.buffer);

/** DELTA_BINARY_PACKED. Ids that lie near each other take a byte or two instead of eight. */
export function packDeltas(values: Float64Array): Uint8Array {
  let at = putVarint(0, BLOCK);
  at = putVarint(at, BLOCK / MINIBLOCK);
  at = putVarint(at, values.length);
  at = putZigzag(at, values[0] ?? 0);
  for (let first = 1; first < values.length; first += BLOCK) {
    const count = Math.min(BLOCK, values.length - first);
    let least = 0x7fffffff;
    for (let i = 0; i < count; i++) {
      const delta = (values[first + i] - values[first + i - 1]) | 0;
      words[i] = delta;
      if (delta < least) least = delta;
    }
    words.fill(least, count);
    const widths = putVarint(at, ((least << 1) ^ (least >> 31)) >>> 0);
    view.setUint32(widths, 0);
    at = widths + BLOCK / MINIBLOCK;
    for (let start = 0; start < count; start += MINIBLOCK) {
      let all = 0;
      for (let i = start; i < start + MINIBLOCK; i++) all |= words[i] -= least;
      buffer[widths + start / MINIBLOCK] = 32 - Math.clz32(all);
      at = putMiniblock(at, start, 32 - Math.clz32(all));
    }
  }
  return buffer.slice(0, at);
}

export function plainInt64(values: Float64Array): Uint8Array {
  const halves = new Int32Array(2 * values.length);
  for (let i = 0; i < values.length; i++) {
    halves[2 * i] = values[i];
    halves[2 * i + 1] = Math.floor(values[i] / 2 ** 32);
  }
  return bytesOf(halves);
}

/** `width` bits for each value, lowest first, in whole groups of eight values. */
export function packBits(values: Float64Array, width: number): Uint8Array {
  let at = 0;
  for (let first = 0; first < values.length; first += MINIBLOCK) {
    for (let i = 0; i < MINIBLOCK; i++) words[i] = first + i < values.length ? values[first + i] : 0;
    at = putMiniblock(at, 0, width);
  }
  return buffer.slice(0, Math.ceil(values.length / 8) * width);
}

/** The RLE hybrid, as one bit-packed run. */
export function packedRun(values: Float64Array, width: number): Uint8Array[] {
  if (values.length === 0) return [];
  const header = buffer.slice(0, putVarint(0, 2 * Math.ceil(values.length / 8) + 1));
  return [header, packBits(values, width)];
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

function putMiniblock(offset: number, start: number, width: number): number {
  let at = offset;
  let held = 0;
  let bits = 0;
  for (let i = start; i < start + MINIBLOCK && width > 0; i++) {
    held |= words[i] << bits;
    bits += width;
    if (bits >= 32) {
      view.setInt32(at, held, true);
      at += 4;
      bits -= 32;
      held = bits > 0 ? words[i] >>> (width - bits) : 0;
    }
  }
  return at;
}

function putVarint(offset: number, value: number): number {
  let at = offset;
  let rest = value;
  for (; rest > 127; rest >>>= 7) buffer[at++] = rest | 128;
  buffer[at] = rest;
  return at + 1;
}

function putZigzag(offset: number, value: number): number {
  let at = offset;
  let rest = (BigInt(value) << 1n) ^ (value < 0 ? -1n : 0n);
  for (; rest > 127n; rest >>= 7n) buffer[at++] = Number(rest & 127n) | 128;
  buffer[at] = Number(rest);
  return at + 1;
}

/** The filters that a chunk passed through when it was written. One that is not known here is refused by name. */
import { decoderOf } from "../codecs.ts";
import { passesFletcher32 } from "./checksums.ts";
import type { Cursor } from "./file.ts";

/** Undoes one filter. A failure is a plain `Error`. */
export type Filter = (bytes: Uint8Array, capacity: number, valueBytes: number) => Uint8Array | Promise<Uint8Array>;

const FILTERS: Readonly<Record<number, Filter | undefined>> = {
  1: decoderOf("zlib"),
  2: (bytes, _, valueBytes) => unshuffle(bytes, valueBytes),
  3: (bytes) => {
    if (!passesFletcher32(bytes)) throw new Error("its checksum is wrong");
    return bytes.subarray(0, -4);
  },
  32000: decoderOf("lzf"),
  32001: decoderOf("blosc"),
  32015: decoderOf("zstd"),
};

const OTHERS: Readonly<Record<number, string | undefined>> = {
  4: "szip",
  5: "n-bit",
  6: "scale-offset",
  307: "bzip2",
  32004: "LZ4",
  32013: "ZFP",
};

/** In the order of writing. */
export function parseFilters(message: Cursor, variable: string): Filter[] {
  const [version, count] = [message.uint(1), message.uint(1)];
  message.skip(version === 1 ? 6 : 0);
  return Array.from({ length: count }, () => {
    const id = message.uint(2);
    const nameBytes = version === 1 || id >= 256 ? message.uint(2) : 0;
    const settings = message.skip(2).uint(2);
    message.skip(nameBytes + 4 * (version === 1 ? settings + (settings & 1) : settings));
    const filter = FILTERS[id];
    if (filter) return filter;
    throw message.file.unsupported(`${variable} is stored with the filter ${OTHERS[id] ?? `number ${id}`}`);
  });
}

/** The writer put all first bytes of the values first, then all second bytes, and so on. */
export function unshuffle(bytes: Uint8Array, size: number): Uint8Array {
  const count = Math.floor(bytes.length / size);
  const joined = new Uint8Array(bytes.length);
  if (size % 4 === 0) {
    const [words, step] = [new Int32Array(joined.buffer, 0, bytes.length >> 2), size / 4];
    for (let word = 0; word < step; word++) {
      for (let from = 4 * word * count, end = from + count, to = word; from < end; from++, to += step) {
        words[to] =
          bytes[from] | (bytes[from + count] << 8) | (bytes[from + 2 * count] << 16) | (bytes[from + 3 * count] << 24);
      }
    }
  } else {
    for (let byte = 0; byte < size; byte++) {
      for (let i = 0; i < count; i++) joined[i * size + byte] = bytes[byte * count + i];
    }
  }
  joined.set(bytes.subarray(count * size), count * size);
  return joined;
}

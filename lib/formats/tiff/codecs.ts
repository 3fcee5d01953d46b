/** A block's decompression. The heavy codecs load when first met. A failure is a plain `Error` for the caller to place. */
import { decoderOf } from "../codecs.ts";
import type { Image } from "./image.ts";
import { decodeLzw } from "./lzw.ts";

export const COMPRESSION = {
  none: 1,
  lzw: 5,
  deflate: 8,
  packBits: 32773,
  oldDeflate: 32946,
  lerc: 34887,
  lzma: 34925,
  zstd: 50000,
} as const;

const PICTURE_CODECS: Readonly<Record<number, string | undefined>> = {
  6: "JPEG",
  7: "JPEG",
  34712: "JPEG 2000",
  50001: "WebP",
  50002: "JPEG XL",
  52546: "JPEG XL",
};

/**
 * The most that one stored byte can become. These follow from the formats, so no sound file passes them.
 * LERC has no such bound: it stores a constant block of any size in its header.
 */
export const MAX_EXPANSION: Readonly<Record<number, number>> = {
  [COMPRESSION.none]: 1,
  [COMPRESSION.packBits]: 64,
  [COMPRESSION.deflate]: 1032,
  [COMPRESSION.oldDeflate]: 1032,
  [COMPRESSION.lzw]: 4096,
  [COMPRESSION.lzma]: 8192,
  [COMPRESSION.zstd]: 32768,
  [COMPRESSION.lerc]: Infinity,
};

/** Returns at most `capacity` bytes. The result may be the input itself. */
type Codec = (bytes: Uint8Array, capacity: number, image: Image) => Uint8Array | Promise<Uint8Array>;

const CODECS: Readonly<Record<number, Codec>> = {
  [COMPRESSION.none]: (bytes) => new Uint8Array(bytes),
  [COMPRESSION.lzw]: decodeLzw,
  [COMPRESSION.deflate]: decoderOf("zlib"),
  [COMPRESSION.oldDeflate]: decoderOf("zlib"),
  [COMPRESSION.packBits]: unpackRuns,
  [COMPRESSION.zstd]: decoderOf("zstd"),
  [COMPRESSION.lzma]: decoderOf("lzma"),
  [COMPRESSION.lerc]: async (bytes, capacity, image) => {
    // LERC can grow a block a little.
    const unwrap = [(blob: Uint8Array) => blob, decoderOf("zlib"), decoderOf("zstd")][image.lercWrapper];
    return (await import("./lerc.ts")).decodeLerc(await unwrap(bytes, 2 * capacity + 1024), image);
  },
};

export function whyUndecodable(encoding: Pick<Image, "compression" | "type" | "littleEndian">): string | undefined {
  const { compression, type, littleEndian } = encoding;
  if (!(compression in CODECS))
    return `it is compressed with ${PICTURE_CODECS[compression] ?? `method ${compression}`}`;
  // Versions of libtiff disagree on whether the bytes inside such a block are swapped.
  if (compression === COMPRESSION.lerc && !littleEndian && type.bits > 8) return "it is big-endian LERC";
  return undefined;
}

/** The caller owns the result. */
export async function decompress(bytes: Uint8Array, image: Image): Promise<Uint8Array> {
  return CODECS[image.compression](bytes, image.blockHeight * image.rowBytes, image);
}

function unpackRuns(bytes: Uint8Array, capacity: number): Uint8Array {
  const out = new Uint8Array(capacity);
  let to = 0;
  for (let from = 0; from + 1 < bytes.length && to < capacity; ) {
    const header = bytes[from++];
    if (header === 128) continue;
    const count = header < 128 ? header + 1 : 257 - header;
    if (to + count > capacity || (header < 128 && from + count > bytes.length)) throw new Error("a run is too long");
    if (header < 128) for (const end = to + count; to < end; ) out[to++] = bytes[from++];
    else {
      out.fill(bytes[from++], to, to + count);
      to += count;
    }
  }
  return out.subarray(0, to);
}

/** The one table of codecs, for every format. The heavy ones load when first met. */
import { brotliDecompressSync, gunzipSync, inflateSync } from "node:zlib";
import { asBuffer } from "../arrays.ts";
import { messageOf } from "../errors.ts";
import { decodeLz4, decodeLzf } from "./lz.ts";

/** Unpacks into at most `capacity` bytes, which the caller owns. A failure is a plain `Error`, or too short a result. */
type Decode = (bytes: Uint8Array, capacity: number) => Uint8Array;
type DecodeLater = (bytes: Uint8Array, capacity: number) => Promise<Uint8Array>;

/** No Deflate stream unpacks to more bytes for each of its own. */
const DEFLATE_RATIO = 1032;
const BLOSC_SIZE_AT = 4;

/** Node's decoders, with one chunk that has room to spare, so that they neither join chunks nor start another. */
function native(unpack: typeof inflateSync): Decode {
  return (bytes, capacity) => {
    const chunkSize = Math.min(capacity, DEFLATE_RATIO * bytes.length) + 64;
    const { buffer, byteOffset, length } = unpack(bytes, { chunkSize, maxOutputLength: capacity });
    return new Uint8Array(buffer, byteOffset, length);
  };
}

const CODECS = {
  zlib: async () => native(inflateSync),
  gzip: async () => native(gunzipSync),
  brotli: async () => native(brotliDecompressSync),
  lz4: async () => decodeLz4,
  lzf: async () => decodeLzf,
  lzma: async () => (await import("./lzma.ts")).decodeLzma,
  snappy: async (): Promise<Decode> => (await import("hysnappy")).snappyUncompressor(),
  async zstd(): Promise<Decode> {
    const decoder = new (await import("zstddec")).ZSTDDecoder();
    await decoder.init();
    return (bytes, capacity) => decoder.decode(bytes, capacity);
  },
  async blosc(): Promise<DecodeLater> {
    const codec = new (await import("numcodecs/blosc")).default();
    return async (bytes, capacity) => {
      // The library trusts the size that the header claims.
      const size = asBuffer(bytes).readUInt32LE(BLOSC_SIZE_AT);
      if (size > capacity) throw new Error(`a chunk claims ${size} bytes, more than its shape holds`);
      return codec.decode(bytes);
    };
  },
};

export type CodecName = keyof typeof CODECS;

const loaded = new Map<CodecName, Promise<unknown>>();

/** For a caller that cannot wait between blocks. */
export function loadCodec<Name extends CodecName>(name: Name): ReturnType<(typeof CODECS)[Name]> {
  if (!loaded.has(name)) loaded.set(name, CODECS[name]());
  return loaded.get(name) as ReturnType<(typeof CODECS)[Name]>;
}

export function decoderOf(name: CodecName): DecodeLater {
  return async (bytes, capacity) => (await loadCodec(name))(bytes, capacity);
}

/** Why unpacking failed. zlib's words for passing the capacity would suggest a lack of memory. */
export function whyUnpackingFailed(error: unknown): string {
  const isTooLarge = (error as NodeJS.ErrnoException | undefined)?.code === "ERR_BUFFER_TOO_LARGE";
  return isTooLarge ? "it unpacks to more than it declares" : messageOf(error);
}

/** zarrita unpacks a chunk to whatever size it claims. These codecs stop at the size that the array's metadata gives. */
import { gunzipSync, inflateSync } from "node:zlib";
import { registry } from "zarrita";
import { decodeZstd } from "../compression.ts";
import { LARGEST_CHUNK_BYTES } from "../dataset.ts";
import { isDType, sizeOfDType } from "../dtype.ts";

interface ChunkLayout {
  readonly dataType: string;
  readonly shape: readonly number[];
}

interface Codec {
  decode(bytes: Uint8Array): Uint8Array | Promise<Uint8Array>;
}

type Decode = (bytes: Uint8Array, capacity: number, config: unknown) => Uint8Array | Promise<Uint8Array>;

/** For a checksum, or another codec's framing, inside the compressed bytes. */
const SLACK_BYTES = 2 ** 12;

/** Text has no fixed size. */
function capacityOf({ dataType, shape }: ChunkLayout): number {
  if (!isDType(dataType)) return LARGEST_CHUNK_BYTES;
  return shape.reduce((bytes, length) => bytes * length, sizeOfDType(dataType)) + SLACK_BYTES;
}

/** The library's own codec, which trusts the 32-bit size at byte `sizeAt`. */
function checked(name: string, sizeAt: number): Decode {
  const load = registry.get(name) as unknown as () => Promise<{ fromConfig(config: unknown): Codec }>;
  return async (bytes, capacity, config) => {
    const size = new DataView(bytes.buffer, bytes.byteOffset, bytes.length).getUint32(sizeAt, true);
    if (size > capacity) throw new Error(`a chunk claims ${size} bytes, more than its shape holds`);
    return (await load()).fromConfig(config).decode(bytes);
  };
}

const DECODERS: Readonly<Record<string, Decode>> = {
  gzip: (bytes, capacity) => gunzipSync(bytes, { maxOutputLength: capacity }),
  zlib: (bytes, capacity) => inflateSync(bytes, { maxOutputLength: capacity }),
  zstd: decodeZstd,
  blosc: checked("blosc", 4),
  lz4: checked("lz4", 0),
};

export function boundCodecs(): void {
  for (const [name, decode] of Object.entries(DECODERS)) {
    const fromConfig = (config: unknown, layout: ChunkLayout): Codec & { kind: string } => ({
      kind: "bytes_to_bytes",
      async decode(bytes) {
        const unpacked = await decode(bytes, capacityOf(layout), config);
        // The library views the bytes as numbers, which needs an aligned buffer that is no `Buffer`.
        return unpacked.byteOffset === 0
          ? new Uint8Array(unpacked.buffer, 0, unpacked.length)
          : new Uint8Array(unpacked);
      },
    });
    for (const key of [name, `numcodecs.${name}`]) registry.set(key, (async () => ({ fromConfig })) as never);
  }
}

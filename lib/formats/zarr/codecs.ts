/**
 * The only file that reaches into zarrita's registry. Its own codecs unpack a chunk to whatever size that claims, and
 * these stop at the size that the array's metadata gives. It also lacks or misreads some filters of numcodecs.
 */
import { registry } from "zarrita";
import type { NumberArray } from "../../arrays.ts";
import { type CodecName, decoderOf } from "../codecs.ts";
import { LARGEST_CHUNK_BYTES } from "../dataset.ts";
import { type DType, decodeNumbers, encodeNumbers, isDType, parseTypestr, sizeOfDType, swapBytes } from "../dtype.ts";
import { unshuffle } from "../hdf5/filters.ts";

interface ChunkLayout {
  readonly dataType: string;
  readonly shape: readonly number[];
}

/** A filter's settings. It turned values of `dtype` into those of `astype`. */
interface Config {
  readonly dtype?: string;
  readonly astype?: string;
  readonly scale?: number;
  readonly offset?: number;
  readonly elementsize?: number;
}

type Decode = (bytes: Uint8Array, config: Config, layout: ChunkLayout) => Uint8Array | Promise<Uint8Array>;

/** For a checksum, or another codec's framing, inside the compressed bytes. */
const SLACK_BYTES = 2 ** 12;
/** zarrita rewrites a version 2 filter named `fixedscaleoffset` before it looks in the registry. */
const FIXED_SCALE = "fixed_scale_offset";

/** Text has no fixed size. */
function capacityOf({ dataType, shape }: ChunkLayout): number {
  if (!isDType(dataType)) return LARGEST_CHUNK_BYTES;
  return shape.reduce((bytes, length) => bytes * length, sizeOfDType(dataType)) + SLACK_BYTES;
}

function compressor(name: CodecName, headerBytes = 0): Decode {
  return (bytes, _, layout) => decoderOf(name)(bytes.subarray(headerBytes), capacityOf(layout));
}

function typeOf(name: string): { dtype: DType; littleEndian: boolean } {
  const type = isDType(name) ? { dtype: name, littleEndian: true } : parseTypestr(name);
  if (type) return type;
  throw new Error(`a filter has the type ${name}`);
}

/** A filter that works on values. `undo` is given them in doubles. */
function valueFilter(undo: (values: Float64Array, config: Config) => NumberArray): Decode {
  return (bytes, config, layout) => {
    const plain = typeOf(config.dtype ?? layout.dataType);
    const stored = config.astype ? typeOf(config.astype) : plain;
    const values = new Float64Array(decodeNumbers(new Uint8Array(bytes), stored.dtype, stored.littleEndian));
    return encodeNumbers(undo(values, config), plain.dtype, plain.littleEndian);
  };
}

const cast = valueFilter((values) => values);
const fixedScale = valueFilter((values, { scale = 1, offset = 0 }) => values.map((value) => value / scale + offset));

/** Sums are rounded or wrapped as the array's type does it. Those of 64-bit integers keep every bit. */
const delta: Decode = async (bytes, config, layout) => {
  const { dtype, littleEndian } = typeOf(config.dtype ?? layout.dataType);
  const isCast = config.astype !== undefined && typeOf(config.astype).dtype !== dtype;
  const steps = isCast ? await cast(bytes, config, layout) : new Uint8Array(bytes);
  if (!littleEndian) swapBytes(steps, dtype);
  if (dtype.endsWith("int64")) {
    const sums = new BigInt64Array(steps.buffer);
    for (let i = 1; i < sums.length; i++) sums[i] += sums[i - 1];
  } else {
    if (dtype === "float16") throw new Error("the filter delta is not read on float16");
    const sums = decodeNumbers(steps, dtype, true);
    for (let i = 1; i < sums.length; i++) sums[i] += sums[i - 1];
  }
  return littleEndian ? steps : swapBytes(steps, dtype);
};

const DECODERS: Readonly<Record<string, Decode>> = {
  gzip: compressor("gzip"),
  zlib: compressor("zlib"),
  zstd: compressor("zstd"),
  blosc: compressor("blosc"),
  lz4: compressor("lz4", 4),
  shuffle: (bytes, { elementsize = 4 }) => (elementsize > 1 ? unshuffle(bytes, elementsize) : bytes),
  delta,
  quantize: cast,
  fixedscaleoffset: fixedScale,
  [FIXED_SCALE]: fixedScale,
};

/** A version 2 array's filters, under the names that they have here. */
export function renameFilters(filters: unknown): unknown {
  if (!Array.isArray(filters)) return filters;
  return filters.map((filter) => (filter?.id === "fixedscaleoffset" ? { ...filter, id: FIXED_SCALE } : filter));
}

export function registerCodecs(): void {
  for (const [name, decode] of Object.entries(DECODERS)) {
    const fromConfig = (config: Config | undefined, layout: ChunkLayout): object => ({
      kind: "bytes_to_bytes",
      async decode(bytes: Uint8Array): Promise<Uint8Array> {
        const unpacked = await decode(bytes, config ?? {}, layout);
        // The library views the bytes as numbers, which needs an aligned buffer that is no `Buffer`.
        return unpacked.byteOffset === 0
          ? new Uint8Array(unpacked.buffer, 0, unpacked.length)
          : new Uint8Array(unpacked);
      },
    });
    for (const key of [name, `numcodecs.${name}`]) registry.set(key, (async () => ({ fromConfig })) as never);
  }
}

/** From a block's decompressed bytes to numbers: byte order, predictors and packed bits. Assumes a little-endian host. */
import { f16round } from "@petamoriken/float16";
import predictorCode from "../../../generated/formats/predictor.wasm.ts";
import { asBuffer } from "../../arrays.ts";
import { instantiate } from "../../wasm.ts";
import { fromHalf } from "../dtype.ts";
import type { Image } from "./image.ts";

export type Samples =
  Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array | Float64Array;

export interface SampleType {
  readonly kind: "uint" | "int" | "float";
  readonly bits: number;
  /** Whether `bits` is other than 8, 16, 32 or 64. */
  readonly packed: boolean;
  /** Holds the samples. Half floats widen to 32 bits, and 64-bit integers become doubles, exact up to 2^53. */
  readonly array: {
    readonly BYTES_PER_ELEMENT: number;
    new (length: number): Samples;
    new (buffer: ArrayBufferLike, offset: number, length: number): Samples;
  };
}

const ARRAYS: Readonly<Record<string, SampleType["array"] | undefined>> = {
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  uint64: Float64Array,
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  int64: Float64Array,
  float16: Float32Array,
  float32: Float32Array,
  float64: Float64Array,
};

export function sampleTypeOf(format: number, bits: number): SampleType | undefined {
  const kind = ([undefined, "uint", "int", "float", "uint"] as const)[format];
  if (!kind) return undefined;
  const array = ARRAYS[`${kind}${bits}`];
  if (array) return { kind, bits, packed: false, array };
  if (kind !== "uint" || !Number.isInteger(bits) || bits < 1 || bits > 31) return undefined;
  return { kind, bits, packed: true, array: bits < 8 ? Uint8Array : bits < 16 ? Uint16Array : Uint32Array };
}

const FLOAT32_MAX = 3.4028234663852886e38;

/** What a pixel of this type holds if `value` is written to it, for comparing with nodata. Integers are left alone. */
export function asStored(value: number, { kind, bits }: Pick<SampleType, "kind" | "bits">): number {
  if (kind !== "float" || bits === 64 || !Number.isFinite(value)) return value;
  if (bits === 16) return f16round(value);
  // The largest float is often written with too few digits to come back.
  return Math.abs(Math.abs(value) / FLOAT32_MAX - 1) < 1e-6 ? Math.sign(value) * FLOAT32_MAX : Math.fround(value);
}

/** `bytes` holds whole rows, and is overwritten. */
export function toSamples(bytes: Uint8Array, image: Image): Samples {
  const { type, interleaved, rowBytes } = image;
  if (type.packed) return unpackBits(bytes, image);
  const size = type.bits / 8;
  let data = bytes.byteOffset % size === 0 ? bytes : new Uint8Array(bytes);
  if (image.predictor === 3) {
    data = size === 4 && interleaved === 1 ? joinFloat32Planes(data, image.blockWidth) : joinPlanes(data, image);
  } else if (!image.littleEndian && size > 1) {
    asBuffer(data)[size === 2 ? "swap16" : size === 4 ? "swap32" : "swap64"]();
  }
  if (image.predictor === 2) addDifferences(data, size, rowBytes / size, interleaved);
  const at = [data.buffer, data.byteOffset, data.length / size] as const;
  if (type.kind === "float" && size === 2) return Float32Array.from(new Uint16Array(...at), fromHalf);
  if (type.kind === "int" && size === 8) return Float64Array.from(new BigInt64Array(...at), Number);
  if (type.kind === "uint" && size === 8) return Float64Array.from(new BigUint64Array(...at), Number);
  return new type.array(...at);
}

/** Predictor 2: each sample, taken as an unsigned integer, is stored less the one `stride` before it in its row. */
function addDifferences(bytes: Uint8Array, size: number, rowLength: number, stride: number): void {
  const at = [bytes.buffer, bytes.byteOffset, bytes.length / size] as const;
  if (size === 8) {
    const values = new BigUint64Array(...at);
    for (let row = 0; row < values.length; row += rowLength) {
      for (let i = row + stride; i < row + rowLength; i++) values[i] += values[i - stride];
    }
    return;
  }
  const values = size === 1 ? bytes : size === 2 ? new Int16Array(...at) : new Int32Array(...at);
  for (let row = 0; row < values.length; row += rowLength) {
    for (let i = row + stride; i < row + rowLength; i++) values[i] += values[i - stride];
  }
}

/** Predictor 3: a row holds the top byte of every sample, then the next byte of each, and so on, all as differences. */
function joinPlanes(bytes: Uint8Array, { type, rowBytes, interleaved }: Image): Uint8Array {
  addDifferences(bytes, 1, rowBytes, interleaved);
  const size = type.bits / 8;
  const count = rowBytes / size;
  const joined = new Uint8Array(bytes.length);
  for (let row = 0, from = 0; row < bytes.length; row += rowBytes) {
    for (let byte = size - 1; byte >= 0; byte--) {
      for (let i = 0; i < count; i++) joined[row + i * size + byte] = bytes[from++];
    }
  }
  return joined;
}

interface PredictorKernel {
  readonly memory: WebAssembly.Memory;
  reserve(bytes: number): number;
  joinFloat32Planes(data: number, rows: number, width: number, spare: number): void;
}

let kernel: PredictorKernel | undefined;
const BATCH_BYTES = 2 ** 18;

/** The usual case of predictor 3, in place. Rows go through the kernel in batches, since its memory never shrinks. */
function joinFloat32Planes(bytes: Uint8Array, width: number): Uint8Array {
  kernel ??= instantiate<PredictorKernel>(predictorCode);
  const rowBytes = 4 * width;
  const batchBytes = rowBytes * Math.ceil(BATCH_BYTES / rowBytes);
  const start = kernel.reserve(batchBytes + rowBytes + 16);
  for (let at = 0; at < bytes.length; at += batchBytes) {
    const batch = bytes.subarray(at, at + batchBytes);
    const room = new Uint8Array(kernel.memory.buffer, start, batch.length);
    room.set(batch);
    kernel.joinFloat32Planes(start, batch.length / rowBytes, width, start + batchBytes);
    batch.set(room);
  }
  return bytes;
}

/** Rows start on a byte, and the highest bit comes first. GDAL reverses 24-bit samples in big-endian files. */
function unpackBits(bytes: Uint8Array, { type, rowBytes, blockWidth, interleaved, littleEndian }: Image): Samples {
  const count = blockWidth * interleaved;
  const samples = new type.array((bytes.length / rowBytes) * count);
  if (type.bits === 24 && !littleEndian) {
    return samples.map((_, i) => bytes[3 * i] | (bytes[3 * i + 1] << 8) | (bytes[3 * i + 2] << 16));
  }
  for (let row = 0, to = 0; row < bytes.length; row += rowBytes) {
    for (let i = 0, bit = 0; i < count; i++) {
      let value = 0;
      for (const end = bit + type.bits; bit < end; bit++) {
        value = (value << 1) | ((bytes[row + (bit >>> 3)] >> (7 - (bit & 7))) & 1);
      }
      samples[to++] = value;
    }
  }
  return samples;
}

/** Numbers as binary formats store them. */
import { type ArrayType, type NumberArray, viewAs } from "../arrays.ts";

const NATIVE = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  float32: Float32Array,
  float64: Float64Array,
};

export type DType = keyof typeof NATIVE | "float16" | "int64" | "uint64";

export function isDType(name: string): name is DType {
  return Object.hasOwn(NATIVE, name) || /^(float16|u?int64)$/.test(name);
}

export function sizeOfDType(dtype: DType): number {
  return Number(dtype.replace(/\D+/, "")) / 8;
}

export function dtypeOf(values: NumberArray): DType {
  return (Object.keys(NATIVE) as (keyof typeof NATIVE)[]).find((name) => values instanceof NATIVE[name]) as DType;
}

const KINDS: Readonly<Record<string, string>> = { f: "float", i: "int", u: "uint", b: "uint" };

/** NumPy's name for a type, such as `<f4`. Booleans are bytes. Undefined if it is no plain number. */
export function parseTypestr(typestr: string): { dtype: DType; littleEndian: boolean } | undefined {
  const [, order, kind, size] = /^([<>|=]?)([a-z])(\d+)$/.exec(typestr) ?? [];
  const dtype = `${KINDS[kind]}${8 * Number(size)}`;
  return isDType(dtype) ? { dtype, littleEndian: order !== ">" } : undefined;
}

/** Reverses each value's bytes, in place. */
export function swapBytes(bytes: Uint8Array, dtype: DType): Uint8Array {
  const size = sizeOfDType(dtype);
  const whole = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length - (bytes.length % size));
  if (size > 1) whole[`swap${(8 * size) as 16 | 32 | 64}`]();
  return bytes;
}

/** Casts as NumPy's `astype` does: fractions are cut off, and integers wrap. */
export function encodeNumbers(values: NumberArray, dtype: DType, littleEndian: boolean): Uint8Array {
  if (dtype === "float16") throw new Error("values are not cast to float16");
  const cast =
    dtype === "int64" || dtype === "uint64"
      ? BigInt64Array.from(values, (value) => BigInt(Math.trunc(value)))
      : new NATIVE[dtype](values);
  const bytes = new Uint8Array(cast.buffer);
  return littleEndian ? bytes : swapBytes(bytes, dtype);
}

/** `low` asks for the low 32 bits of 64-bit integers, which restore what rounding to doubles loses. */
export type WordPart = "low";

/** It may swap `bytes` in place and return a view of them. `float16` widens, and 64-bit integers round to doubles. */
export function decodeNumbers(bytes: Uint8Array, dtype: DType, littleEndian: boolean, part?: WordPart): NumberArray {
  if (!littleEndian) swapBytes(bytes, dtype);
  if (dtype === "float16") return Float32Array.from(viewAs(Uint16Array, bytes), fromHalf);
  if (dtype !== "int64" && dtype !== "uint64") return viewAs(NATIVE[dtype] as ArrayType<NumberArray>, bytes);
  const words = viewAs(Int32Array, bytes);
  const values = new Float64Array(words.length >> 1);
  const wrap = dtype === "uint64" ? 2 ** 32 : 0;
  for (let i = 0; i < values.length; i++) {
    const high = part === "low" ? 0 : words[2 * i + 1];
    values[i] = (high < 0 ? high + wrap : high) * 2 ** 32 + (words[2 * i] >>> 0);
  }
  return values;
}

/** The value of the bits of a `float16`. Four million take 0.35 s, and 5.3 s with @petamoriken/float16. */
export function fromHalf(half: number): number {
  const sign = half & 0x8000 ? -1 : 1;
  const exponent = (half >> 10) & 31;
  const fraction = half & 1023;
  if (exponent === 31) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  return (sign * (exponent === 0 ? fraction * 2 : (1024 + fraction) * (1 << exponent))) / 2 ** 25;
}

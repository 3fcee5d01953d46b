/** The one rule for what stored values stand for: which are missing, and how the others are scaled. */
import { f16round } from "@petamoriken/float16";
import type { NumberArray } from "../arrays.ts";
import { InputError } from "../errors.ts";
import type { Variable } from "./dataset.ts";
import { type DType, sizeOfDType } from "./dtype.ts";

export interface Packing {
  /** Stored values that mean missing, rounded as the stored type rounds them. */
  readonly fills: readonly number[];
  /** What is added to a negative stored value, if signed integers stand for unsigned ones. Otherwise 0. */
  readonly wrap: number;
  /** Stored values outside these are missing. They and `zero` are compared after `wrap` is added. */
  readonly low: number;
  readonly high: number;
  readonly scale: number;
  readonly offset: number;
  /** The stored value that stands for exactly 0, or NaN. */
  readonly zero: number;
}

/** `--nodata`: one more stored value that means missing, or `none` to make no guess at any. */
export type Nodata = number | "none" | undefined;

const AS_STORED: Packing = {
  fills: [],
  wrap: 0,
  low: -Infinity,
  high: Infinity,
  scale: 1,
  offset: 0,
  zero: Number.NaN,
};
/** What NetCDF leaves in floats that were never written. It outlives conversion to other formats. */
const FLOAT_FILL = 9.969209968386869e36;
/** Rounding in the scale and offset leaves 0 this close to a code, in steps. */
const ZERO_STEPS = 0.01;

/** NetCDF's default fills. Bytes have none that means missing. */
export const NETCDF_FILLS: Readonly<Partial<Record<Variable["dtype"], number>>> = {
  int16: -32767,
  uint16: 65535,
  int32: -2147483647,
  uint32: 4294967295,
  // As doubles round them.
  int64: -(2 ** 63),
  uint64: 2 ** 64,
  float32: FLOAT_FILL,
  float64: FLOAT_FILL,
};

export function packingOf(file: string, variable: Variable, nodata?: Nodata): Packing {
  if (variable.isUnpacked) return AS_STORED;
  const dtype = variable.dtype as DType;
  const isFloat = dtype.startsWith("float");
  const numbers = (name: string): number[] =>
    [variable.attributes[name] ?? []].flat().map((value) => {
      const number = toNumber(value);
      if (number !== undefined) return number;
      const found = JSON.stringify(value).slice(0, 40);
      throw new InputError(file, `${name} of ${variable.name} is ${found}, not a number. Mend the attribute.`);
    });
  const scales = numbers("scale_factor");
  const offsets = numbers("add_offset");
  if (scales.length > 1 || offsets.length > 1 || ![...scales, ...offsets].every(Number.isFinite)) {
    throw new InputError(file, `scale_factor and add_offset of ${variable.name} must each be one finite number.`);
  }
  const scale = scales[0] ?? 1;
  const offset = offsets[0] ?? 0;
  const wrap = isUnsigned(variable) ? 2 ** (8 * sizeOfDType(dtype)) : 0;

  const fills = [...numbers("_FillValue"), ...numbers("missing_value")];
  if (typeof nodata === "number") fills.push(nodata);
  if (isFloat) fills.push(FLOAT_FILL);
  if (variable.defaultFill !== undefined && variable.attributes._FillValue === undefined) {
    if (nodata !== "none" || !guessesZeroFill(variable)) fills.push(variable.defaultFill);
  }
  const stored = fills.map((fill) => rounded(fill >= wrap / 2 ? fill - wrap : fill, dtype));

  const code = Math.round(-offset / scale);
  const hasZero = !isFloat && offset !== 0 && Math.abs(code * scale + offset) <= ZERO_STEPS * Math.abs(scale);
  return {
    fills: [...new Set(stored.filter(Number.isFinite))],
    wrap,
    ...storedRange(variable, { wrap, scale, offset }),
    scale,
    offset,
    zero: hasZero ? code : Number.NaN,
  };
}

/** Zarr 2 cannot tell a `_FillValue` of 0 from the 0 that writers leave there unasked. */
export function guessesZeroFill({ defaultFill, attributes }: Variable): boolean {
  return defaultFill === 0 && attributes._FillValue === undefined;
}

function rounded(value: number, dtype: DType): number {
  if (dtype === "float32") return Math.fround(value);
  return dtype === "float16" ? f16round(value) : value;
}

function isUnsigned(variable: Variable): boolean {
  const { dtype, attributes } = variable;
  if (attributes._Unsigned !== undefined)
    return dtype.startsWith("int") && /^true$/i.test(String(attributes._Unsigned));
  // Before that attribute, a range such as 0 to 255 said that bytes are unsigned.
  const [low, high] = limitsOf(variable);
  return dtype === "int8" && low.value >= 0 && high.value > 127 && high.value <= 255 && !high.isFloat;
}

interface Limit {
  /** NaN if there is none. */
  readonly value: number;
  readonly isFloat: boolean;
}

function limitsOf({ attributes, floatAttributes = [] }: Variable): Limit[] {
  const listed = (name: string): Limit[] => {
    const value = attributes[name] ?? [];
    const items = typeof value === "string" ? value.split(/[\s,]+/).filter(Boolean) : [value].flat();
    return items.map((item) => {
      const value = toNumber(item) ?? Number.NaN;
      return { value, isFloat: floatAttributes.includes(name) || !Number.isInteger(value) };
    });
  };
  const range = listed("valid_range");
  if (range.length === 2) return range;
  return ["valid_min", "valid_max"].map((name) => listed(name)[0] ?? { value: Number.NaN, isFloat: false });
}

/** The valid range, in stored values. */
function storedRange(
  variable: Variable,
  { wrap, scale, offset }: Pick<Packing, "wrap" | "scale" | "offset">,
): Pick<Packing, "low" | "high"> {
  const { name, dimensions } = variable;
  const dtype = variable.dtype as DType;
  const range = { low: -Infinity, high: Infinity };
  // An axis has no missing values, and its range is often left over from other longitudes or dates.
  if (dimensions.includes(name.slice(name.lastIndexOf("/") + 1))) return range;
  const isPackedInteger = !dtype.startsWith("float") && (scale !== 1 || offset !== 0);
  for (const [side, { value, isFloat }] of limitsOf(variable).entries()) {
    if (Number.isNaN(value)) continue;
    // Floats on packed integers are in unpacked units, as ROMS and old reanalyses write them.
    const isUnpacked = isFloat && isPackedInteger;
    const end = (side === 0) === (isUnpacked && scale < 0) ? "high" : "low";
    if (isUnpacked) range[end] = Math.round((value - offset) / scale);
    else range[end] = rounded(value < 0 && !isFloat ? value + wrap : value, dtype);
  }
  // No value could lie in a reversed range, so it says nothing.
  return range.low <= range.high ? range : { low: -Infinity, high: Infinity };
}

/** Old files give numbers as text, such as `-999.f`. */
function toNumber(value: unknown): number | undefined {
  if (typeof value === "number") return value;
  if (typeof value !== "string") return undefined;
  if (/^\s*(nanf?)?\s*$/i.test(value)) return Number.NaN;
  const number = Number(value.trim().replace(/(?<=[\d.])[fd]$/i, ""));
  return Number.isNaN(number) ? undefined : number;
}

/** Whether single precision holds every unpacked value exactly. */
export function fitsFloat32(dtype: DType, { scale, offset }: Packing): boolean {
  return scale === 1 && offset === 0 && (dtype === "float32" || sizeOfDType(dtype) <= 2);
}

export type Unpacker = (
  from: number,
  fromStep: number,
  into: Float32Array | Float64Array,
  to: number,
  toStep: number,
  count: number,
) => void;

/** From this length, a block copy and a scan beat copying one by one. */
const LONG_STRETCH = 128;

/** Most stretches hold no fill, and the built-in search tells that four times as fast as a loop. */
function blankFill(values: Float32Array | Float64Array, fill: number): void {
  const first = Number.isNaN(fill) ? -1 : values.indexOf(fill);
  if (first < 0) return;
  for (let i = first; i < values.length; i++) if (values[i] === fill) values[i] = Number.NaN;
}

/** Copies strided stretches out of `stored`, unpacked and with NaN for what is missing. It may change `stored`. */
export function unpacker(stored: NumberArray, packing: Packing): Unpacker {
  const { fills, wrap, low, high, scale, offset, zero } = packing;
  // The loop compares with two fills. Any others are first made into one of those.
  if (fills.length > 2) {
    const others = new Set(fills.slice(2));
    for (let i = 0; i < stored.length; i++) if (others.has(stored[i])) stored[i] = fills[0];
  }
  const [first = Number.NaN, second = Number.NaN] = fills;
  if (wrap === 0 && scale === 1 && offset === 0 && low === -Infinity && high === Infinity) {
    return (from, fromStep, into, to, toStep, count) => {
      if (count >= LONG_STRETCH && fromStep === 1 && toStep === 1) {
        const isInPlace =
          stored.buffer === into.buffer && stored.byteOffset === into.byteOffset + to * into.BYTES_PER_ELEMENT;
        if (!isInPlace || from > 0) into.set(stored.subarray(from, from + count), to);
        const stretch = into.subarray(to, to + count);
        blankFill(stretch, first);
        blankFill(stretch, second);
        return;
      }
      for (let i = 0; i < count; i++, from += fromStep, to += toStep) {
        const value = stored[from];
        into[to] = value === first || value === second ? Number.NaN : value;
      }
    };
  }
  return (from, fromStep, into, to, toStep, count) => {
    for (let i = 0; i < count; i++, from += fromStep, to += toStep) {
      const value = stored[from];
      const code = value < 0 ? value + wrap : value;
      if (value === first || value === second || code < low || code > high) into[to] = Number.NaN;
      else into[to] = code === zero ? 0 : code * scale + offset;
    }
  };
}

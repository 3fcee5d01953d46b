/** What stored values stand for: which are missing, and how the others are scaled. */
import type { NumberArray } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import type { Variable } from "../../formats/dataset.ts";
import { type DType, roundToHalf, sizeOfDType } from "../../formats/dtype.ts";

export interface Packing {
  /** Stored values that mean missing, rounded as the stored type rounds them. */
  readonly fills: readonly number[];
  /** What is added to a negative stored value, if signed integers stand for unsigned ones. Otherwise 0. */
  readonly wrap: number;
  readonly scale: number;
  readonly offset: number;
}

/** What NetCDF leaves in floats that were never written. */
const DEFAULT_FILL = 9.969209968386869e36;

export function packingOf(file: string, variable: Variable, nodata?: number): Packing {
  const { attributes } = variable;
  const dtype = variable.dtype as DType;
  const numbers = (name: string): number[] =>
    [attributes[name] ?? []].flat().map((value) => {
      const number = toNumber(value);
      if (number !== undefined) return number;
      const found = JSON.stringify(value).slice(0, 40);
      throw new InputError(file, `${name} of ${variable.name} is ${found}, not a number. Mend the attribute.`);
    });
  const [scales, offsets] = [numbers("scale_factor"), numbers("add_offset")];
  if (scales.length > 1 || offsets.length > 1 || ![...scales, ...offsets].every(Number.isFinite)) {
    throw new InputError(file, `scale_factor and add_offset of ${variable.name} must each be one finite number.`);
  }
  const isUnsigned = dtype.startsWith("int") && String(attributes._Unsigned).toLowerCase() === "true";
  const wrap = isUnsigned ? 2 ** (8 * sizeOfDType(dtype)) : 0;
  const asStored = (fill: number): number => {
    if (dtype === "float32") return Math.fround(fill);
    if (dtype === "float16") return roundToHalf(fill);
    return fill >= wrap / 2 ? fill - wrap : fill;
  };
  const fills = [...numbers("_FillValue"), ...numbers("missing_value"), nodata ?? Number.NaN, DEFAULT_FILL];
  return {
    fills: [...new Set(fills.map(asStored).filter(Number.isFinite))],
    wrap,
    scale: scales[0] ?? 1,
    offset: offsets[0] ?? 0,
  };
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

function blankFills(
  values: Float32Array | Float64Array,
  from: number,
  to: number,
  first: number,
  second: number,
): void {
  for (let i = from; i < to; i++) if (values[i] === first || values[i] === second) values[i] = Number.NaN;
}

/** Copies strided stretches out of `stored`, unpacked and with NaN for a fill. It may change `stored`. */
export function unpacker(stored: NumberArray, packing: Packing): Unpacker {
  const { fills, wrap, scale, offset } = packing;
  // The loop compares with two fills. Any others are first made into one of those.
  if (fills.length > 2) {
    const others = new Set(fills.slice(2));
    for (let i = 0; i < stored.length; i++) if (others.has(stored[i])) stored[i] = fills[0];
  }
  const [first = Number.NaN, second = Number.NaN] = fills;
  if (wrap === 0 && scale === 1 && offset === 0) {
    return (from, fromStep, into, to, toStep, count) => {
      if (count >= LONG_STRETCH && fromStep === 1 && toStep === 1) {
        into.set(stored.subarray(from, from + count), to);
        blankFills(into, to, to + count, first, second);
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
      into[to] = value === first || value === second ? Number.NaN : (value < 0 ? value + wrap : value) * scale + offset;
    }
  };
}

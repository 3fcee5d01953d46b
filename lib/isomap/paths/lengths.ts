import type { ArrayType } from "../../arrays.ts";

export type Precision = "float64" | "float32";
export type Lengths = Float64Array | Float32Array;

/** The min-plus kernel works on rows and columns in multiples of this. */
export const TILE = 8;

export const arrayOf = (precision: Precision): ArrayType<Lengths> =>
  precision === "float32" ? Float32Array : Float64Array;
export const bytesPer = (precision: Precision): number => arrayOf(precision).BYTES_PER_ELEMENT;

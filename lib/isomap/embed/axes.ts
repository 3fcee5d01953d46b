/** From eigenpairs to coordinates. */
import type { Spectrum } from "./spectrum.ts";
import type { Precision } from "./strips.ts";
import { fromColumns, scale } from "./vectors.ts";

/** Eigenvalues up to this share of the first are rounding error. */
const NEGLIGIBLE: Readonly<Record<Precision, number>> = { float64: 1e-10, float32: 1e-6 };
/** Magnitudes this close are a tie, so that rounding does not choose the sign of a symmetric figure. */
const TIE = 1e-7;

/** The first `dims` eigenvalues, with 0 for those that give no axis. */
export function solidValues(values: readonly number[], dims: number, precision: Precision): number[] {
  const least = Math.max(0, NEGLIGIBLE[precision] * values[0]);
  return Array.from({ length: dims }, (_, j) => (values[j] > least ? values[j] : 0));
}

/** The entry of largest magnitude on an axis, and the first point that has it. */
export interface Extreme {
  readonly value: number;
  readonly point: number;
}

export function further(a: Extreme, b: Extreme): Extreme {
  const [sizeA, sizeB] = [Math.abs(a.value), Math.abs(b.value)];
  if (Math.abs(sizeA - sizeB) <= TIE * sizeA) return a.point < b.point ? a : b;
  return sizeA > sizeB ? a : b;
}

export function extremeOf(axis: Float64Array, pointOf: (index: number) => number): Extreme {
  let extreme = { value: axis[0], point: pointOf(0) };
  for (let i = 1; i < axis.length; i++) {
    if (Math.abs(axis[i]) >= (1 - TIE) * Math.abs(extreme.value))
      extreme = further(extreme, { value: axis[i], point: pointOf(i) });
  }
  return extreme;
}

/** Row-major coordinates √λ q, with each axis turned so that its extreme is positive. */
export function coordinatesOf({ values, vectors }: Spectrum, pointOf: (index: number) => number): Float64Array {
  const axes = values.map((value, j) => {
    if (value === 0) return new Float64Array(vectors[0].length);
    return scale(vectors[j].slice(), Math.sign(extremeOf(vectors[j], pointOf).value) * Math.sqrt(value));
  });
  return fromColumns(axes);
}

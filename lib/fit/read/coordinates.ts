/** The variables that place or label the grid, cut to its selected part. */
import { product, type Variable } from "../../formats/dataset.ts";
import { type DType, sizeOfDType } from "../../formats/dtype.ts";
import { packingOf } from "../../formats/packing.ts";
import { extract } from "./extract.ts";
import { spansOfBox } from "./pieces.ts";

/** A box along named dimensions. */
export type Selection = ReadonlyMap<string, { readonly start: number; readonly length: number }>;

/** The values in the box, unpacked, in the C order of `order`, which holds the coordinate's dimensions. */
export async function readCoordinate(
  file: string,
  coordinate: Variable,
  selection: Selection,
  order = coordinate.dimensions,
): Promise<Float64Array | string[]> {
  const { shape, dimensions } = coordinate;
  const start = dimensions.map((dimension) => selection.get(dimension)?.start ?? 0);
  const lengths = dimensions.map((dimension, axis) => selection.get(dimension)?.length ?? shape[axis]);
  if (coordinate.readText) {
    const labels = await coordinate.readText();
    return spansOfBox(shape, start, lengths).flatMap((span) => labels.slice(span.start, span.end));
  }
  const storage = await coordinate.open();
  const layout = {
    ...{ shape, start, lengths, chunkShape: storage.chunkShape, runAxes: [] },
    valueBytes: sizeOfDType(coordinate.dtype as DType),
    gridAxes: order.map((dimension) => dimensions.indexOf(dimension)),
  };
  const values = new Float64Array(product(lengths));
  await extract(
    { storage, layout, packing: packingOf(file, coordinate) },
    { runs: { start: 0, end: 1 }, points: [{ start: 0, end: values.length }] },
    { values, runs: 1, pointStride: 1, runStride: 0 },
    8,
  );
  return values;
}

/**
 * The first index at which two coordinates differ, or -1. Numbers agree if single precision could have parted them,
 * since files of one grid often store it in different types.
 */
export function firstDifference(a: Float64Array | string[], b: Float64Array | string[]): number {
  if (Array.isArray(a) || Array.isArray(b)) return a.findIndex((value, i) => value !== b[i]);
  const isSingle = (values: Float64Array): boolean => values.every((value) => Object.is(Math.fround(value), value));
  const relative = isSingle(a) || isSingle(b) ? 2 ** -23 : 2 ** -45;
  return a.findIndex((value, i) => {
    const spacing = Math.abs(value - a[i > 0 ? i - 1 : 1]) || 0;
    // Whole numbers are exact in both types, and large ones are dates or ids.
    const margin = Number.isInteger(value) && Number.isInteger(b[i]) ? 0 : relative * Math.abs(value) + 1e-4 * spacing;
    return !(Object.is(value, b[i]) || Math.abs(value - b[i]) <= margin);
  });
}

/** The same for a coordinate of 64-bit integers, with every bit. Undefined stands for a missing one. */
export async function readIntegers(
  file: string,
  coordinate: Variable,
  selection: Selection,
  order?: readonly string[],
): Promise<(bigint | undefined)[]> {
  const rounded = (await readCoordinate(file, coordinate, selection, order)) as Float64Array;
  if (!rounded.some((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER)) {
    return Array.from(rounded, (value) => (Number.isNaN(value) ? undefined : BigInt(value)));
  }
  const lowWords = { ...coordinate, isUnpacked: true, open: () => coordinate.open("low") };
  const lows = (await readCoordinate(file, lowWords, selection, order)) as Float64Array;
  return Array.from(rounded, (value, i) => {
    if (Number.isNaN(value)) return undefined;
    return (BigInt(Math.round((value - lows[i]) / 2 ** 32)) << 32n) + BigInt(lows[i]);
  });
}

/** Whether a coordinate's values are whole numbers, as they are stored. */
export function holdsIntegers(file: string, coordinate: Variable): boolean {
  if (!coordinate.dtype.includes("int")) return false;
  const { scale, offset } = packingOf(file, coordinate);
  return scale === 1 && offset === 0;
}

/** Numbers, or text where they are labels or ids that a double would round. */
export async function readExactly(
  file: string,
  coordinate: Variable,
  selection: Selection,
  order?: readonly string[],
): Promise<Float64Array | string[]> {
  const values = await readCoordinate(file, coordinate, selection, order);
  if (Array.isArray(values) || !holdsIntegers(file, coordinate)) return values;
  if (!values.some((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER)) return values;
  return (await readIntegers(file, coordinate, selection, order)).map((id) => String(id ?? ""));
}

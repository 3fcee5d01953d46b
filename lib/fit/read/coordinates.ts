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

/** The variables that place or label the grid, cut to its selected part. */
import { type Dataset, product, type Variable } from "../../formats/dataset.ts";
import { type DType, sizeOfDType } from "../../formats/dtype.ts";
import { namesIn } from "./choose.ts";
import { extract } from "./extract.ts";
import { packingOf } from "./packing.ts";
import { spansOfBox } from "./pieces.ts";

/** A box along named dimensions. */
export type Selection = ReadonlyMap<string, { readonly start: number; readonly length: number }>;

/** The other variables of its group and of those above it, without their paths. The nearer of two hides the other. */
export function visibleFrom({ variables }: Dataset, variable: Variable): Variable[] {
  const groupOf = ({ name }: Variable): string => name.slice(0, name.lastIndexOf("/") + 1);
  const named = variables
    .filter((other) => other !== variable && variable.name.startsWith(groupOf(other)))
    .sort((a, b) => groupOf(a).length - groupOf(b).length)
    .map((other) => ({ ...other, name: other.name.slice(groupOf(other).length) }));
  return [...new Map(named.map((other) => [other.name, other])).values()];
}

/** Those that lie along the grid alone. Scalars are left out. */
export function coordinatesOf(dataset: Dataset, variable: Variable, grid: readonly string[]): Variable[] {
  const listed = new Set([dataset, ...dataset.variables].flatMap(({ attributes }) => namesIn(attributes.coordinates)));
  const lengthOf = (dimension: string): number => variable.shape[variable.dimensions.indexOf(dimension)];
  return visibleFrom(dataset, variable).filter(
    ({ name, dimensions, shape, dtype }) =>
      dtype !== "other" &&
      (listed.has(name) || dimensions.includes(name)) &&
      dimensions.length > 0 &&
      new Set(dimensions).size === dimensions.length &&
      dimensions.every((dimension, axis) => grid.includes(dimension) && shape[axis] === lengthOf(dimension)),
  );
}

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

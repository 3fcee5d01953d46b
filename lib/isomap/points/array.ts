/** Points in an array or a sparse matrix. An array's first axis counts them, and the others are flattened. */
import { InputError } from "../../errors.ts";
import { product } from "../../formats/dataset.ts";
import type { MatrixMarket } from "../../formats/matrix-market.ts";
import type { OpenArray } from "../../formats/open-dataset.ts";
import type { SparseMatrix, Triplets } from "../../formats/sparse.ts";
import { quote } from "../../formats/text/cells.ts";
import { type Batch, type Cells, cellsOfNumbers, textsOf } from "./batch.ts";
import type { Positions } from "./columns.ts";
import { checkWidth, type Schema, schemaOf } from "./schema.ts";

/** An id or a label that is stored beside the numbers. */
export interface Annotation {
  readonly name: string;
  read(from: number, to: number): Promise<Cells>;
}

/** It has one of `dense`, `sparse` and `market`. */
export interface PointArray {
  readonly name: string;
  readonly rows: number;
  readonly width: number;
  readonly dense?: OpenArray;
  readonly sparse?: SparseMatrix;
  readonly market?: MatrixMarket & { readonly isTransposed: boolean };
  /** The first is the id. They count as further columns. */
  readonly annotations?: readonly Annotation[];
  featureNames?(): Promise<readonly string[]>;
}

export function densePoints(dense: OpenArray): PointArray {
  const { name, shape } = dense;
  if (shape.length === 0) throw new InputError(name, "holds a single number. Save an array with a row for each point.");
  return { name, rows: shape[0], width: product(shape.slice(1)), dense };
}

export function sparsePoints(sparse: SparseMatrix): PointArray {
  return { name: sparse.name, rows: sparse.shape[0], width: sparse.shape[1], sparse };
}

export async function arraySchema({ name, width, annotations = [], featureNames }: PointArray): Promise<Schema> {
  checkWidth(name, width);
  const areNumeric = Array.from({ length: width + annotations.length }, (_, column) => column < width);
  if (annotations.length === 0) return schemaOf(name, undefined, areNumeric);
  const names = featureNames && [...(await featureNames()), ...annotations.map((annotation) => annotation.name)];
  return { ...schemaOf(name, names, areNumeric), index: [width], vectors: [{ name: "X", from: 0, length: width }] };
}

/** `entries` are those of these rows, if the array is sparse. Entries of one place add up. */
export async function readArrayPoints(
  { name, width, dense, annotations = [] }: PointArray,
  { from, to }: { from: number; to: number },
  { features, id, labels }: Positions,
  entries?: Triplets,
): Promise<Batch> {
  const rows = to - from;
  const axes = dense?.shape.slice(1) ?? [];
  const table = dense
    ? await dense.read([from, ...axes.map(() => 0)], [rows, ...axes])
    : new Float64Array(rows * width);
  for (let i = 0; entries && i < entries.rows.length; i++) {
    table[(entries.rows[i] - from) * width + entries.columns[i]] += entries.values[i];
  }
  const stranger = features.find((column) => column >= width);
  if (stranger !== undefined) {
    const label = quote(annotations[stranger - width].name);
    throw new InputError(name, `${label} describes the points, and is no feature. Leave it out of --columns.`);
  }
  const pick = (columns: readonly number[]): Float64Array => {
    const picked = new Float64Array(rows * columns.length);
    for (let row = 0, at = 0; row < rows; row++) {
      for (let i = 0; i < columns.length; i++) picked[at++] = table[row * width + columns[i]];
    }
    return picked;
  };
  const carry = async (column: number): Promise<Cells> => {
    if (column >= width) return annotations[column - width].read(from, to);
    const cells = cellsOfNumbers(pick([column]));
    if (cells.kind === "integer" || !dense?.variable.dtype.endsWith("int64")) return cells;
    throw new InputError(name, `column c${column} has integers above 2^53. To keep them exact, use Parquet or text.`);
  };
  const isWhole = features.length === width && features.every((column, i) => column === i);
  return {
    file: name,
    rows,
    ids: id === undefined ? undefined : textsOf(await carry(id)).map((text) => text ?? ""),
    labels: await Promise.all(labels.map(carry)),
    values: isWhole ? table : pick(features),
    placeOf: (row) => `row ${from + row} (from 0)`,
  };
}

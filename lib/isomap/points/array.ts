/** Points in an array: the first axis counts them, and the others are flattened. */
import { InputError } from "../../errors.ts";
import { product } from "../../formats/dataset.ts";
import type { OpenArray } from "../../formats/open-dataset.ts";
import { type Batch, type Cells, cellsOfNumbers, textsOf } from "./batch.ts";
import type { Positions } from "./columns.ts";
import { checkWidth, type Schema, schemaOf } from "./schema.ts";

export function arraySchema({ name, shape }: OpenArray): Schema {
  if (shape.length === 0) throw new InputError(name, "holds a single number. Save an array with a row for each point.");
  const width = product(shape.slice(1));
  checkWidth(name, width);
  return schemaOf(name, undefined, new Array<boolean>(width).fill(true));
}

export async function readArrayPoints(
  array: OpenArray,
  { from, to }: { from: number; to: number },
  { features, id, labels }: Positions,
): Promise<Batch> {
  const rows = to - from;
  const axes = array.shape.slice(1);
  const width = product(axes);
  const table = await array.read([from, ...axes.map(() => 0)], [rows, ...axes]);
  const pick = (columns: readonly number[]): Float64Array => {
    const picked = new Float64Array(rows * columns.length);
    for (let row = 0, at = 0; row < rows; row++) {
      for (let i = 0; i < columns.length; i++) picked[at++] = table[row * width + columns[i]];
    }
    return picked;
  };
  const carry = (column: number): Cells => {
    const cells = cellsOfNumbers(pick([column]));
    if (cells.kind === "integer" || !array.variable.dtype.endsWith("int64")) return cells;
    throw new InputError(
      array.name,
      `column c${column} has integers above 2^53. To keep them exact, use Parquet or text.`,
    );
  };
  const isWhole = features.length === width && features.every((column, i) => column === i);
  return {
    file: array.name,
    rows,
    ids: id === undefined ? undefined : textsOf(carry(id)).map((text) => text ?? ""),
    labels: labels.map(carry),
    values: isWhole ? table : pick(features),
    placeOf: (row) => `row ${from + row} (from 0)`,
  };
}

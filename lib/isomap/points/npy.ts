/** Points in a NumPy array: the first axis counts them, and the others are flattened. */
import type { NumberArray } from "../../arrays.ts";
import { mapConcurrently } from "../../concurrent.ts";
import { InputError } from "../../errors.ts";
import { type RawArray, readValues } from "../../formats/npy.ts";
import type { Source } from "../../source.ts";
import { type Batch, type Cells, cellsOfNumbers, textsOf } from "./batch.ts";
import type { Positions } from "./columns.ts";
import { checkWidth, type Schema, schemaOf } from "./schema.ts";

const READS_AT_ONCE = 16;

export function npySchema(file: string, { shape }: RawArray): Schema {
  if (shape.length === 0) throw new InputError(file, "holds a single number. Save an array with a row for each point.");
  checkWidth(file, widthOf(shape));
  return schemaOf(file, undefined, new Array<boolean>(widthOf(shape)).fill(true));
}

export async function readNpyPoints(
  source: Source,
  array: RawArray,
  { from, to }: { from: number; to: number },
  { features, id, labels }: Positions,
): Promise<Batch> {
  const [rows, width] = [to - from, widthOf(array.shape)];
  const table = await (array.fortranOrder ? readByColumn : readByRow)(source, array, from, rows);
  const pick = (columns: readonly number[]): Float64Array => {
    const picked = new Float64Array(rows * columns.length);
    for (let row = 0, at = 0; row < rows; row++) {
      for (let i = 0; i < columns.length; i++) picked[at++] = table[row * width + columns[i]];
    }
    return picked;
  };
  const carry = (column: number): Cells => {
    const cells = cellsOfNumbers(pick([column]));
    if (cells.kind === "integer" || array.dtype.startsWith("float")) return cells;
    throw new InputError(
      source.name,
      `column c${column} has integers above 2^53. To keep them exact, use Parquet or text.`,
    );
  };
  const isWhole = features.length === width && features.every((column, i) => column === i);
  return {
    file: source.name,
    rows,
    ids: id === undefined ? undefined : textsOf(carry(id)).map((text) => text ?? ""),
    labels: labels.map(carry),
    values: isWhole ? table : pick(features),
    placeOf: (row) => `row ${from + row} (from 0)`,
  };
}

function widthOf(shape: readonly number[]): number {
  return shape.slice(1).reduce((product, length) => product * length, 1);
}

async function readByRow(source: Source, array: RawArray, from: number, rows: number): Promise<Float64Array> {
  const width = widthOf(array.shape);
  const values = await readValues(source, array, from * width, rows * width);
  return values instanceof Float64Array ? values : new Float64Array(values);
}

/** One read for each column, unless all rows are wanted. */
async function readByColumn(source: Source, array: RawArray, from: number, rows: number): Promise<Float64Array> {
  const [count, ...axes] = array.shape;
  const width = widthOf(array.shape);
  const table = new Float64Array(rows * width);
  const whole = rows === count ? await readValues(source, array, 0, count * width) : undefined;
  await mapConcurrently(Array.from({ length: width }), READS_AT_ONCE, async (_, stored) => {
    const start = stored * count + from;
    const values: NumberArray = whole?.subarray(start, start + rows) ?? (await readValues(source, array, start, rows));
    let [column, rest] = [0, stored];
    for (const length of axes) [column, rest] = [column * length + (rest % length), Math.floor(rest / length)];
    for (let row = 0; row < rows; row++) table[row * width + column] = values[row];
  });
  return table;
}

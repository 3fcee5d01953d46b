/** A matrix of distances, read by whole rows: an array from its file, and a table from scratch. */

import { ranges } from "../../../../lib/arrays.ts";
import { InputError } from "../../../../lib/errors.ts";
import { detect, formatByName } from "../../../../lib/formats/detect.ts";
import { groupStores, isArrayFormat, openArray } from "../../../../lib/formats/open-dataset.ts";
import type { ColumnChoice, Points } from "../../../../lib/isomap/points/types.ts";
import { collectGarbage } from "../../../runtime/garbage.ts";
import type { InputAccess, Task } from "../../../runtime/stage.ts";
import type { PointsDescription } from "../../points/forecast.ts";
import { loadPoints } from "../../points/sets.ts";
import type { PointSet, Reading } from "../../points/state.ts";
import type { IsomapOptions } from "../options.ts";
import { pointsPerBlock } from "../sizes.ts";

export interface DistanceMatrix {
  readonly name: string;
  readonly rows: number;
  readonly columns: number;
  /** Rows that are best read together. */
  readonly stride: number;
  read(from: number, to: number): Promise<Float64Array>;
}

export const NO_COLUMNS: ColumnChoice = { named: false, features: [], labels: [] };

const MOST_COLUMNS = 2 ** 20;

/** A negative entry within this share of its row's largest is a rounding error. */
const ROUNDING = 1e-4;

/** An option that chooses or changes features says that the rows are points. */
export function matrixWish({ precomputed, columns, metric, scale }: IsomapOptions): Reading["matrix"] {
  if (precomputed) return "given";
  return !columns && metric === "euclidean" && scale === "none" ? "possible" : undefined;
}

export async function isArrayInput(access: InputAccess<object>): Promise<boolean> {
  const inputs = groupStores(await access.inputs());
  const [first] = inputs;
  if (first.store || inputs.some(({ name, store }) => store || isArrayFormat(formatByName(name)))) return true;
  return isArrayFormat(await detect(access.open(first.file)));
}

export async function matrixOf(task: Task<object>, input: PointSet): Promise<DistanceMatrix> {
  if (input.isInFile) return openMatrix(task);
  const [{ name }] = await task.inputs();
  const read = async (from: number, to: number): Promise<Float64Array> =>
    (await loadPoints(task.scratch, input, from, to)).values.slice();
  return { ...sizeOf(name, [input.rows, input.dimensions]), read };
}

export async function openMatrix(access: InputAccess<object>): Promise<DistanceMatrix> {
  const all = groupStores(await access.inputs());
  // The result of apsp holds tables beside its matrix.
  const arrays = all.filter(({ name, store }) => store || isArrayFormat(formatByName(name)));
  const inputs = arrays.length > 0 ? arrays : all;
  if (inputs.length > 1) {
    throw new InputError(
      inputs[0].name,
      `is one of ${inputs.length} inputs. Give one matrix, such as apsp's distances.zarr.`,
    );
  }
  const array = await openArray(inputs[0], (file) => access.open(file), { rank: 2 });
  const size = sizeOf(array.name, array.shape, array.chunkShape?.[0]);
  return { ...size, read: (from, to) => array.read([from, 0], [to - from, size.columns]) };
}

export async function describeMatrix(access: InputAccess<object>): Promise<PointsDescription> {
  const { rows, columns } = await openMatrix(access);
  return { rows, dimensions: columns, bytes: 8 * rows * columns, format: "npy" };
}

/** Rows from `from` up to `to`, a few megabytes at a time. An infinite entry is no link. */
export async function* rowsOf(
  matrix: DistanceMatrix,
  from: number,
  to: number,
): AsyncGenerator<Points & { readonly first: number }> {
  const { name, columns, stride } = matrix;
  for (const range of ranges(to - from, stride)) {
    collectGarbage();
    const first = from + range.from;
    const values = await matrix.read(first, from + range.to);
    for (let i = 0; i < values.length; i++) {
      if (values[i] >= 0) continue;
      const row = values.subarray(i - (i % columns), i - (i % columns) + columns);
      if (row.some((value) => value < Infinity && -values[i] <= ROUNDING * value)) {
        values[i] = 0;
        continue;
      }
      throw new InputError(
        name,
        `entry [${first + Math.floor(i / columns)}, ${i % columns}] is ${values[i]}, which is no distance. Use inf where one is unknown.`,
      );
    }
    yield { values, dimensions: columns, first };
  }
}

function sizeOf(name: string, shape: readonly number[], chunkRows = 1): Omit<DistanceMatrix, "read"> {
  if (shape.length !== 2 || shape.includes(0))
    throw new InputError(name, `has shape (${shape.join(", ")}). A matrix of distances has rows and columns.`);
  const [rows, columns] = shape;
  if (columns > MOST_COLUMNS || rows >= 2 ** 32)
    throw new InputError(name, `has shape (${shape.join(", ")}), and at most ${MOST_COLUMNS} columns are read.`);
  const usual = pointsPerBlock({ partitionSize: undefined }, columns);
  return { name, rows, columns, stride: Math.min(chunkRows * Math.ceil(usual / chunkRows), 8 * usual) };
}

/** A matrix of distances, in a `.npy` file or a Zarr array, read by whole rows. */
import { type NumberArray, ranges } from "../../../../lib/arrays.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { InputError } from "../../../../lib/errors.ts";
import { openNpy, readValues } from "../../../../lib/formats/npy.ts";
import type { ColumnChoice, Points } from "../../../../lib/isomap/points/types.ts";
import type { Source } from "../../../../lib/source.ts";
import { collectGarbage } from "../../../runtime/garbage.ts";
import type { InputAccess, InputFile } from "../../../runtime/stage.ts";
import type { PointsDescription } from "../../points/forecast.ts";
import { pointsPerBlock } from "../sizes.ts";

export interface DistanceMatrix {
  readonly name: string;
  readonly rows: number;
  readonly columns: number;
  /** Rows that are best read together. */
  readonly stride: number;
  read(from: number, to: number): Promise<NumberArray>;
}

export const NO_COLUMNS: ColumnChoice = { named: false, features: [], labels: [] };

const ZARR_HEADER = /(^|\/)(zarr\.json|\.zarray)$/;
const COLUMNS_AT_ONCE = 32;
const MOST_COLUMNS = 2 ** 20;

export async function openMatrix(access: InputAccess<object>): Promise<DistanceMatrix> {
  const files = await access.inputs();
  const arrays = files.filter((file) => ZARR_HEADER.test(file.relative) || /\.npy$/i.test(file.name));
  if (arrays.length !== 1) {
    const problem = arrays.length === 0 ? "is no matrix of distances" : `is one of ${arrays.length} arrays`;
    throw new InputError(
      (arrays[0] ?? files[0]).name,
      `${problem}. Give one .npy file, or one Zarr array such as apsp's distances.zarr.`,
    );
  }
  return ZARR_HEADER.test(arrays[0].relative) ? openZarr(access, arrays[0], files) : openArray(access.open(arrays[0]));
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
    const values = new Float64Array(await matrix.read(first, from + range.to));
    for (let i = 0; i < values.length; i++) {
      if (values[i] >= 0) continue;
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

async function openArray(source: Source): Promise<DistanceMatrix> {
  const array = await openNpy(source);
  const size = sizeOf(source.name, array.shape);
  const { rows, columns } = size;
  const read = async (from: number, to: number): Promise<NumberArray> => {
    if (!array.fortranOrder) return readValues(source, array, from * columns, (to - from) * columns);
    const values = new Float64Array((to - from) * columns);
    await mapConcurrently(ranges(columns, 1), COLUMNS_AT_ONCE, async (_, column) => {
      const piece = await readValues(source, array, column * rows + from, to - from);
      for (let row = 0; row < piece.length; row++) values[row * columns + column] = piece[row];
    });
    return values;
  };
  return { ...size, read };
}

async function openZarr(
  access: InputAccess<object>,
  header: InputFile,
  files: readonly InputFile[],
): Promise<DistanceMatrix> {
  const { openZarrArray } = await import("../../../../lib/formats/zarr/read.ts");
  const folder = header.relative.replace(ZARR_HEADER, "$1");
  const byPath = new Map(
    files.filter((file) => file.argument === header.argument).map((file) => [file.relative, file]),
  );
  const name = header.name.replace(ZARR_HEADER, "");
  const array = await openZarrArray(name, (path) => {
    const file = byPath.get(folder + path);
    return file && access.open(file);
  });
  const size = sizeOf(name, array.shape, array.chunkShape[0]);
  return { ...size, read: (from, to) => array.readBox([from, 0], [to, size.columns]) };
}

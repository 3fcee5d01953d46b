/** What the shared array reader opens: VTKHDF, Exodus II, or a volume as an array of (z, y, x) or (time, z, y, x). */
import { isNumeric, product, type Variable } from "../../formats/dataset.ts";
import { type OpenDataset, requirePlausibleSize } from "../../formats/open-dataset.ts";
import { chooseVariable, coordinatesOf } from "../../formats/variables.ts";
import { exodusPiece } from "./exodus.ts";
import { AXES, chooseStep } from "./field.ts";
import type { MeshFile } from "./file.ts";
import type { Grid, LayoutRequest } from "./layout.ts";
import { gridPiece, type Piece, rowsOf, unevenGrid, unitGrid } from "./pieces.ts";
import { columnOf, datasetOf, readVariable, variableIn } from "./variables.ts";
import { vtkHdfPieces } from "./vtk-hdf.ts";

export async function arrayPieces(file: MeshFile, request: LayoutRequest): Promise<Piece[]> {
  const dataset = await datasetOf(file);
  if (dataset.groups?.has("VTKHDF")) return vtkHdfPieces(file, dataset, request);
  if (["eb_prop1", "connect1"].some((name) => variableIn(dataset, name)))
    return [await exodusPiece(file, dataset, request)];
  return [await volumePiece(file, dataset, request)];
}

async function volumePiece(file: MeshFile, dataset: OpenDataset, { field, step }: LayoutRequest): Promise<Piece> {
  const named = field.name === undefined ? undefined : variableIn(dataset, field.name);
  const isAxis = AXES.includes(field.name ?? "") && !(named && named.shape.length > 1);
  const variable = chooseVariable(file.name, dataset, {
    name: isAxis || dataset.array ? undefined : field.name,
    flag: "--field",
  });
  const { shape } = variable;
  if (shape.length !== 3 && shape.length !== 4) {
    const what = `${shape.length === 2 ? "an image" : "an array"} of ${shape.join(" × ")} values`;
    throw file.error(`holds ${what}, not a volume. Give three dimensions (z, y, x), or four with time first.`);
  }
  requirePlausibleSize({ name: file.name, file }, variable);
  const [size, steps] = [shape.slice(-3).reverse(), product(shape.slice(0, -3))];
  const path = dataset.array ? "" : variable.name;
  const column = rowsOf(file, columnOf(file, dataset, path), chooseStep(file.name, steps, step), 1, product(size));
  const name = dataset.array ? "value" : isAxis ? path : (field.name ?? path);
  const arrays = { pointArrays: [{ name, width: 1, locate: async () => column }], cellArrays: [] };
  return { ...(await gridPiece(file, size, await gridOf(file, dataset, variable, size), arrays)), steps };
}

/** Coordinate variables give the positions. */
async function gridOf(
  file: MeshFile,
  dataset: OpenDataset,
  variable: Variable,
  size: readonly number[],
): Promise<Grid> {
  const group = variable.name.slice(0, variable.name.lastIndexOf("/") + 1);
  const paths = variable.dimensions
    .slice(-3)
    .reverse()
    .map((dimension) => {
      const coordinate = coordinatesOf(dataset, variable, [dimension]).find(
        (one) => one.name === dimension && isNumeric(one),
      );
      return coordinate && [group + dimension, dimension].find((path) => variableIn(dataset, path));
    });
  if (!paths.some(Boolean)) return unitGrid(size);
  const ticksOf = async (path: string | undefined, axis: number): Promise<number[]> =>
    path ? [...(await readVariable(file, path, 0, size[axis]))] : Array.from({ length: size[axis] }, (_, i) => i);
  return unevenGrid(await Promise.all(paths.map(ticksOf)));
}

/** The pieces of a VTKHDF file: an image, or the partitions of an unstructured grid, at one time step. */
import { type Attributes, isNumeric, product } from "../../formats/dataset.ts";
import type { OpenDataset } from "../../formats/open-dataset.ts";
import { quote } from "../../formats/text/cells.ts";
import type { Column } from "./column.ts";
import { chooseStep } from "./field.ts";
import type { MeshFile } from "./file.ts";
import type { LayoutRequest } from "./layout.ts";
import { axesOf, cellsOfGrid, gridPiece, type MeshArray, NO_SOLIDS, type Piece, rowsOf } from "./pieces.ts";
import { columnOf, readVariable, variableIn } from "./variables.ts";

const ROOT = "VTKHDF";
type Owner = "PointData" | "CellData";

interface Opened {
  readonly file: MeshFile;
  readonly dataset: OpenDataset;
  readonly step: number;
  readonly hasSteps: boolean;
}

export async function vtkHdfPieces(file: MeshFile, dataset: OpenDataset, request: LayoutRequest): Promise<Piece[]> {
  const attributes = dataset.groups?.get(ROOT) ?? {};
  const steps = Number(dataset.groups?.get(`${ROOT}/Steps`)?.NSteps ?? 0);
  const opened = { file, dataset, step: chooseStep(file.name, steps, request.step), hasSteps: steps > 0 };
  const type = String(attributes.Type ?? (attributes.WholeExtent ? "ImageData" : "UnstructuredGrid"));
  if (type === "PolyData") throw file.error(NO_SOLIDS);
  if (type !== "ImageData" && type !== "UnstructuredGrid")
    throw file.error(`holds a ${quote(type)}, which is no grid. Save one, as ParaView's Merge Blocks makes.`);
  const pieces = type === "ImageData" ? [await image(opened, attributes)] : await partitions(opened);
  return pieces.map((piece) => ({ ...piece, steps }));
}

/** `rank` is the number of an array's dimensions before its components. `firstOf` gives the row at which the piece starts. */
function arraysOf(
  { file, dataset }: Opened,
  owner: Owner,
  rank: number,
  rows: number,
  firstOf: (name: string) => Promise<number>,
): MeshArray[] {
  const folder = `${ROOT}/${owner}/`;
  const marked = ["GlobalIds", "PedigreeIds"].map((key) => dataset.groups?.get(`${ROOT}/${owner}`)?.[key]);
  return dataset.variables
    .filter((variable) => variable.name.startsWith(folder) && isNumeric(variable))
    .map(({ name: path, shape }) => {
      const [name, width] = [path.slice(folder.length), product(shape.slice(rank))];
      const locate = async (): Promise<Column> =>
        rowsOf(file, columnOf(file, dataset, path), await firstOf(name), rows, width);
      return { name, width, isIds: marked.includes(name), locate };
    });
}

function image(opened: Opened, attributes: Attributes): Promise<Piece> {
  const { file, step, hasSteps } = opened;
  const numbers = (key: string, count: number): number[] => {
    const list = [attributes[key]].flat().map(Number);
    if (list.length === count && list.every(Number.isFinite)) return list;
    throw file.damaged(`its ${key} is not ${count} numbers`);
  };
  const extent = numbers("WholeExtent", 6);
  const [low, size] = [
    [0, 2, 4].map((at) => extent[at]),
    [0, 2, 4].map((at) => Math.max(0, extent[at + 1] - extent[at] + 1)),
  ];
  const listed = (owner: Owner, rows: number): MeshArray[] =>
    arraysOf(opened, owner, hasSteps ? 4 : 3, rows, async () => step * rows);
  const grid = {
    size,
    low,
    origin: numbers("Origin", 3),
    axes: axesOf(numbers("Direction", 9), numbers("Spacing", 3)),
  };
  return gridPiece(file, size, grid, {
    pointArrays: listed("PointData", product(size)),
    cellArrays: listed("CellData", cellsOfGrid(size)),
  });
}

/** Each has its ids from 0, and one more offset than cells. */
async function partitions(opened: Opened): Promise<Piece[]> {
  const { file, dataset, step, hasSteps } = opened;
  const column = (name: string): Column => columnOf(file, dataset, `${ROOT}/${name}`);
  const all = (name: string): Promise<ArrayLike<number>> =>
    readVariable(file, `${ROOT}/${name}`, 0, column(name).length);
  const atStep = async (name: string): Promise<number | undefined> =>
    hasSteps && variableIn(dataset, `${ROOT}/Steps/${name}`) ? (await all(`Steps/${name}`))[step] : undefined;
  const [points, cells, nodes] = await Promise.all(
    ["NumberOfPoints", "NumberOfCells", "NumberOfConnectivityIds"].map(all),
  );
  const [firstPart, firstPoint, firstCell, firstNode] = await Promise.all(
    ["PartOffsets", "PointOffsets", "CellOffsets", "ConnectivityIdOffsets"].map(
      async (name) => (await atStep(name)) ?? 0,
    ),
  );
  const steps = hasSteps ? column("Steps/Values").length : 1;
  const parts =
    (await atStep("NumberOfParts")) ?? (firstPart === 0 && step > 0 ? points.length : Math.ceil(points.length / steps));
  const pieces: Piece[] = [];
  for (let part = firstPart, point = 0, cell = 0, node = 0; part < firstPart + parts; part++) {
    const [pointCount, cellCount] = [points[part], cells[part]];
    const listed = (owner: Owner, rows: number, first: number, before: number): MeshArray[] =>
      arraysOf(opened, owner, 1, rows, async (name) => ((await atStep(`${owner}Offsets/${name}`)) ?? first) + before);
    const types = rowsOf(file, column("Types"), firstCell + cell, cellCount);
    const offsets = rowsOf(file, column("Offsets"), firstCell + cell + part, cellCount + 1);
    const connectivity = rowsOf(file, column("Connectivity"), firstNode + node, nodes[part]);
    pieces.push({
      file,
      pointCount,
      cellCount,
      points: { column: rowsOf(file, column("Points"), firstPoint + point, pointCount, 3), width: 3 },
      cells: cellCount === 0 ? [] : [{ kind: "vtk", from: 0, to: cellCount, types, offsets, connectivity }],
      pointArrays: listed("PointData", pointCount, firstPoint, point),
      cellArrays: listed("CellData", cellCount, firstCell, cell),
    });
    [point, cell, node] = [point + pointCount, cell + cellCount, node + nodes[part]];
  }
  return pieces;
}

/** What most formats share: a piece is a grid or a list of cells, and ids count on from piece to piece. */
import { InputError } from "../../errors.ts";
import { quote } from "../../formats/text/cells.ts";
import { type Column, openColumn, sliceColumn } from "./column.ts";
import { type ArrayInfo, chooseField, componentNames, componentsOf, isNamedAsIds, MOST_COMPONENTS } from "./field.ts";
import type { MeshFile } from "./file.ts";
import type {
  BlockRun,
  CellRun,
  CountedCellRun,
  Grid,
  Layout,
  LayoutRequest,
  PieceIds,
  PointRun,
  VoxelRun,
  VtkCellRun,
} from "./layout.ts";

export interface MeshArray extends ArrayInfo {
  /** Finds it, and checks that it has a row for each point or cell. */
  locate(): Promise<Column>;
}

export interface Arrays {
  readonly pointArrays: readonly MeshArray[];
  readonly cellArrays: readonly MeshArray[];
}

export interface Piece extends Arrays {
  readonly file: MeshFile;
  readonly pointCount: number;
  readonly cellCount: number;
  readonly points: PointRun["points"];
  readonly cells: readonly PieceCells[];
  readonly steps?: number;
}

type Unplaced<Run> = Run extends PieceIds
  ? Omit<Run, "firstCell" | "firstPoint" | "points"> & { readonly firstCell?: number }
  : never;
/** A run of cells before it is known what pieces precede it. */
export type PieceCells = Unplaced<VtkCellRun | CountedCellRun | VoxelRun | BlockRun>;

/** A piece whose field is found. It keeps no file open. */
export interface PlacedPiece
  extends Pick<Piece, "cells" | "cellCount" | "steps">,
    Pick<Layout, "field" | "isCellField" | "pointFields"> {
  readonly file: string;
  readonly vertices: PointRun;
}

export const NO_SOLIDS = "holds a surface or lines (PolyData), which have no solid cells. Give a volume mesh.";
/** With no array behind it, nothing but the header vouches for a volume's size. */
const LARGEST_BARE_VOLUME = 2 ** 24;
const SAMPLED_IDS = 1024;
const UNIT_AXES = [1, 0, 0, 0, 1, 0, 0, 0, 1];

/** As VTK counts them: an image one point thick has squares. */
export const cellsOfGrid = (size: readonly number[]): number =>
  size.reduce((product, side) => product * Math.max(1, side - 1), 1);
export const unitGrid = (size: readonly number[]): Grid => ({
  size,
  low: [0, 0, 0],
  origin: [0, 0, 0],
  axes: UNIT_AXES,
});
export const unevenGrid = (ticks: readonly (readonly number[])[]): Grid => ({
  ...unitGrid(ticks.map(({ length }) => length)),
  ticks,
});

/** The columns of VTK's `Direction` are the axes. */
export function axesOf(direction: readonly number[], spacing: readonly number[]): number[] {
  return spacing.flatMap((step, axis) => [0, 3, 6].map((row) => direction[row + axis] * step));
}

export function readTicks(
  file: MeshFile,
  size: readonly number[],
  columns: readonly (Column | undefined)[],
): Promise<number[][]> {
  return Promise.all(
    size.map(async (side, axis) => {
      const column = columns[axis];
      if (!column) throw file.damaged(`it has no ${"xyz"[axis]} coordinates`);
      return [...(await openColumn(() => file, expectLength(file, column, side))(0, side))];
    }),
  );
}

/** A volume or a structured grid, of `size` points along its three axes. */
export async function gridPiece(
  file: MeshFile,
  size: readonly number[],
  points: Piece["points"],
  arrays: Arrays,
): Promise<Piece> {
  const pointCount = size[0] * size[1] * size[2];
  const cellCount = size.reduce((product, side) => product * Math.max(0, side - 1), 1);
  const [voucher] = [...arrays.pointArrays, ...arrays.cellArrays];
  if ("column" in points) expectLength(file, points.column, 3 * pointCount);
  else if (voucher) await voucher.locate();
  else if (pointCount > LARGEST_BARE_VOLUME) {
    throw file.error(`is a volume of ${size.join(" × ")} points with no point array. Export it with its field.`);
  }
  return {
    file,
    pointCount,
    cellCount,
    points,
    cells: [{ kind: "voxels", file: file.number, from: 0, to: cellCount, size }],
    ...arrays,
  };
}

/** The piece by itself, with ids from 0. */
export async function placePiece(piece: Piece, request: LayoutRequest): Promise<PlacedPiece> {
  const { file, pointCount, cellCount, steps } = piece;
  const [pointArrays, cellArrays] = await Promise.all(
    [piece.pointArrays, piece.cellArrays].map((arrays) => Promise.all(arrays.map((array) => markIds(file, array)))),
  );
  const {
    name = null,
    array,
    axis,
    component,
    isCellData,
  } = chooseField(file.name, request.field, pointArrays, cellArrays) ?? {};
  if (array && (array.width < 1 || array.width > MOST_COMPONENTS)) {
    throw file.error(`the field has ${array.width} components, and may have 1 to ${MOST_COMPONENTS}. Choose another.`);
  }
  const source = array && { column: await array.locate(), components: componentsOf(array, component) };
  const flagsIn = (arrays: readonly MeshArray[], wanted: string): Promise<Column> | undefined =>
    arrays.find((one) => one.name === wanted && one.width === 1)?.locate();
  const [ghosts, valid] = [await flagsIn(pointArrays, "vtkGhostType"), await flagsIn(pointArrays, "vtkValidPointMask")];
  const flags = ghosts || valid ? { ghosts, valid } : undefined;
  const ofCells = { flags, ghosts: await flagsIn(cellArrays, "vtkGhostType"), field: isCellData ? source : undefined };
  const field = axis === undefined ? (isCellData ? undefined : source) : { axis };
  const points = withSpacing(piece.points, request.spacing);
  return {
    file: file.name,
    field: name,
    isCellField: isCellData,
    pointFields: componentNames(pointArrays),
    vertices: { kind: "points", file: file.number, from: 0, to: pointCount, ids: 0, points, field, flags },
    cells: piece.cells.map((run) => ({ ...ofCells, ...run })),
    cellCount,
    steps,
  };
}

async function markIds(file: MeshFile, array: MeshArray): Promise<MeshArray> {
  if (array.isIds || !isNamedAsIds(array.name)) return array;
  const column = await array.locate();
  const sample = await openColumn(() => file, column)(0, Math.min(column.length, SAMPLED_IDS));
  return { ...array, isIds: sample.every(Number.isInteger) };
}

function withSpacing(points: Piece["points"], spacing: readonly number[] | undefined): Piece["points"] {
  if (!spacing || !("size" in points)) return points;
  const lengthOf = (axis: number): number => Math.hypot(...points.axes.slice(3 * axis, 3 * axis + 3));
  const axes = points.axes.map((part, at) => {
    const axis = Math.floor(at / 3);
    return spacing[axis] * (lengthOf(axis) > 0 ? part / lengthOf(axis) : UNIT_AXES[at]);
  });
  return { ...points, axes, origin: points.ticks?.map(([first]) => first) ?? points.origin, ticks: undefined };
}

export function joinPieces(pieces: readonly PlacedPiece[]): Layout {
  const vertices: PointRun[] = [];
  const cells: CellRun[] = [];
  let [firstPoint, firstCell] = [0, 0];
  for (const piece of pieces) {
    if (piece.field !== pieces[0].field || piece.isCellField !== pieces[0].isCellField) {
      const [own, first] = [piece, pieces[0]].map(
        ({ field, isCellField }) => `the ${isCellField ? "cell" : "point"} array ${quote(field ?? "")}`,
      );
      throw new InputError(piece.file, `has ${own}, but the first piece has ${first}. Give all pieces the same field.`);
    }
    const points = piece.vertices.to;
    vertices.push({ ...piece.vertices, ids: firstPoint });
    for (const run of piece.cells)
      cells.push({ ...run, firstPoint, firstCell: firstCell + (run.firstCell ?? 0), points });
    firstPoint += points;
    firstCell += piece.cellCount;
  }
  const [first] = cells;
  if (firstCell === 0 && first?.kind === "voxels") {
    throw new InputError(
      pieces[0].file,
      `is an image one point thick (${first.size.join(" × ")}), so it has no solid cells. Give a volume.`,
    );
  }
  const { field = null, isCellField, pointFields = [], steps } = pieces[0] ?? {};
  const isVolume = vertices.length > 0 && vertices.every(({ points }) => "size" in points);
  return {
    vertices,
    cells,
    field,
    isCellField,
    pointFields,
    steps,
    isVolume,
    pieces: vertices.map(({ ids }) => ids as number),
  };
}

export function expectLength(file: MeshFile, column: Column, length: number): Column {
  if (column.length === length) return column;
  throw file.damaged(`${column.name} has ${column.length} numbers in place of ${length}`);
}

/** The rows of `width` numbers from `first` on, which must all be there. */
export function rowsOf(file: MeshFile, column: Column, first: number, rows: number, width = 1): Column {
  if (first >= 0 && rows >= 0 && width * (first + rows) <= column.length)
    return sliceColumn(column, width * first, width * rows);
  throw file.damaged(`${column.name} has ${column.length} numbers, and ${width * (first + rows)} are needed`);
}

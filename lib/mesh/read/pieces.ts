/** What VTK's formats share: a piece is a grid or a list of cells, and ids count on from piece to piece. */
import { InputError } from "../../errors.ts";
import { quote } from "../../formats/text/cells.ts";
import type { Column } from "./column.ts";
import { type ArrayInfo, chooseField, componentsOf, type FieldRequest, MOST_COMPONENTS } from "./field.ts";
import type { MeshFile } from "./file.ts";
import type {
  CellRun,
  CountedCellRun,
  FieldSource,
  Grid,
  Layout,
  PieceIds,
  PointRun,
  VoxelRun,
  VtkCellRun,
} from "./layout.ts";

export interface PointArray extends ArrayInfo {
  /** Finds it, and checks that it has a row for each point. */
  locate(): Promise<Column>;
}

export interface Piece {
  readonly file: MeshFile;
  readonly pointCount: number;
  readonly cellCount: number;
  readonly points: PointRun["points"];
  readonly pointArrays: readonly PointArray[];
  readonly cellArrays: readonly string[];
  readonly cells: readonly PieceCells[];
}

/** A run of cells before it is known what pieces precede it. */
export type PieceCells =
  Omit<VtkCellRun, keyof PieceIds> | Omit<CountedCellRun, keyof PieceIds> | Omit<VoxelRun, keyof PieceIds>;

/** A piece whose field is found. It keeps no file open. */
export interface PlacedPiece extends Pick<Piece, "cells" | "cellCount"> {
  readonly file: string;
  readonly field: string | null;
  readonly vertices: PointRun;
}

/** With no array behind it, nothing but the header vouches for a volume's size. */
const LARGEST_BARE_VOLUME = 2 ** 24;

export async function volumePiece(
  file: MeshFile,
  grid: Grid,
  arrays: Pick<Piece, "pointArrays" | "cellArrays">,
): Promise<Piece> {
  const { size } = grid;
  const pointCount = size[0] * size[1] * size[2];
  const cellCount = size.reduce((product, side) => product * Math.max(0, side - 1), 1);
  if (arrays.pointArrays.length > 0) await arrays.pointArrays[0].locate();
  else if (pointCount > LARGEST_BARE_VOLUME) {
    throw file.error(`is a volume of ${size.join(" × ")} points with no point array. Export it with its field.`);
  }
  const cells: PieceCells[] = [{ kind: "voxels", from: 0, to: cellCount, size }];
  return { file, pointCount, cellCount, points: grid, cells, ...arrays };
}

/** The piece by itself, with ids from 0. */
export async function placePiece(piece: Piece, request: FieldRequest): Promise<PlacedPiece> {
  const { file, pointCount, cellCount, points, cells } = piece;
  const {
    name = null,
    array,
    axis,
    component,
  } = chooseField(file.name, request, piece.pointArrays, piece.cellArrays) ?? {};
  if (array && (array.width < 1 || array.width > MOST_COMPONENTS)) {
    throw file.error(`the field has ${array.width} components, and may have 1 to ${MOST_COMPONENTS}. Choose another.`);
  }
  let field: FieldSource | undefined = axis === undefined ? undefined : { axis };
  if (array) field = { column: await array.locate(), components: componentsOf(array, component) };
  const vertices: PointRun = { kind: "points", file: file.number, from: 0, to: pointCount, ids: 0, points, field };
  return { file: file.name, field: name, vertices, cells, cellCount };
}

export function joinPieces(pieces: readonly PlacedPiece[]): Layout {
  const vertices: PointRun[] = [];
  const cells: CellRun[] = [];
  let [firstPoint, firstCell] = [0, 0];
  for (const piece of pieces) {
    if (piece.field !== pieces[0].field) {
      const problem = `has the point array ${quote(piece.field ?? "")}, but the first piece has ${quote(pieces[0].field ?? "")}`;
      throw new InputError(piece.file, `${problem}. Give all pieces the same field.`);
    }
    const points = piece.vertices.to;
    vertices.push({ ...piece.vertices, ids: firstPoint });
    for (const run of piece.cells) cells.push({ ...run, firstPoint, firstCell, points });
    firstPoint += points;
    firstCell += piece.cellCount;
  }
  return { vertices, cells, field: pieces[0]?.field ?? null, pieces: pieces.length };
}

export function expectLength(file: MeshFile, column: Column, length: number): Column {
  if (column.length === length) return column;
  throw file.damaged(`${column.name} has ${column.length} numbers in place of ${length}`);
}

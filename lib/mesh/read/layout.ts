/** Where a mesh's vertices, cells and values lie in its files: what the headings say, as JSON that tasks are given. */
import type { Column } from "./column.ts";
import type { Components, FieldRequest } from "./field.ts";

/** Rows `from` up to `to` of something. A run can be cut anywhere, unless it says otherwise. */
export interface Rows {
  readonly from: number;
  readonly to: number;
}

/** The points of a volume, x running fastest. Point (i, j, k) lies at origin + axes · (low + (i, j, k)). */
export interface Grid {
  readonly size: readonly number[];
  readonly low: readonly number[];
  readonly origin: readonly number[];
  /** The three steps, one after the other. */
  readonly axes: readonly number[];
}

export type FieldSource = { readonly axis: number } | { readonly column: Column; readonly components: Components };

export interface PointRun extends Rows {
  readonly kind: "points";
  readonly file: number;
  /** The id of row 0, the tags, or `leading` if each row of points starts with its tag. */
  readonly ids: number | Column | "leading";
  readonly points: Grid | { readonly column: Column; readonly width: number };
  readonly field?: FieldSource;
}

/** Rows of a vertex's tag and its components. */
export interface ValueRun extends Rows {
  readonly column: Column;
  readonly components: Components;
}

/** A piece's cells name its own points from 0. These say what comes before it, and how many points it has. */
export interface PieceIds {
  readonly firstCell: number;
  readonly firstPoint: number;
  readonly points: number;
}

export interface VtkCellRun extends Rows, PieceIds {
  readonly kind: "vtk";
  readonly types: Column;
  readonly connectivity: Column;
  /** Where each cell ends, after a leading 0 if there are more of them than cells. */
  readonly offsets: Column;
}

/** Legacy VTK's cells, each led by its number of points. They lie in `span` of the connectivity, and cannot be cut. */
export interface CountedCellRun extends Rows, PieceIds {
  readonly kind: "counted";
  readonly types: Column;
  readonly connectivity: Column;
  readonly span: Rows;
}

export interface VoxelRun extends Rows, PieceIds {
  readonly kind: "voxels";
  readonly size: readonly number[];
}

/** Gmsh elements of one type, in rows of a tag, `labels` numbers that do not matter here, and the nodes. */
export interface ElementRun extends Rows {
  readonly kind: "elements";
  readonly column: Column;
  readonly type: number;
  readonly labels: number;
}

/** Elements of Gmsh 2.2 in `span` of the file's bytes, which cannot be cut: lines, or binary blocks. Lines' rows are a guess. */
export interface OldElementRun extends Rows {
  readonly kind: "oldElements";
  readonly file: number;
  readonly span: Rows;
  readonly binary?: { readonly littleEndian: boolean };
}

export type CellRun = VtkCellRun | CountedCellRun | VoxelRun | ElementRun | OldElementRun;

export interface Layout<Vertices = PointRun, Cells = CellRun> {
  readonly vertices: readonly Vertices[];
  readonly cells: readonly Cells[];
  /** Set if the field is to be matched to the vertices by tag. Later runs override earlier ones. */
  readonly values?: readonly ValueRun[];
  readonly field: string | null;
  readonly pieces: number;
  /** The cells that the file says it has, if only reading them can confirm it. */
  readonly declaredCells?: number;
}

export interface LayoutRequest {
  readonly field: FieldRequest;
  /** The most rows in a run that cannot be cut. */
  readonly batchRows: number;
  /** The most bytes of records of varying length that may be gone through in order. */
  readonly walkBytes: number;
}

export const lengthOf = ({ from, to }: Rows): number => to - from;

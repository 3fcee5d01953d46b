/** Where a mesh's vertices, cells and values lie in its files: what the headings say, as JSON that tasks are given. */
import type { CellType, CellValue } from "./cell-list.ts";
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
  /** For a rectilinear grid, in place of the three above: its x, y and z coordinates. */
  readonly ticks?: readonly (readonly number[])[];
}

export interface ArraySource {
  readonly column: Column;
  readonly components: Components;
}

export type FieldSource = { readonly axis: number } | ArraySource;

/** The point arrays vtkGhostType and vtkValidPointMask. */
export interface PointFlags {
  readonly ghosts?: Column;
  readonly valid?: Column;
}

export interface PointRun extends Rows {
  readonly kind: "points";
  readonly file: number;
  /** The id of row 0, the tags, or `leading` if each row of points starts with its tag. */
  readonly ids: number | Column | "leading";
  readonly points: Grid | { readonly column: Column; readonly width: number } | { readonly columns: readonly Column[] };
  readonly field?: FieldSource;
  readonly flags?: PointFlags;
}

/** Rows of a vertex's tag and its components. */
export interface ValueRun extends Rows, ArraySource {}

/** A piece's cells name its own points from 0. These say what comes before it, and how many points it has. */
export interface PieceIds {
  readonly firstCell: number;
  readonly firstPoint: number;
  readonly points: number;
  /** The field, if it is cell data. */
  readonly field?: ArraySource;
  /** The cell array vtkGhostType. */
  readonly ghosts?: Column;
  readonly flags?: PointFlags;
}

/** Where VTK's XML keeps the faces of polyhedra: as one stream with the end of each cell's part, or as two lists of lists. */
export type FaceColumns =
  | { readonly stream: Column; readonly ends: Column }
  | { readonly faces: Column; readonly faceEnds: Column; readonly corners: Column; readonly cornerEnds: Column };

export interface VtkCellRun extends Rows, PieceIds {
  readonly kind: "vtk";
  readonly types: Column;
  readonly connectivity: Column;
  /** Where each cell ends, after a leading 0 if there are more of them than cells. */
  readonly offsets: Column;
  /** In a legacy file a polyhedron lists its faces in place of its points. */
  readonly faces?: FaceColumns | "inline";
  readonly isOldVtk?: boolean;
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
  readonly file: number;
  readonly size: readonly number[];
}

/** An element block of Exodus, whose nodes count from 1. */
export interface BlockRun extends Rows, PieceIds {
  readonly kind: "block";
  readonly column: Column;
  readonly type: CellType;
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

export type CellRun = VtkCellRun | CountedCellRun | VoxelRun | BlockRun | ElementRun | OldElementRun;

/** A section of Gmsh's $ElementData, or of $ElementNodeData with the bytes that it takes. */
export interface ElementData extends ArraySource {
  readonly rows: number;
  readonly perNode?: Rows & { readonly littleEndian?: boolean };
}

export interface Layout<Vertices = PointRun, Cells = CellRun> {
  readonly vertices: readonly Vertices[];
  readonly cells: readonly Cells[];
  /** Set if the field is to be matched to the vertices by tag. Later runs override earlier ones. */
  readonly values?: readonly ValueRun[];
  readonly field: string | null;
  readonly isCellField?: boolean;
  /** The field, if it is to be matched to the cells by tag. */
  readonly elementData?: readonly ElementData[];
  /** Each component of each point array, bookkeeping aside, as `--field` would name it. */
  readonly pointFields: readonly string[];
  /** The first id of each piece. */
  readonly pieces: readonly number[];
  readonly isVolume?: boolean;
  /** Whether the field has no values at nodes other than corners. */
  readonly usesCorners?: boolean;
  /** How many time steps the field has, if the format has any. */
  readonly steps?: number;
  /** The cells that the file says it has, if only reading them can confirm it. */
  readonly declaredCells?: number;
}

export interface LayoutRequest {
  readonly field: FieldRequest;
  /** `--step` and `--spacing`. */
  readonly step?: number;
  readonly spacing?: readonly number[];
  /** The most rows in a run that cannot be cut. */
  readonly batchRows: number;
  /** The most bytes of records of varying length that may be gone through in order. */
  readonly walkBytes: number;
}

export interface CellReading {
  readonly batchRows: number;
  readonly usesCorners: boolean;
  /** The field at a Gmsh element, by its tag. */
  valueAt?(tag: number): CellValue;
}

export const lengthOf = ({ from, to }: Rows): number => to - from;

/** About how many tets a cell of this many nodes gives. */
export function tetsOfNodes(nodes: number): number {
  return Math.max(1, Math.round(nodes <= 10 ? 1.25 * nodes - 4 : 2 * nodes));
}

/** A batch has fewer cells if they are larger than hexahedra. */
export function rowsPerBatch(batchRows: number, tetsPerRow: number): number {
  return Math.ceil(batchRows / Math.max(1, tetsPerRow / 6));
}

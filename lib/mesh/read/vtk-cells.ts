/** Reads the cells of a piece: VTK's, a grid's, and an Exodus block's. */
import type { NumberArray } from "../../arrays.ts";
import { PLAIN_CELLS } from "../cells/cells.ts";
import {
  HEXAGONAL_PRISM,
  HEXAHEDRON,
  PENTAGONAL_PRISM,
  POLYHEDRON,
  PYRAMID,
  SHAPES,
  TET,
  WEDGE,
} from "../cells/shapes.ts";
import { type Batch, badCorner, CellList, type CellType, NO_CELLS, toIds } from "./cell-list.ts";
import { type ColumnReader, openColumn } from "./column.ts";
import { fieldValues } from "./field.ts";
import type { Files, MeshFile } from "./file.ts";
import { LEFT_OUT_CELL, markHidden } from "./flags.ts";
import type { BlockRun, CellReading, CountedCellRun, PieceIds, Rows, VoxelRun, VtkCellRun } from "./layout.ts";
import { type FacesOf, readFaces, ringsIn } from "./vtk-faces.ts";

const [VTK_TETRA, VTK_VOXEL, LAST_LINEAR, CONVEX_POINT_SET, FIRST_BEZIER] = [10, 11, 16, 41, 75];
/** By shape. */
const TYPES: readonly (readonly [number | undefined, readonly number[]])[] = [
  [undefined, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 21, 22, 23, 28, 30, 34, 35, 36, 68, 69, 70, 75, 76, 77]],
  [TET, [VTK_TETRA, 24, 71, 78]],
  [PYRAMID, [14, 27, 37, 74, 81]],
  [WEDGE, [13, 26, 31, 32, 73, 80]],
  [HEXAHEDRON, [12, VTK_VOXEL, 25, 29, 33, 72, 79]],
  [PENTAGONAL_PRISM, [15]],
  [HEXAGONAL_PRISM, [16]],
  [POLYHEDRON, [42]],
];
const SHAPE_OF = new Map(TYPES.flatMap(([shape, types]) => types.map((type) => [type, shape])));
const LAGRANGE_HEXAHEDRON = 72;
/** A voxel lists its corners row by row, and a hexahedron goes round each face. */
const VOXEL_ORDER = [0, 1, 3, 2, 4, 5, 7, 6];
const MOST_NODES_AT_ONCE = 2 ** 26;

/** A batch as the file lists it. Cell c has the nodes from `starts[c] + lead` up to `starts[c + 1]`. */
interface Listed {
  readonly file: string;
  readonly nodes: NumberArray;
  readonly starts: Float64Array;
  readonly lead: number;
  /** It may reorder the cell's nodes. */
  typeOf(cell: number, count: number): CellType;
  /** Left out if polyhedra list their faces in `nodes`. */
  readonly facesOf?: FacesOf;
}

const isPlain = ({ field, ghosts, flags }: PieceIds): boolean => !field && !ghosts && !flags;
const evenStarts = (cells: number, nodes: number): Float64Array =>
  new Float64Array(cells + 1).map((_, cell) => cell * nodes);

/** The columns stay open from batch to batch. */
export function vtkCellReader(
  files: Files,
  whole: VtkCellRun,
  reading: CellReading,
): (run: VtkCellRun) => Promise<Batch> {
  const file = files(whole.types.file);
  const [readTypes, connectivity, offsets] = [whole.types, whole.connectivity, whole.offsets].map((column) =>
    openColumn(files, column),
  );
  const lead = whole.offsets.length - whole.types.length;
  const startOf = async (cell: number): Promise<number> =>
    cell + lead === 0 ? 0 : (await offsets(cell + lead - 1, cell + lead))[0];
  return async (run) => {
    const { from, to, faces } = run;
    const types = await readTypes(from, to);
    const start = await startOf(from);
    // Tets alone need no offsets but the first and the last.
    const ends = isPlain(run) && areTets(types) ? undefined : await offsets(from + lead, to + lead);
    const nodes = await readNodes(file, connectivity, {
      from: start,
      to: ends ? ends[ends.length - 1] : await startOf(to),
    });
    if (ends) {
      const starts = new Float64Array(ends.length + 1).map((_, cell) => (cell === 0 ? 0 : ends[cell - 1] - start));
      const facesOf = faces === "inline" ? undefined : await readFaces(files, file, faces, run);
      const listed = { file: file.name, nodes, starts, lead: 0, facesOf };
      return gather(files, run, { ...listed, typeOf: vtkTypes(file, run, types, listed) }, reading);
    }
    if (nodes.length !== 4 * types.length)
      throw file.damaged(`cells ${from} to ${to - 1} are tetrahedra, but not of four points each`);
    const ids = run.firstCell + from;
    const refuse = (index: number): Error => badCorner(file.name, ids + (index >> 2), nodes[index], run.points);
    const corners = toIds(nodes, refuse, run.points, run.firstPoint);
    return { cells: { ...PLAIN_CELLS, ids, shapes: TET, corners }, counts: { ...NO_CELLS, solids: to - from } };
  };
}

export async function readCountedCells(files: Files, run: CountedCellRun, reading: CellReading): Promise<Batch> {
  const file = files(run.types.file);
  const types = await openColumn(files, run.types)(run.from, run.to);
  const nodes = await readNodes(file, openColumn(files, run.connectivity), run.span);
  const starts = new Float64Array(types.length + 1);
  for (let cell = 0; cell < types.length; cell++) starts[cell + 1] = starts[cell] + 1 + nodes[starts[cell]];
  if (starts[types.length] !== nodes.length) throw file.damaged("the cells' counts do not add up to the size of CELLS");
  const listed = { file: file.name, nodes, starts, lead: 1 };
  return gather(files, run, { ...listed, typeOf: vtkTypes(file, run, types, listed) }, reading);
}

export async function readVoxels(files: Files, run: VoxelRun, reading: CellReading): Promise<Batch> {
  const { from, to, size, firstCell, firstPoint, points } = run;
  const [nx, ny] = size;
  const nodes = new (firstPoint + points <= 2 ** 32 ? Uint32Array : Float64Array)(8 * (to - from));
  const steps = VOXEL_ORDER.map((corner) => (corner & 1) + ((corner >> 1) & 1) * nx + (corner >> 2) * nx * ny);
  const shift = isPlain(run) ? firstPoint : 0;
  for (let cell = from, at = 0; cell < to; cell++) {
    const row = Math.floor(cell / (nx - 1));
    const lowest = shift + cell + row + nx * Math.floor(row / (ny - 1));
    for (let k = 0; k < 8; k++) nodes[at++] = lowest + steps[k];
  }
  if (isPlain(run)) {
    const cells = { ...PLAIN_CELLS, ids: firstCell + from, shapes: HEXAHEDRON, corners: nodes };
    return { cells, counts: { ...NO_CELLS, solids: to - from } };
  }
  const type = { shape: HEXAHEDRON, nodes: 8 };
  return gather(
    files,
    run,
    { file: files(run.file).name, nodes, starts: evenStarts(to - from, 8), lead: 0, typeOf: () => type },
    reading,
  );
}

export async function readBlock(files: Files, run: BlockRun, reading: CellReading): Promise<Batch> {
  const { from, to, column, type } = run;
  const nodes = await openColumn(files, { ...column, scale: { by: 1, plus: -1 } })(from * type.nodes, to * type.nodes);
  const starts = evenStarts(to - from, type.nodes);
  return gather(files, run, { file: files(column.file).name, nodes, starts, lead: 0, typeOf: () => type }, reading);
}

function areTets(types: NumberArray): boolean {
  for (let i = 0; i < types.length; i++) if (types[i] !== VTK_TETRA) return false;
  return true;
}

function readNodes(file: MeshFile, connectivity: ColumnReader, { from, to }: Rows): Promise<NumberArray> {
  if (!Number.isInteger(from) || !Number.isInteger(to)) throw file.damaged("the cells' offsets are not whole numbers");
  if (to - from <= MOST_NODES_AT_ONCE) return connectivity(from, to);
  throw file.error(`a batch of its cells has ${to - from} points, or its offsets are damaged. Lower --partition-size.`);
}

function vtkTypes(
  file: MeshFile,
  { from, firstCell, isOldVtk }: Rows & Pick<VtkCellRun, "firstCell" | "isOldVtk">,
  types: NumberArray,
  { nodes, starts, lead }: Pick<Listed, "nodes" | "starts" | "lead">,
): Listed["typeOf"] {
  return (cell, count) => {
    const [id, type] = [firstCell + from + cell, types[cell]];
    const shape = SHAPE_OF.get(type);
    if (shape === undefined && !SHAPE_OF.has(type)) {
      const problem = `cell ${id} is ${type === CONVEX_POINT_SET ? "a convex point set" : "of an unknown kind"} (VTK type ${type})`;
      throw file.error(`${problem}. Make it tetrahedra, as ParaView's Tetrahedralize does.`);
    }
    const corners = shape === undefined || shape === POLYHEDRON ? 0 : SHAPES[shape].corners;
    if (!(count >= corners) || (corners > 0 && type <= LAST_LINEAR && count > corners)) {
      throw file.damaged(`cell ${id} has ${count} points, which VTK type ${type} cannot have`);
    }
    const at = starts[cell] + lead;
    if (type === VTK_VOXEL)
      nodes.set(
        VOXEL_ORDER.map((k) => nodes[at + k]),
        at,
      );
    const convention = isOldVtk && type === LAGRANGE_HEXAHEDRON ? "oldVtk" : "vtk";
    return { shape, nodes: count, convention: type < FIRST_BEZIER ? convention : undefined };
  };
}

async function gather(
  files: Files,
  run: Rows & PieceIds,
  listed: Listed,
  { usesCorners }: CellReading,
): Promise<Batch> {
  const { from, to, firstCell, firstPoint, points, field, flags } = run;
  const { file, nodes, starts, lead, typeOf, facesOf } = listed;
  const width = field?.components.width ?? 0;
  const values =
    field && fieldValues(await openColumn(files, field.column)(from * width, to * width), field.components);
  const ghosts = run.ghosts && (await openColumn(files, run.ghosts)(from, to));
  const hidden = flags && (await markHidden(files, flags, nodes, points));
  const list = new CellList(file, to - from, usesCorners);
  for (let cell = 0; cell < to - from; cell++) {
    const id = firstCell + from + cell;
    const start = starts[cell] + lead;
    const end = starts[cell + 1];
    const type = typeOf(cell, end - start);
    const isInline = type.shape === POLYHEDRON && !facesOf;
    const hasHiddenPoint =
      hidden &&
      (isInline
        ? ringsIn(nodes.subarray(start, end), hidden.subarray(start, end))?.flat()
        : hidden.subarray(start, end)
      )?.includes(1);
    if (type.shape !== undefined && (hasHiddenPoint || (ghosts && ghosts[cell] & LEFT_OUT_CELL))) list.counts.hidden++;
    else if (type.shape !== POLYHEDRON) list.add(id, type, nodes, start, values?.[cell]);
    else list.addPolyhedron(id, facesOf ? facesOf(cell) : ringsIn(nodes.subarray(start, end)), values?.[cell]);
  }
  return list.finish(points, firstPoint);
}

/** Reads the cells of VTK's formats. */
import type { NumberArray } from "../../arrays.ts";
import { badCorner, CellList, type Cells, toIds } from "./cells.ts";
import type { ColumnReader } from "./column.ts";
import type { MeshFile } from "./file.ts";
import type { CountedCellRun, PieceIds, Rows, VoxelRun, VtkCellRun } from "./layout.ts";

const [TETRA, VOXEL, HEXAHEDRON, WEDGE, PYRAMID] = [10, 11, 12, 13, 14];
const UNSUPPORTED = 255;
/** The types by their corners. The first of each is linear, and those with none are below three dimensions. */
const TYPES = {
  0: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 21, 22, 23, 28, 30, 34, 35, 36, 68, 69, 70, 75, 76, 77],
  4: [TETRA, 24, 71, 78],
  5: [PYRAMID, 27, 37, 74, 81],
  6: [WEDGE, 26, 31, 32, 73, 80],
  8: [HEXAHEDRON, VOXEL, 25, 29, 33, 72, 79],
};
const CORNERS = new Uint8Array(256).fill(UNSUPPORTED);
for (const [corners, types] of Object.entries(TYPES)) for (const type of types) CORNERS[type] = Number(corners);

const NAMES: Readonly<Record<number, string>> = {
  15: "a pentagonal prism",
  16: "a hexagonal prism",
  41: "a convex point set",
  42: "a polyhedron",
};
/** A voxel lists its corners row by row, and a hexahedron goes round each face. */
const VOXEL_ORDER = [0, 1, 3, 2, 4, 5, 7, 6];
const MOST_NODES_AT_ONCE = 2 ** 26;

export type VtkColumns = Readonly<Record<"types" | "connectivity", ColumnReader>>;

export async function readVtkCells(
  file: MeshFile,
  run: VtkCellRun,
  columns: VtkColumns & { readonly offsets: ColumnReader },
): Promise<Cells> {
  const { from, to } = run;
  const lead = run.offsets.length - run.types.length;
  const startOf = async (cell: number): Promise<number> =>
    cell + lead === 0 ? 0 : (await columns.offsets(cell + lead - 1, cell + lead))[0];
  const types = await columns.types(from, to);
  const start = await startOf(from);
  // Tets alone need no offsets but the first and the last.
  const ends = areTets(types) ? undefined : await columns.offsets(from + lead, to + lead);
  const end = ends ? ends[ends.length - 1] : await startOf(to);
  const nodes = await readNodes(file, columns, { from: start, to: end });
  if (ends)
    return gather(
      file,
      run,
      { types, nodes },
      (cell) => (cell === 0 ? 0 : ends[cell - 1] - start),
      (cell) => ends[cell] - start,
    );
  if (nodes.length !== 4 * types.length)
    throw file.damaged(`cells ${from} to ${to - 1} are tetrahedra, but not of four points each`);
  const ids = run.firstCell + from;
  const refuse = (index: number): Error => badCorner(file.name, ids + (index >> 2), nodes[index], run.points);
  return { ids, sizes: 4, corners: toIds(nodes, refuse, run.points, run.firstPoint), ignored: 0, isHigherOrder: false };
}

export async function readCountedCells(file: MeshFile, run: CountedCellRun, columns: VtkColumns): Promise<Cells> {
  const types = await columns.types(run.from, run.to);
  const nodes = await readNodes(file, columns, run.span);
  const starts = new Float64Array(types.length + 1);
  for (let cell = 0; cell < types.length; cell++) starts[cell + 1] = starts[cell] + 1 + nodes[starts[cell]];
  if (starts[types.length] !== nodes.length) throw file.damaged("the cells' counts do not add up to the size of CELLS");
  return gather(
    file,
    run,
    { types, nodes },
    (cell) => starts[cell] + 1,
    (cell) => starts[cell + 1],
  );
}

export function voxelCells({ from, to, size: [nx, ny], firstCell, firstPoint, points }: VoxelRun): Cells {
  const corners = new (firstPoint + points <= 2 ** 32 ? Uint32Array : Float64Array)(8 * (to - from));
  const steps = VOXEL_ORDER.map((corner) => (corner & 1) + ((corner >> 1) & 1) * nx + (corner >> 2) * nx * ny);
  for (let cell = from, at = 0; cell < to; cell++) {
    const row = Math.floor(cell / (nx - 1));
    const lowest = firstPoint + cell + row + nx * Math.floor(row / (ny - 1));
    for (let k = 0; k < 8; k++) corners[at++] = lowest + steps[k];
  }
  return { ids: firstCell + from, sizes: 8, corners, ignored: 0, isHigherOrder: false };
}

function areTets(types: NumberArray): boolean {
  for (let i = 0; i < types.length; i++) if (types[i] !== TETRA) return false;
  return true;
}

function readNodes(file: MeshFile, { connectivity }: VtkColumns, { from, to }: Rows): Promise<NumberArray> {
  if (!Number.isInteger(from) || !Number.isInteger(to)) throw file.damaged("the cells' offsets are not whole numbers");
  if (to - from <= MOST_NODES_AT_ONCE) return connectivity(from, to);
  throw file.error(`a batch of its cells has ${to - from} points, or its offsets are damaged. Lower --partition-size.`);
}

function gather(
  file: MeshFile,
  { from, firstCell, firstPoint, points }: Rows & PieceIds,
  { types, nodes }: { types: NumberArray; nodes: NumberArray },
  startOf: (cell: number) => number,
  endOf: (cell: number) => number,
): Cells {
  const list = new CellList(file.name, types.length);
  const turned = new Float64Array(8);
  for (let cell = 0; cell < types.length; cell++) {
    const [id, type, start] = [firstCell + from + cell, types[cell], startOf(cell)];
    const [count, corners] = [endOf(cell) - start, CORNERS[type] ?? UNSUPPORTED];
    if (corners === UNSUPPORTED) {
      const problem = `cell ${id} is ${NAMES[type] ?? "of an unknown kind"} (VTK type ${type})`;
      throw file.error(
        `${problem}. Make it tetrahedra, hexahedra, wedges or pyramids, as ParaView's Tetrahedralize does.`,
      );
    }
    if (!(count >= corners) || (corners > 0 && type <= PYRAMID && count > corners)) {
      throw file.damaged(`cell ${id} has ${count} points, which VTK type ${type} cannot have`);
    }
    if (type === VOXEL) for (let k = 0; k < 8; k++) turned[k] = nodes[start + VOXEL_ORDER[k]];
    list.add(id, type === VOXEL ? turned : nodes, type === VOXEL ? 0 : start, count, corners);
  }
  return list.finish(points, firstPoint);
}

/** Reads the runs of a layout, a bounded batch at a time. */
import type { NumberArray } from "../../arrays.ts";
import type { Cells } from "./cells.ts";
import { openColumn } from "./column.ts";
import { fieldValues } from "./field.ts";
import type { Files } from "./file.ts";
import { readElements, readOldElements } from "./gmsh-elements.ts";
import type { CellRun, Grid, PointRun, Rows, ValueRun } from "./layout.ts";
import type { VertexRows } from "./vertices.ts";
import { readCountedCells, readVtkCells, voxelCells } from "./vtk-cells.ts";

const NUMBERS_AT_ONCE = 2 ** 22;

export function cutRows<T extends Rows>(run: T, size: number): T[] {
  const count = Math.ceil((run.to - run.from) / size);
  const from = (index: number): number => run.from + index * size;
  return Array.from({ length: count }, (_, i) => ({ ...run, from: from(i), to: Math.min(run.to, from(i + 1)) }));
}

export const canBeCut = ({ kind }: { kind: string }): boolean => ["points", "vtk", "voxels", "elements"].includes(kind);

/** About how many tets a row of the run gives. */
export function tetsPerRow(run: CellRun): number {
  if (run.kind === "voxels") return 6;
  if (run.kind !== "vtk" && run.kind !== "counted") return 1;
  const nodes = run.connectivity.length / run.types.length - (run.kind === "counted" ? 1 : 0);
  return Math.min(6, Math.max(1, Math.round(1.25 * nodes - 4)));
}

export async function readPoints(files: Files, run: PointRun): Promise<VertexRows> {
  const { from, to, field } = run;
  let ids: VertexRows["ids"] = typeof run.ids === "number" ? run.ids + from : 0;
  if (typeof run.ids === "object") ids = new Float64Array(await openColumn(files, run.ids)(from, to));
  let points: Float64Array;
  if ("column" in run.points) {
    const { column, width } = run.points;
    const rows = await openColumn(files, column)(from * width, to * width);
    if (run.ids === "leading") ids = fieldValues(rows, { width, first: 0, count: 1 });
    points = coordinatesIn(rows, width, run.ids === "leading" ? 1 : 0);
  } else points = gridPoints(run.points, run);
  const values = new Float64Array(to - from);
  if (field && "axis" in field) values.set(fieldValues(points, { width: 3, first: field.axis, count: 1 }));
  else if (field) {
    for await (const batch of valueBatches(files, { ...field, from, to })) {
      values.set(fieldValues(batch.rows, field.components), batch.from - from);
    }
  }
  return { ids, points, values };
}

/** Each row's tag and value, side by side. */
export async function readTaggedValues(files: Files, run: ValueRun): Promise<Float64Array> {
  const pairs = new Float64Array(2 * (run.to - run.from));
  let at = 0;
  for await (const { rows } of valueBatches(files, run)) {
    const values = fieldValues(rows, run.components);
    for (let row = 0; row < values.length; row++) {
      pairs[at++] = rows[row * run.components.width];
      pairs[at++] = values[row];
    }
  }
  return pairs;
}

export async function* readCells(files: Files, run: CellRun, batchRows: number): AsyncGenerator<Cells> {
  if (run.kind === "oldElements") yield readOldElements(files, run);
  else if (run.kind === "voxels") for (const batch of cutRows(run, batchRows)) yield voxelCells(batch);
  else if (run.kind === "elements") for (const batch of cutRows(run, batchRows)) yield readElements(files, batch);
  else {
    const file = files(run.types.file);
    const columns = { types: openColumn(files, run.types), connectivity: openColumn(files, run.connectivity) };
    if (run.kind === "counted") yield readCountedCells(file, run, columns);
    else {
      const offsets = openColumn(files, run.offsets);
      for (const batch of cutRows(run, batchRows)) yield readVtkCells(file, batch, { ...columns, offsets });
    }
  }
}

async function* valueBatches(files: Files, run: ValueRun): AsyncGenerator<{ from: number; rows: NumberArray }> {
  const [read, { width }] = [openColumn(files, run.column), run.components];
  for (const { from, to } of cutRows(run, Math.floor(NUMBERS_AT_ONCE / width))) {
    yield { from, rows: await read(from * width, to * width) };
  }
}

function coordinatesIn(rows: NumberArray, width: number, first: number): Float64Array {
  if (width === 3) return rows instanceof Float64Array ? rows : new Float64Array(rows);
  const points = new Float64Array((3 * rows.length) / width);
  for (let to = 0, at = first; to < points.length; at += width) for (let k = 0; k < 3; k++) points[to++] = rows[at + k];
  return points;
}

/** A point's place depends on its index in the whole volume alone, so pieces agree exactly along their seams. */
function gridPoints({ size: [nx, ny], low, origin, axes }: Grid, { from, to }: Rows): Float64Array {
  const points = new Float64Array(3 * (to - from));
  for (let point = from, at = 0; point < to; point++) {
    const row = Math.floor(point / nx);
    const layer = Math.floor(row / ny);
    const i = low[0] + point - row * nx;
    const j = low[1] + row - layer * ny;
    const k = low[2] + layer;
    for (let axis = 0; axis < 3; axis++) {
      points[at++] = origin[axis] + (i * axes[axis] + j * axes[3 + axis] + k * axes[6 + axis]);
    }
  }
  return points;
}

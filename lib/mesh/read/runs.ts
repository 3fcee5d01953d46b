/** Reads the runs of a layout, a bounded batch at a time. */
import type { NumberArray } from "../../arrays.ts";
import type { Batch } from "./cell-list.ts";
import { openColumn } from "./column.ts";
import { fieldValues } from "./field.ts";
import type { Files } from "./file.ts";
import { readFlags } from "./flags.ts";
import { elementNodes, readElements, readOldElements } from "./gmsh-elements.ts";
import {
  type CellReading,
  type CellRun,
  type Grid,
  type PointRun,
  type Rows,
  rowsPerBatch,
  tetsOfNodes,
  type ValueRun,
} from "./layout.ts";
import { interleave, type VertexRows } from "./vertices.ts";
import { readBlock, readCountedCells, readVoxels, vtkCellReader } from "./vtk-cells.ts";

const NUMBERS_AT_ONCE = 2 ** 22;

export function cutRows<T extends Rows>(run: T, size: number): T[] {
  const count = Math.ceil((run.to - run.from) / size);
  const from = (index: number): number => run.from + index * size;
  return Array.from({ length: count }, (_, i) => ({ ...run, from: from(i), to: Math.min(run.to, from(i + 1)) }));
}

export const canBeCut = ({ kind }: { kind: string }): boolean =>
  ["points", "vtk", "voxels", "block", "elements"].includes(kind);

/** About how many tets a row of the run gives. */
export function tetsPerRow(run: CellRun): number {
  if (run.kind === "voxels") return 6;
  if (run.kind === "oldElements") return 1;
  const nodes =
    run.kind === "block" || run.kind === "elements"
      ? run.kind === "block"
        ? run.type.nodes
        : elementNodes(run.type)
      : run.connectivity.length / run.types.length - (run.kind === "counted" ? 1 : 0);
  return tetsOfNodes(nodes);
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
  } else if ("columns" in run.points) {
    points = interleave(await Promise.all(run.points.columns.map((column) => openColumn(files, column)(from, to))));
  } else points = gridPoints(run.points, run);
  const values = new Float64Array(to - from);
  if (field && "axis" in field) values.set(fieldValues(points, { width: 3, first: field.axis, count: 1 }));
  else if (field) {
    for await (const batch of valueBatches(files, { ...field, from, to })) {
      values.set(fieldValues(batch.rows, field.components), batch.from - from);
    }
  }
  return {
    ids,
    points,
    values,
    ghosts: run.flags && (await readFlags(files, run.flags, run)).map((flags) => Number(flags > 0)),
  };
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

export async function* readCells(files: Files, run: CellRun, reading: CellReading): AsyncGenerator<Batch> {
  const batches = <Run extends CellRun>(whole: Run): Run[] =>
    cutRows(whole, rowsPerBatch(reading.batchRows, tetsPerRow(run)));
  if (run.kind === "oldElements") yield readOldElements(files, run, reading);
  else if (run.kind === "counted") yield readCountedCells(files, run, reading);
  else if (run.kind === "voxels") for (const batch of batches(run)) yield readVoxels(files, batch, reading);
  else if (run.kind === "block") for (const batch of batches(run)) yield readBlock(files, batch, reading);
  else if (run.kind === "elements") for (const batch of batches(run)) yield readElements(files, batch, reading);
  else {
    const read = vtkCellReader(files, run, reading);
    for (const batch of batches(run)) yield read(batch);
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
export function gridPoints({ size: [nx, ny], low, origin, axes, ticks }: Grid, { from, to }: Rows): Float64Array {
  const points = new Float64Array(3 * (to - from));
  for (let row = Math.floor(from / nx); row * nx < to; row++) {
    const start = Math.max(0, from - row * nx);
    const stop = Math.min(nx, to - row * nx);
    const y = row % ny;
    const z = Math.floor(row / ny);
    for (let axis = 0; axis < 3; axis++) {
      const first = 3 * (row * nx - from) + axis;
      const alongY = (low[1] + y) * axes[3 + axis];
      const alongZ = (low[2] + z) * axes[6 + axis];
      const [corner, step, lowX] = [origin[axis], axes[axis], low[0]];
      if (ticks)
        for (let x = start; x < stop; x++) points[first + 3 * x] = ticks[axis][axis === 0 ? x : axis === 1 ? y : z];
      else for (let x = start; x < stop; x++) points[first + 3 * x] = corner + ((lowX + x) * step + alongY + alongZ);
    }
  }
  return points;
}

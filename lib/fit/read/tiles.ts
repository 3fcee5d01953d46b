/**
 * What `gather` writes. The grid is cut into boxes that keep to the input's chunks, and the runs into blocks. A tile
 * holds one block of runs of one box, point after point in the box's C order. That order agrees with the grid's, so
 * any range of points is one range of bytes in each tile that it meets.
 */
import { product, stridesOf, unravel } from "../../formats/dataset.ts";
import type { PointRange } from "../samples.ts";
import { along, GAP_BYTES, type Layout, type Period, STRETCH_BYTES, storedStrides } from "./layout.ts";
import { type Cluster, cluster, locate } from "./pieces.ts";

export interface Boxes {
  readonly grid: readonly number[];
  readonly box: readonly number[];
  /** How far before the grid's origin the first box starts. */
  readonly shift: readonly number[];
}

export interface Tiling extends Boxes {
  /** Block b is runs `runEdges[b]` up to `runEdges[b + 1]`. */
  readonly runEdges: readonly number[];
}

/** A file's runs, and where they can be cut without reading anything twice. */
export interface RunCount {
  readonly runs: number;
  readonly period: Period;
}

/**
 * Tiles of about `samples` each. Writing one reads a box's points from each run, and a partition of `partitionPoints`
 * reads a block's runs from each tile. The fewest requests are made when the two reads are equally long.
 */
export function planTiling(
  layout: Layout,
  files: readonly RunCount[],
  samples: number,
  partitionPoints: number,
): Tiling {
  const runs = files.reduce((sum, file) => sum + file.runs, 0);
  const blockRuns = Math.min(runs, Math.max(files[0].period.length, Math.sqrt(samples / partitionPoints)));
  const boxes = planBoxes(layout, samples / blockRuns);
  return { ...boxes, runEdges: cutRuns(files, Math.max(1, Math.floor(samples / mostPoints(boxes)))) };
}

/** Boxes of at most `points` each, unless one chunk has more. */
export function planBoxes(layout: Layout, points: number): Boxes {
  const { gridAxes, chunkShape } = layout;
  if (gridAxes.length === 0) return { grid: [1], box: [1], shift: [0] };
  const grid = along(gridAxes, layout.lengths);
  const chunk = gridAxes.map((axis) => chunkShape?.[axis] ?? 1);
  const shift = gridAxes.map((axis, i) => layout.start[axis] % chunk[i]);
  const box = [...chunk];
  const strides = chunkShape ? stridesOf(grid) : along(gridAxes, storedStrides(layout));
  for (const i of [...grid.keys()].sort((a, b) => strides[a] - strides[b])) {
    const chunks = Math.ceil((shift[i] + grid[i]) / chunk[i]);
    const most = Math.max(1, Math.floor(points / mostPoints({ grid, box, shift })));
    box[i] *= Math.ceil(chunks / Math.ceil(chunks / most));
  }
  return { grid, box, shift };
}

/** Blocks of at most `most` runs, which end where a chunk ends if one does within that. */
function cutRuns(files: readonly RunCount[], most: number): number[] {
  const edges = [0];
  let [first, edge] = [0, 0];
  for (const { runs, period } of files) {
    while (first + runs - edge > most) {
      const room = edge + most - first;
      const aligned = first + Math.max(0, room - ((room + period.shift) % period.length));
      edge = aligned > edge ? aligned : edge + most;
      edges.push(edge);
    }
    first += runs;
  }
  return [...edges, first];
}

/** The number of boxes along each axis. */
export function boxCounts({ grid, box, shift }: Boxes): number[] {
  return grid.map((length, axis) => Math.ceil((shift[axis] + length) / box[axis]));
}

/** The part of the grid in a box, by the box's C-order index. */
export function boxAt(tiling: Boxes, index: number): { from: number[]; lengths: number[] } {
  const { grid, box, shift } = tiling;
  const corner = unravel(index, boxCounts(tiling)).map((i, axis) => i * box[axis] - shift[axis]);
  const from = corner.map((start) => Math.max(0, start));
  return { from, lengths: corner.map((start, axis) => Math.min(grid[axis], start + box[axis]) - from[axis]) };
}

/** The stretches of boxes that hold these points. Each is one read from every block of runs. */
export function tileReads(
  tiling: Tiling,
  points: readonly PointRange[],
  sampleBytes: number,
): (Cluster & { box: number })[] {
  const counts = boxCounts(tiling);
  const indexOf = (position: readonly number[]): number => position.reduce((sum, i, axis) => sum * counts[axis] + i, 0);
  const frame = (position: readonly number[]): { base: number; strides: number[] } => {
    const { from, lengths } = boxAt(tiling, indexOf(position));
    const strides = stridesOf(lengths);
    return { strides, base: -from.reduce((sum, start, axis) => sum + start * strides[axis], 0) };
  };
  const pointBytes = sampleBytes * mostRuns(tiling);
  return locate({ start: tiling.shift, lengths: tiling.grid, chunk: tiling.box, frame }, points)
    .flatMap((group) => cluster(group, (4 * GAP_BYTES) / pointBytes, Math.max(1, STRETCH_BYTES / pointBytes)))
    .map((stretch) => ({ ...stretch, box: indexOf(stretch.position) }));
}

export function mostRuns({ runEdges }: Tiling): number {
  return runEdges.reduce((most, edge, i) => Math.max(most, edge - (runEdges[i - 1] ?? 0)), 0);
}

export function mostPoints({ grid, box }: Boxes): number {
  return product(box.map((length, axis) => Math.min(length, grid[axis])));
}

/** From run after run to point after point, a few cache lines of each run at a time. */
export function transpose<T extends Float32Array | Float64Array>(byRun: T, runs: number, byPoint: T): void {
  const points = byRun.length / runs;
  for (let first = 0; first < points; first += 64) {
    const end = Math.min(points, first + 64);
    for (let run = 0; run < runs; run++) {
      for (let point = first, from = run * points + first, to = first * runs + run; point < end; point++, to += runs) {
        byPoint[to] = byRun[from++];
      }
    }
  }
}

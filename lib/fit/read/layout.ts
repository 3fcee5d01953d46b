/** How one file's array maps to runs and points, and which reads a part of it takes. Nothing here reads. */
import { product, stridesOf } from "../../formats/dataset.ts";
import type { PointRange } from "../samples.ts";
import { type Cluster, cluster, type Group, locate, type Side } from "./pieces.ts";

export interface Layout {
  readonly shape: readonly number[];
  /** Absent if any stretch of values can be read by itself. */
  readonly chunkShape?: readonly number[];
  readonly fortranOrder?: boolean;
  /** Of one stored value. */
  readonly valueBytes: number;
  /** The selected part, along every axis. */
  readonly start: readonly number[];
  readonly lengths: readonly number[];
  /** Runs count through these axes in C order. */
  readonly runAxes: readonly number[];
  /** In the grid's order, which need not be the file's. */
  readonly gridAxes: readonly number[];
}

/** Chunks end after every `length` C-order indices, counted from `-shift`. */
export interface Period {
  readonly length: number;
  readonly shift: number;
}

/** Reading through a gap of this size is cheaper than another request. */
export const GAP_BYTES = 2 ** 14;
/** The longest stretch along one side. A read spans one of runs and one of points. */
export const STRETCH_BYTES = 2 ** 22;

export const along = (axes: readonly number[], values: readonly number[]): number[] => axes.map((axis) => values[axis]);

export const runsOf = (layout: Layout): number => product(along(layout.runAxes, layout.lengths));

export function storedStrides({ shape, chunkShape, fortranOrder }: Layout): number[] {
  return fortranOrder ? stridesOf(shape.toReversed()).reverse() : stridesOf(chunkShape ?? shape);
}

/** Whether a point's runs lie closer together than a run's points. */
export function isByPoint(layout: Layout): boolean {
  const strides = storedStrides(layout);
  const closest = (axes: readonly number[]): number =>
    Math.min(...axes.filter((axis) => (layout.chunkShape ?? layout.shape)[axis] > 1).map((axis) => strides[axis]));
  return closest(layout.runAxes) < closest(layout.gridAxes);
}

/** Where C-order indices along these axes can be cut without cutting a chunk. */
export function periodOf({ chunkShape, start, lengths }: Layout, axes: readonly number[]): Period {
  const first = axes.findIndex((axis) => chunkShape && chunkShape[axis] > 1 && lengths[axis] > 1);
  if (!chunkShape || first < 0) return { length: 1, shift: 0 };
  const [axis, inner] = [axes[first], product(along(axes.slice(first + 1), lengths))];
  const [chunk, shift] = [chunkShape[axis], start[axis] % chunkShape[axis]];
  const repeats = product(along(axes.slice(0, first), lengths)) > 1;
  if (shift + lengths[axis] <= chunk || (repeats && lengths[axis] % chunk !== 0)) {
    return { length: lengths[axis] * inner, shift: 0 };
  }
  return { length: chunk * inner, shift: shift * inner };
}

function sideOf(layout: Layout, axes: readonly number[]): Side {
  if (axes.length === 0) return { start: [0], lengths: [1], chunk: [1], frame: () => ({ base: 0, strides: [1] }) };
  const [start, chunk] = [along(axes, layout.start), along(axes, layout.chunkShape ?? layout.shape)];
  const strides = along(axes, storedStrides(layout));
  return {
    start,
    chunk,
    lengths: along(axes, layout.lengths),
    frame: (position) => ({
      strides,
      base: strides.reduce((sum, stride, i) => sum + (start[i] - position[i] * chunk[i]) * stride, 0),
    }),
  };
}

/** Each pair of a group of runs and a group of points is one read. */
export interface Reads<G extends Group> {
  readonly runs: readonly G[];
  readonly points: readonly G[];
}

export function chunkReads(layout: Layout, runs: PointRange, points: readonly PointRange[]): Reads<Group> {
  return {
    runs: locate(sideOf(layout, layout.runAxes), [runs]),
    points: locate(sideOf(layout, layout.gridAxes), points),
  };
}

export function denseReads(layout: Layout, runs: PointRange, points: readonly PointRange[]): Reads<Cluster> {
  const groups = chunkReads(layout, runs, points);
  const [gap, longest] = [GAP_BYTES / layout.valueBytes, STRETCH_BYTES / layout.valueBytes];
  const byPoint = isByPoint(layout);
  const inner = cluster(byPoint ? groups.runs[0] : groups.points[0], gap, longest);
  // What the inner side wants of the space between two of the outer side is no gap.
  const wanted = inner.length === 1 ? inner[0].high - inner[0].low : 0;
  const outer = cluster(byPoint ? groups.points[0] : groups.runs[0], gap + wanted, longest);
  return byPoint ? { runs: inner, points: outer } : { runs: outer, points: inner };
}

/** The reads that some runs of some points take, and the bytes that they decode to. */
export function costOf(
  layout: Layout,
  runs: PointRange,
  points: readonly PointRange[],
): { reads: number; bytes: number } {
  if (layout.chunkShape) {
    const groups = chunkReads(layout, runs, points);
    const reads = groups.runs.length * groups.points.length;
    return { reads, bytes: reads * product(layout.chunkShape) * layout.valueBytes };
  }
  const groups = denseReads(layout, runs, points);
  const extent = (side: readonly Cluster[]): number => side.reduce((sum, { low, high }) => sum + high - low - 1, 0);
  const reads = groups.runs.length * groups.points.length;
  const values = reads + extent(groups.runs) * groups.points.length + extent(groups.points) * groups.runs.length;
  return { reads, bytes: values * layout.valueBytes };
}

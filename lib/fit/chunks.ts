/** The chunks of `fit.zarr`. Their shape depends on the grid alone, and each is a range of points in C order. */
import { product, unravel } from "../formats/dataset.ts";
import type { PointRange } from "./samples.ts";

const MOST_POINTS = 2 ** 18;

export class Chunks {
  /** 1 before the axis that is cut, and whole after it. */
  readonly shape: readonly number[];
  readonly count: number;
  readonly axis: number;
  private readonly counts: readonly number[];

  constructor(
    private readonly grid: readonly number[],
    mostPoints = MOST_POINTS,
  ) {
    const axis = grid.findIndex((_, i) => product(grid.slice(i + 1)) <= mostPoints);
    const pieces = Math.ceil(grid[axis] / Math.floor(mostPoints / product(grid.slice(axis + 1))));
    this.axis = axis;
    this.shape = grid.map((length, i) => (i < axis ? 1 : i === axis ? Math.ceil(length / pieces) : length));
    this.counts = grid.map((length, i) => Math.ceil(length / this.shape[i]));
    this.count = product(this.counts);
  }

  position(chunk: number): number[] {
    return unravel(chunk, this.counts);
  }

  /** A chunk at the grid's edge has fewer points than its shape, and the padding comes last. */
  range(chunk: number): PointRange {
    const { axis, grid, shape, counts } = this;
    const inner = product(grid.slice(axis + 1));
    const outer = Math.floor(chunk / counts[axis]) * grid[axis];
    const first = (chunk % counts[axis]) * shape[axis];
    return { start: (outer + first) * inner, end: (outer + Math.min(grid[axis], first + shape[axis])) * inner };
  }

  holding(point: number): number {
    const { axis, grid, shape, counts } = this;
    const line = Math.floor(point / product(grid.slice(axis + 1)));
    return Math.floor(line / grid[axis]) * counts[axis] + Math.floor((line % grid[axis]) / shape[axis]);
  }
}

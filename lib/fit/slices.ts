/** Slices of the grid, and weighted sums over the points of each. */

import { product } from "../formats/dataset.ts";
import type { Column } from "../formats/parquet/write.ts";
import { mix } from "../random.ts";
import { FAMILIES } from "./families.ts";
import { COLUMN } from "./rows.ts";
import type { PointRange } from "./samples.ts";

export class Slicing {
  readonly slices: number;
  readonly pointsOfSlice: number;
  private readonly inner: number;

  constructor(grid: readonly number[], axis: number) {
    this.slices = grid[axis];
    this.pointsOfSlice = product(grid) / grid[axis];
    this.inner = product(grid.slice(axis + 1));
  }

  sliceOf(point: number): number {
    return Math.floor(point / this.inner) % this.slices;
  }

  /** The most points that a survey takes of a slice. */
  quota(rate: number): number {
    return Math.max(1, Math.round(rate * this.pointsOfSlice));
  }

  /**
   * The part in `range` of a draw without replacement from every slice. A point is drawn if a seeded shuffle of its
   * slice puts it among the first, which needs no list of the others.
   */
  draw({ start, end }: PointRange, rate: number, seed: number): Float64Array {
    const { inner, slices, pointsOfSlice } = this;
    const quota = this.quota(rate);
    const half = 2 ** Math.max(2, Math.ceil(Math.log2(pointsOfSlice) / 2));
    const drawn: number[] = [];
    for (let point = start; point < end; point++) {
      const key = mix(mix(seed) + this.sliceOf(point));
      let place = Math.floor(point / (inner * slices)) * inner + (point % inner);
      do place = permute(place, half, key);
      while (place >= pointsOfSlice);
      if (place < quota) drawn.push(point);
    }
    return Float64Array.from(drawn);
  }
}

/** A Feistel network on the numbers below `half` squared. Repeating it until it lands in a range permutes that. */
function permute(place: number, half: number, key: number): number {
  let left = Math.floor(place / half);
  let right = place - left * half;
  for (let round = 1; round <= 6; round++) {
    const mixed = left ^ (mix((right ^ key) + Math.imul(round, 0x9e3779b9)) & (half - 1));
    left = right;
    right = mixed;
  }
  return left * half + right;
}

/** The sums of one slice. All but `seen` and `marked` are over the points that have a family, and weighted. */
export const SUM = {
  seen: 0,
  weight: 1,
  mean: 2,
  sd: 3,
  error: 4,
  marked: 5,
  families: 6,
  width: 6 + FAMILIES.length,
} as const;

/** The sums of consecutive slices, from `first` on. */
export interface SliceSums {
  readonly first: number;
  readonly sums: Float64Array;
}

export function emptySums(first: number, end: number): SliceSums {
  return { first, sums: new Float64Array((end - first) * SUM.width) };
}

const slicesIn = ({ sums }: SliceSums): number => sums.length / SUM.width;

export function addPoint(
  { first, sums }: SliceSums,
  slice: number,
  weight: number,
  rows: Float64Array,
  row: number,
): void {
  const at = (slice - first) * SUM.width;
  const family = rows[row + COLUMN.type];
  sums[at + SUM.seen]++;
  sums[at + SUM.marked] += rows[row + COLUMN.marked];
  if (family < 0) return;
  sums[at + SUM.weight] += weight;
  sums[at + SUM.mean] += weight * rows[row + COLUMN.mean];
  sums[at + SUM.sd] += weight * rows[row + COLUMN.sd];
  sums[at + SUM.error] += weight * rows[row + COLUMN.error];
  sums[at + SUM.families + family] += weight;
}

export function mergeSums(all: readonly SliceSums[]): SliceSums {
  const parts = all.filter(({ sums }) => sums.length > 0);
  if (parts.length === 0) return emptySums(0, 0);
  const first = parts.reduce((least, part) => Math.min(least, part.first), Infinity);
  const merged = emptySums(
    first,
    parts.reduce((most, part) => Math.max(most, part.first + slicesIn(part)), 0),
  );
  for (const part of parts) {
    const offset = (part.first - first) * SUM.width;
    for (let i = 0; i < part.sums.length; i++) merged.sums[offset + i] += part.sums[i];
  }
  return merged;
}

/** One sum of every slice. */
export function sumsOf(part: SliceSums, sum: number): Float64Array {
  return new Float64Array(slicesIn(part)).map((_, slice) => part.sums[slice * SUM.width + sum]);
}

/** NaN for a slice in which no point has a family. */
export function averagesOf(part: SliceSums, sum: number): Float64Array {
  return sumsOf(part, sum).map((total, slice) => total / part.sums[slice * SUM.width + SUM.weight]);
}

export function averageColumn(part: SliceSums, name: string, sum: number): Column {
  return { name, type: "float64", values: averagesOf(part, sum), nullValue: Number.NaN };
}

/** The columns that both commands' `slices` have, around the command's own count. */
export function sliceColumns(part: SliceSums, points: number, count: Column, candidates: readonly number[]): Column[] {
  const slices = new Float64Array(slicesIn(part));
  return [
    { name: "slice", type: "int64", values: slices.map((_, i) => part.first + i) },
    { name: "points", type: "int64", values: slices.fill(points) },
    count,
    averageColumn(part, "mean", SUM.mean),
    averageColumn(part, "sd", SUM.sd),
    ...candidates.map((code) => averageColumn(part, `share_${FAMILIES[code]}`, SUM.families + code)),
  ];
}

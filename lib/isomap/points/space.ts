/** From raw values to the places between which distances are Euclidean. */
import { latitudeAndLongitude, unitVectors } from "./globe.ts";
import type { Metric, Points, Space } from "./types.ts";

/** Each column's mean and sum of squared deviations. */
export interface Moments {
  readonly count: number;
  readonly means: Float64Array;
  readonly squares: Float64Array;
}

export function spaceOf(metric: Metric, features: readonly string[]): Space {
  return metric === "haversine" ? { metric, latitudeAxis: latitudeAndLongitude(features)?.[0] ?? 0 } : { metric };
}

export const placedDimensions = (dimensions: number, { metric }: Space): number =>
  metric === "haversine" ? 3 : dimensions;

/** Scaled, and of length 1 unless the metric is Euclidean. If the space changes nothing, these are the points themselves. */
export function place(points: Points, { metric, scaling, latitudeAxis = 0 }: Space): Points {
  if (metric === "haversine") return unitVectors(points, latitudeAxis);
  if (metric === "euclidean" && !scaling) return points;
  const { dimensions } = points;
  const values = points.values.slice();
  for (let start = 0; start < values.length; start += dimensions) {
    if (scaling) {
      const { centre, spread } = scaling;
      for (let axis = 0; axis < dimensions; axis++)
        values[start + axis] = (values[start + axis] - centre[axis]) / spread[axis];
    }
    if (metric === "correlation") centreRow(values.subarray(start, start + dimensions));
    if (metric !== "euclidean") normalize(values, start, start + dimensions);
  }
  return { values, dimensions };
}

/** The first point that has no direction under the cosine or the correlation metric, or -1. */
export function firstAtOrigin({ values, dimensions }: Points, { metric, scaling }: Space): number {
  if (metric !== "cosine" && metric !== "correlation") return -1;
  const scaled = (start: number, axis: number): number =>
    scaling ? (values[start + axis] - scaling.centre[axis]) / scaling.spread[axis] : values[start + axis];
  for (let start = 0; start < values.length; start += dimensions) {
    const origin = metric === "cosine" ? 0 : scaled(start, 0);
    let axis = 0;
    while (axis < dimensions && scaled(start, axis) === origin) axis++;
    if (axis === dimensions) return start / dimensions;
  }
  return -1;
}

/** In two passes, about the first point, so that a large offset costs no digits and a constant column gives 0. */
export function momentsOf({ values, dimensions }: Points): Moments {
  const count = values.length / dimensions;
  const [sums, squares] = [new Float64Array(dimensions), new Float64Array(dimensions)];
  for (let start = 0; start < values.length; start += dimensions) {
    for (let axis = 0; axis < dimensions; axis++) sums[axis] += values[start + axis] - values[axis];
  }
  const shifts = sums.map((sum) => sum / count);
  for (let start = 0; start < values.length; start += dimensions) {
    for (let axis = 0; axis < dimensions; axis++) {
      const deviation = values[start + axis] - values[axis] - shifts[axis];
      squares[axis] += deviation * deviation;
    }
  }
  return { count, means: shifts.map((shift, axis) => values[axis] + shift), squares };
}

/** Chan's update. */
export function joinMoments(a: Moments, b: Moments): Moments {
  const count = a.count + b.count;
  const gaps = b.means.map((mean, axis) => mean - a.means[axis]);
  return {
    count,
    means: gaps.map((gap, axis) => a.means[axis] + (gap * b.count) / count),
    squares: gaps.map((gap, axis) => a.squares[axis] + b.squares[axis] + (gap * gap * a.count * b.count) / count),
  };
}

export function scalingOf({ count, means, squares }: Moments): NonNullable<Space["scaling"]> {
  return { centre: means, spread: squares.map((square) => Math.sqrt(square / count) || 1) };
}

function centreRow(row: Float64Array): void {
  const [first] = row;
  let sum = 0;
  for (let at = 0; at < row.length; at++) sum += row[at] - first;
  for (let at = 0; at < row.length; at++) row[at] = row[at] - first - sum / row.length;
}

function normalize(values: Float64Array, start: number, end: number): void {
  let square = 0;
  for (let at = start; at < end; at++) square += values[at] * values[at];
  if (square < 1e-200 && values.subarray(start, end).some((value) => value !== 0)) {
    for (let at = start; at < end; at++) values[at] *= 2 ** 300;
    normalize(values, start, end);
    return;
  }
  const length = Math.sqrt(square) || 1;
  for (let at = start; at < end; at++) values[at] /= length;
}

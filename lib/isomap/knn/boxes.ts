import { Growable } from "../../arrays.ts";
import type { Points } from "../points/types.ts";

/** Closed on every side. An empty one has its lows above its highs. */
export interface Box {
  readonly low: Float64Array;
  readonly high: Float64Array;
}

export function emptyBox(dimensions: number): Box {
  return { low: new Float64Array(dimensions).fill(Infinity), high: new Float64Array(dimensions).fill(-Infinity) };
}

/** Makes the box hold everything within `radius` of a point. */
export function widen({ low, high }: Box, values: Float64Array, point: number, radius = 0): void {
  for (let axis = 0, at = point * low.length; axis < low.length; axis++, at++) {
    if (values[at] - radius < low[axis]) low[axis] = values[at] - radius;
    if (values[at] + radius > high[axis]) high[axis] = values[at] + radius;
  }
}

export function boxOf({ values, dimensions }: Points): Box {
  const box = emptyBox(dimensions);
  for (let point = 0; point * dimensions < values.length; point++) widen(box, values, point);
  return box;
}

export function unionOf(a: Box, b: Box): Box {
  return {
    low: a.low.map((low, axis) => Math.min(low, b.low[axis])),
    high: a.high.map((high, axis) => Math.max(high, b.high[axis])),
  };
}

export function gapBetween(a: Box, b: Box): number {
  let square = 0;
  for (let axis = 0; axis < a.low.length; axis++) {
    square += Math.max(0, a.low[axis] - b.high[axis], b.low[axis] - a.high[axis]) ** 2;
  }
  return Math.sqrt(square);
}

export function pointsInside({ values, dimensions }: Points, { low, high }: Box): Uint32Array {
  const inside = new Growable(Uint32Array);
  for (let point = 0, at = 0; at < values.length; point++, at += dimensions) {
    let axis = 0;
    while (axis < dimensions && values[at + axis] >= low[axis] && values[at + axis] <= high[axis]) axis++;
    if (axis === dimensions) inside.push(point);
  }
  return inside.view();
}

/**
 * Cuts the skin into slabs, so that a task has all that can meet its own faces and points. Slabs are runs of even bins
 * along a skew direction, in which no wall of a mesh is likely to be flat.
 */
import { prefixSums } from "../../arrays.ts";
import { IdTable } from "../id-table.ts";
import type { Bounds, VertexPart } from "../parts.ts";
import { FACE_WIDTH } from "./skin.ts";

/** Two points coincide if they are nearer than this share of the shortest edge at either. */
export const NEAR = 1e-3;

/** A record is the id, x, y, z, the value, the shortest edge on the skin, and 1 for a ghost. */
export const POINT_WIDTH = 7;
/** As the shortest edge: the point is not on the skin, and meets only those with the same coordinates. */
export const INSIDE = Number.POSITIVE_INFINITY;

export interface Binning {
  readonly bounds: Bounds;
  readonly bins: number;
}

/** The bins that a task owns, and those that it reads. */
export interface Slab {
  readonly from: number;
  readonly to: number;
  readonly readFrom: number;
  readonly readTo: number;
}

/** A slab's points, each once, and its faces. */
export interface Skin {
  readonly ids: Float64Array;
  readonly points: Float64Array;
  readonly values: Float64Array;
  readonly shortest: Float64Array;
  readonly isGhost: Uint8Array;
  /** Four positions among the points each, with −1 last in a triangle. */
  readonly faces: Int32Array;
  readonly cells: Float64Array;
}

/** Along a direction of length 1. */
export const heightOf = (points: ArrayLike<number>, at: number): number =>
  0.801783 * points[at] + 0.495528 * points[at + 1] + 0.334056 * points[at + 2];

export function binner({ bounds, bins }: Binning): (points: ArrayLike<number>, at: number) => number {
  const lowest = heightOf(bounds, 0);
  const scale = bins / (heightOf(bounds, 3) - lowest);
  return (points, at) => Math.max(0, Math.min(bins - 1, Math.floor((heightOf(points, at) - lowest) * scale) || 0));
}

export function pointRecords(vertices: VertexPart, shortest: (row: number) => number): Float64Array {
  const { ids, points, values, ghosts } = vertices;
  const records = new Float64Array(POINT_WIDTH * values.length);
  for (let row = 0, at = 0; row < values.length; row++) {
    records[at++] = typeof ids === "number" ? ids + row : ids[row];
    // −0 becomes 0, so that equal points have equal bits.
    for (let axis = 0; axis < 3; axis++) records[at++] = points[3 * row + axis] + 0;
    records[at++] = values[row];
    records[at++] = shortest(row);
    records[at++] = ghosts?.length ? ghosts[row] : 0;
  }
  return records;
}

/** Numbers the corners of faces. */
export function cornersOf(faces: Float64Array): { ids: Float64Array; corners: Int32Array } {
  const table = new IdTable(faces.length / FACE_WIDTH);
  const corners = new Int32Array((4 * faces.length) / FACE_WIDTH);
  for (let at = 0, to = 0; at < faces.length; at += FACE_WIDTH) {
    for (let k = at; k < at + 4; k++) corners[to++] = faces[k] < 0 ? -1 : table.add(faces[k]);
  }
  return { ids: table.ids(), corners };
}

export function distance(points: Float64Array, a: number, b: number): number {
  const x = points[3 * a] - points[3 * b];
  const y = points[3 * a + 1] - points[3 * b + 1];
  const z = points[3 * a + 2] - points[3 * b + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

/** At each point, edges of no length aside. `Number.MAX_VALUE` if it has no other. */
export function shortestEdges(corners: Int32Array, points: Float64Array): Float64Array {
  const shortest = new Float64Array(points.length / 3).fill(Number.MAX_VALUE);
  for (let at = 0; at < corners.length; at += 4) {
    const size = corners[at + 3] < 0 ? 3 : 4;
    for (let k = 0; k < size; k++) {
      const a = corners[at + k];
      const b = corners[at + ((k + 1) % size)];
      const length = distance(points, a, b);
      if (length > 0 && length < shortest[a]) shortest[a] = length;
      if (length > 0 && length < shortest[b]) shortest[b] = length;
    }
  }
  return shortest;
}

/** Each face goes to the bin of its lowest corner. `reach` has the highest bin that the faces of each bin touch. */
export function binFaces(
  corners: Int32Array,
  pointBins: Uint32Array,
  bins: number,
): { faceBins: Uint32Array; reach: Uint32Array } {
  const [faceBins, reach] = [new Uint32Array(corners.length / 4), new Uint32Array(bins)];
  for (let face = 0; face < faceBins.length; face++) {
    let lowest = bins;
    let highest = 0;
    for (let at = 4 * face; at < 4 * face + 4 && corners[at] >= 0; at++) {
      lowest = Math.min(lowest, pointBins[corners[at]]);
      highest = Math.max(highest, pointBins[corners[at]]);
    }
    faceBins[face] = lowest;
    reach[lowest] = Math.max(reach[lowest], highest);
  }
  return { faceBins, reach };
}

/**
 * Slabs of about `bytes` each. Each also reads as far as its faces reach, and as far as points can coincide. Where that
 * is far, it owns a quarter of what it reads, so that long faces do not have every slab read the same bins.
 */
export function cutSlabs(sizes: Float64Array, reach: Uint32Array, bytes: number): Slab[] {
  const margin = 1 + Math.ceil(2 * NEAR * sizes.length);
  const before = prefixSums(sizes);
  const slabs: Slab[] = [];
  for (let from = 0, to = 1; from < sizes.length; from = to++) {
    const readFrom = Math.max(0, from - margin);
    const readTo = (): number =>
      Math.min(sizes.length, margin + Math.max(to, ...reach.subarray(readFrom, to + margin)));
    while (to < sizes.length && before[to + 1] - before[from] <= bytes) to++;
    const least = (before[readTo()] - before[Math.min(sizes.length, to + margin)]) / 4;
    while (to < sizes.length && before[to] - before[from] < least) to++;
    slabs.push({ from, to, readFrom, readTo: readTo() });
  }
  return slabs;
}

/** Faces with a corner beyond the slab are left out. */
export function assembleSkin(pointRecords: Float64Array, faceRecords: Float64Array): Skin {
  const most = pointRecords.length / POINT_WIDTH;
  const table = new IdTable(most);
  const [points, values, isGhost] = [new Float64Array(3 * most), new Float64Array(most), new Uint8Array(most)];
  const shortest = new Float64Array(most).fill(INSIDE);
  for (let at = 0; at < pointRecords.length; at += POINT_WIDTH) {
    const point = table.add(pointRecords[at]);
    for (let axis = 0; axis < 3; axis++) points[3 * point + axis] = pointRecords[at + 1 + axis];
    values[point] = pointRecords[at + 4];
    shortest[point] = Math.min(shortest[point], pointRecords[at + 5]);
    isGhost[point] = pointRecords[at + 6];
  }
  const cells = new Float64Array(faceRecords.length / FACE_WIDTH);
  const faces = new Int32Array(4 * cells.length);
  let count = 0;
  for (let at = 0; at < faceRecords.length; at += FACE_WIDTH) {
    let isWhole = true;
    for (let k = 0; k < 4; k++) {
      faces[4 * count + k] = table.find(faceRecords[at + k]);
      if (faces[4 * count + k] < 0 && faceRecords[at + k] >= 0) isWhole = false;
    }
    if (isWhole) cells[count++] = faceRecords[at + 4];
  }
  return {
    ids: table.ids(),
    points,
    values,
    shortest,
    isGhost,
    faces: faces.subarray(0, 4 * count),
    cells: cells.subarray(0, count),
  };
}

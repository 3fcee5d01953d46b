/** Whether points lie on faces and edges, to within the distance at which points coincide. */
import { sidesOf } from "../cells/shapes.ts";
import { NEAR } from "./slabs.ts";

export type Vector = readonly number[];

const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
const lengthOf = (a: Vector): number => Math.sqrt(dot(a, a));
const toleranceOf = (ring: readonly Vector[]): number =>
  NEAR * Math.min(...sidesOf(ring).map(([a, b]) => lengthOf(minus(b, a))));

/** For a convex face of three or four corners, which may be warped. */
export function faceTest(ring: readonly Vector[]): (point: Vector) => boolean {
  const normal = cross(minus(ring[2], ring[0]), minus(ring[ring.length - 1], ring[1]));
  const heightOf = (point: Vector): number => dot(minus(point, ring[0]), normal) / lengthOf(normal);
  const [tolerance, warp] = [toleranceOf(ring), heightOf(ring[1])];
  const inwards = sidesOf(ring).map(([a, b]) => cross(normal, minus(b, a)));
  return (point) =>
    Math.abs(heightOf(point) - warp / 2) <= Math.abs(warp / 2) + tolerance &&
    inwards.every((inward, k) => dot(minus(point, ring[k]), inward) >= -tolerance * lengthOf(inward));
}

/** How far along the edge the point lies, from 0 to 1, or NaN if it lies off it. */
export function shareAlong(a: Vector, b: Vector, point: Vector): number {
  const [edge, offset] = [minus(b, a), minus(point, a)];
  return lengthOf(cross(edge, offset)) <= NEAR * dot(edge, edge) ? dot(edge, offset) / dot(edge, edge) : Number.NaN;
}

/** Whether the ring is a flat quadrilateral whose diagonals cross. */
export function isFlatQuadrilateral(ring: readonly Vector[]): boolean {
  const [first, second, offset] = [minus(ring[2], ring[0]), minus(ring[3], ring[1]), minus(ring[1], ring[0])];
  const normal = cross(first, second);
  const shares = [second, first].map((diagonal) => dot(cross(offset, diagonal), normal) / dot(normal, normal));
  return (
    shares.every((share) => share > 0 && share < 1) &&
    Math.abs(dot(offset, normal)) <= toleranceOf(ring) * lengthOf(normal)
  );
}

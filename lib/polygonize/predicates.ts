import { orient2d } from "robust-predicates";
import { exactTurn } from "./exact.ts";

/** Products of larger coordinates could overflow, and those of smaller ones underflow. */
export const LARGEST_COORDINATE = 1e100;
export const SMALLEST_COORDINATE = 1e-100;

/** Positive if a, b, c turn left, negative if they turn right, and zero if they are on a line. The sign is exact. */
export function turn(ax: number, ay: number, bx: number, by: number, cx: number, cy: number): number {
  const left = (ax - cx) * (by - cy);
  const right = (ay - cy) * (bx - cx);
  const area = left - right;
  if (Math.abs(area) > 4e-16 * (Math.abs(left) + Math.abs(right)) + 1e-290) return area;
  return closeTurn(ax, ay, bx, by, cx, cy);
}

const isTiny = (value: number): boolean => value !== 0 && Math.abs(value) < SMALLEST_COORDINATE;

function closeTurn(ax: number, ay: number, bx: number, by: number, cx: number, cy: number): number {
  const mayUnderflow = isTiny(ax) || isTiny(ay) || isTiny(bx) || isTiny(by) || isTiny(cx) || isTiny(cy);
  return mayUnderflow ? exactTurn([ax, ay, bx, by, cx, cy]) : -orient2d(ax, ay, bx, by, cx, cy);
}

/** The order of points throughout: by x, then by y. The first of a set is called its lowest. */
export function precedes(ax: number, ay: number, bx: number, by: number): boolean {
  return ax < bx || (ax === bx && ay < by);
}

/** The point of a segment that is nearest to (x, y), and its distance. A unit of x is `squeeze` times one of y. */
export function footOn(
  [x1, y1, x2, y2]: readonly number[],
  x: number,
  y: number,
  squeeze: number,
): { x: number; y: number; distance: number } {
  const startX = (x1 - x) * squeeze;
  const startY = y1 - y;
  const stepX = (x2 - x1) * squeeze;
  const stepY = y2 - y1;
  const along = Math.min(1, Math.max(0, -(startX * stepX + startY * stepY) / (stepX * stepX + stepY * stepY) || 0));
  const distance = Math.sqrt((startX + along * stepX) ** 2 + (startY + along * stepY) ** 2);
  return { x: x1 + along * (x2 - x1) + 0, y: y1 + along * (y2 - y1) + 0, distance };
}

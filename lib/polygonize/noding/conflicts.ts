/** Where two segments meet other than at an end of both. Every test is exact. */
import type { Box } from "../lines.ts";
import { precedes, turn } from "../predicates.ts";
import { forEachPair } from "./pairs.ts";

export interface Conflicts {
  /** The two cross at one point, inside both. Told once for each pair. */
  cross(i: number, j: number): void;
  /** The end of `other` at (x, y) lies inside `segment`. It may be told more than once. */
  touch(segment: number, other: number, x: number, y: number): void;
}

/** Tells of all conflicts in the box, and of some outside it. */
export function findConflicts(xy: Float64Array, box: Box, pad: number, conflicts: Conflicts): void {
  const crossed = new Set<number>();
  forEachPair(xy, { box, pad, onlyConflicts: true }, (i, j) => {
    if (!meet(xy, i, j, conflicts)) return;
    const pair = Math.min(i, j) * (xy.length / 4) + Math.max(i, j);
    if (!crossed.has(pair)) conflicts.cross(i, j);
    crossed.add(pair);
  });
}

/** Tells of touches, and returns whether the two cross. */
function meet(xy: Float64Array, i: number, j: number, conflicts: Conflicts): boolean {
  const ax = xy[4 * i];
  const ay = xy[4 * i + 1];
  const bx = xy[4 * i + 2];
  const by = xy[4 * i + 3];
  const cx = xy[4 * j];
  const cy = xy[4 * j + 1];
  const dx = xy[4 * j + 2];
  const dy = xy[4 * j + 3];
  // Most neighbours end here: one stops where the other starts.
  if (!precedes(cx, cy, bx, by) || !precedes(ax, ay, dx, dy)) return false;
  const sameStart = ax === cx && ay === cy;
  const sameEnd = bx === dx && by === dy;
  const c = sameStart ? 0 : turn(ax, ay, bx, by, cx, cy);
  const d = sameEnd ? 0 : turn(ax, ay, bx, by, dx, dy);
  if ((c > 0 && d > 0) || (c < 0 && d < 0) || ((sameStart || sameEnd) && c !== d)) return false;
  const a = turn(cx, cy, dx, dy, ax, ay);
  const b = turn(cx, cy, dx, dy, bx, by);
  if (c === 0 && precedes(ax, ay, cx, cy)) conflicts.touch(i, j, cx, cy);
  if (d === 0 && precedes(dx, dy, bx, by)) conflicts.touch(i, j, dx, dy);
  if (a === 0 && precedes(cx, cy, ax, ay)) conflicts.touch(j, i, ax, ay);
  if (b === 0 && precedes(bx, by, dx, dy)) conflicts.touch(j, i, bx, by);
  return c !== 0 && d !== 0 && ((a > 0 && b < 0) || (a < 0 && b > 0));
}

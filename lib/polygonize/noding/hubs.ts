/**
 * A *hub* is a point that many segments pass through, to within rounding. Each two of them cross somewhere else, so
 * cutting them pair by pair would make a knot of slivers. They are all cut at one crossing instead.
 *
 * That is the crossing of the least of them and the one most nearly square to it, and no other segment may come close.
 * So a hub does not depend on the pair that led to it, nor on the partitioning.
 */
import { counting, pickRows } from "../../arrays.ts";
import { crossingOf, type Point, toNearestDouble } from "../exact.ts";
import type { Box } from "../lines.ts";
import { footOn } from "../predicates.ts";
import { distinctRows } from "../rows.ts";
import { forEachPair } from "./pairs.ts";

export interface Hub {
  readonly point: Point;
  /** Four coordinates for each of its segments. */
  readonly xy: Float64Array;
}

/** So many are always a tangle to the search for pairs, and fewer cost little. */
const FEWEST_SEGMENTS = 41;
/** Segments that meet at a smaller sine do not tell well where they cross. */
const LEAST_SINE = 0.05;
/** In roundings: the empty zone around a hub, and the cells in which crossings are counted to find it. */
const CLEARANCE = 64;
const CELL = 16;
const CROSSINGS_TO_LOOK = 10;
/** A partition with this many crossings is refused for its memory, unless the task is a very large one. */
const MOST_CELLS = 2 ** 23;

export function findHubs(tangled: Float64Array, box: Box, rounding: number): Hub[] {
  const search = { box, pad: CLEARANCE * rounding, onlyConflicts: true };
  const xy = distinctRows(tangled, 4);
  const hubs = new Map<string, Hub>();
  const lastHub = new Int32Array(xy.length / 4);
  const crossings = new Map<number, number>();
  forEachPair(xy, search, (i, j) => {
    if (lastHub[i] > 0 && lastHub[i] === lastHub[j]) return;
    const near = roughCrossing(xy, i, j);
    if (!near) return;
    // Cells that share a key only cause a needless look.
    const cell = Math.floor(near[0] / (CELL * rounding)) * 31 + Math.floor(near[1] / (CELL * rounding)) * 2 ** -8;
    const count = (crossings.get(cell) ?? 0) + 1;
    if (count === 1 && crossings.size >= MOST_CELLS) crossings.clear();
    crossings.set(cell, count);
    const hub = count === CROSSINGS_TO_LOOK && hubNear(xy, near, rounding);
    if (!hub) return;
    hubs.set(hub.point.join(), { point: hub.point, xy: pickRows(xy, 4, hub.members) });
    for (const member of hub.members) lastHub[member] = hubs.size;
  });
  return [...hubs.values()];
}

function sineOf(xy: Float64Array, i: number, j: number): number {
  const ux = xy[4 * i + 2] - xy[4 * i];
  const uy = xy[4 * i + 3] - xy[4 * i + 1];
  const vx = xy[4 * j + 2] - xy[4 * j];
  const vy = xy[4 * j + 3] - xy[4 * j + 1];
  return Math.abs(ux * vy - uy * vx) / (Math.sqrt(ux * ux + uy * uy) * Math.sqrt(vx * vx + vy * vy));
}

/** In doubles. Undefined unless the two cross inside both, at a fair angle. */
function roughCrossing(xy: Float64Array, i: number, j: number): Point | undefined {
  if (!(sineOf(xy, i, j) >= LEAST_SINE)) return undefined;
  const [ax, ay, cx, cy] = [xy[4 * i], xy[4 * i + 1], xy[4 * j], xy[4 * j + 1]];
  const [ux, uy, vx, vy] = [xy[4 * i + 2] - ax, xy[4 * i + 3] - ay, xy[4 * j + 2] - cx, xy[4 * j + 3] - cy];
  const alongI = ((cx - ax) * vy - (cy - ay) * vx) / (ux * vy - uy * vx);
  const alongJ = ((cx - ax) * uy - (cy - ay) * ux) / (ux * vy - uy * vx);
  return alongI > 0 && alongI < 1 && alongJ > 0 && alongJ < 1 ? [ax + alongI * ux, ay + alongI * uy] : undefined;
}

function hubNear(xy: Float64Array, near: Point, rounding: number): { point: Point; members: Uint32Array } | undefined {
  const endsOf = (segment: number): number[] => [...xy.subarray(4 * segment, 4 * segment + 4)];
  const within = ([x, y]: Point, reach: number): Uint32Array =>
    counting(xy.length / 4).filter((segment) => footOn(endsOf(segment), x, y, 1).distance <= reach);
  const byEnds = (a: number, b: number): number =>
    [0, 1, 2, 3].reduce((order, i) => order || xy[4 * a + i] - xy[4 * b + i], 0);
  const members = within(near, (CLEARANCE / 2) * rounding).sort(byEnds);
  if (members.length < FEWEST_SEGMENTS) return undefined;
  const [least] = members;
  const square = members.reduce((best, other) => (sineOf(xy, least, other) > sineOf(xy, least, best) ? other : best));
  if (!roughCrossing(xy, least, square)) return undefined;
  const point = crossingOf(xy, least, square, toNearestDouble);
  const isClear = [1, CLEARANCE].every((reach) => within(point, reach * rounding).length === members.length);
  // A vertex there cuts them all anyway.
  const hasVertex = members.some((segment) =>
    [4 * segment, 4 * segment + 2].some(
      (at) => Math.hypot(xy[at] - point[0], xy[at + 1] - point[1]) <= CLEARANCE * rounding,
    ),
  );
  return isClear && !hasVertex ? { point, members } : undefined;
}

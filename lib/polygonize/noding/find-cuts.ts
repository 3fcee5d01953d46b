/** One pass of noding in one region. A cut is reported by the region that owns its point, which sees all that is near. */
import { concat, counting, Growable, pickRows } from "../../arrays.ts";
import { crossingOf, type Point, toNearestDouble, toNearestInteger } from "../exact.ts";
import type { Box } from "../lines.ts";
import { distinctRows } from "../rows.ts";
import { findConflicts } from "./conflicts.ts";
import { forEachPair, pairedSegments } from "./pairs.ts";
import { movesEverything, type Pass } from "./passes.ts";
import { hasEndIn, PixelGrid, passesThrough } from "./pixels.ts";

/** A cut is a segment's four coordinates, and then a point that it must go through. */
export const CUT_WIDTH = 6;

export interface Scope {
  readonly box: Box;
  readonly pad: number;
  /** Whether snapping has already left out the segments that are near no other. */
  readonly areSuspects?: boolean;
  owns(x: number, y: number): boolean;
  /** Told how many crossings or cuts have been met so far. It throws if they will not fit. */
  allow(count: number): void;
}

export interface Found {
  readonly cuts: Float64Array;
  /** x and y of the crossings. */
  readonly crossings: Float64Array;
}

/** The segments before `firstNew` are known to have no conflict with each other. */
export function findCuts(all: Float64Array, firstNew: number, pass: Pass, scope: Scope): Found {
  const isFirstSight = firstNew === 0 && scope.areSuspects;
  const xy = distinctRows(isFirstSight ? all : suspectsAmong(all, firstNew, pass, scope), 4);
  const findings = new Findings(xy, scope);
  if (pass.kind === "cut") cutAtConflicts(xy, pass.reach, scope, findings);
  else snapToPixels(xy, pass, scope, findings);
  return { cuts: findings.cuts.view(), crossings: findings.crossings.view() };
}

/** Most segments have no part in a pass: they conflict with none and, for snapping, are near no new one. */
function suspectsAmong(all: Float64Array, firstNew: number, pass: Pass, { box, pad }: Scope): Float64Array {
  if (movesEverything(pass)) return all;
  const search =
    pass.kind === "cut"
      ? { box, pad: pad + pass.reach, firstNew, onlyConflicts: true }
      : { box, pad: 2 * (pad + pass.grid), firstNew };
  return pickRows(all, 4, pairedSegments(all, search));
}

class Findings {
  readonly cuts = new Growable(Float64Array);
  readonly crossings = new Growable(Float64Array);
  private met = 0;

  constructor(
    private readonly xy: Float64Array,
    private readonly scope: Scope,
  ) {}

  cut(segment: number, x: number, y: number): void {
    if (!this.scope.owns(x, y)) return;
    for (let i = 0; i < 4; i++) this.cuts.push(this.xy[4 * segment + i]);
    this.cuts.push(x);
    this.cuts.push(y);
    this.scope.allow(this.cuts.length / CUT_WIDTH);
  }

  crossing(x: number, y: number): void {
    this.scope.allow(++this.met);
    if (!this.scope.owns(x, y)) return;
    this.crossings.push(x);
    this.crossings.push(y);
  }
}

function cutAtConflicts(xy: Float64Array, reach: number, { box, pad }: Scope, findings: Findings): void {
  const bendToEnds = (segment: number, other: number): boolean => {
    const ends = [4 * other, 4 * other + 2].filter((at) => isBeside(xy, segment, [xy[at], xy[at + 1]], reach));
    for (const at of ends) findings.cut(segment, xy[at], xy[at + 1]);
    return ends.length > 0;
  };
  // A cut may lie far from its crossing if the two are almost parallel. They are within reach of each other there.
  findConflicts(xy, box, pad + reach, {
    touch: (segment, _other, x, y) => findings.cut(segment, x, y),
    cross(i, j) {
      if (reach > 0 && +bendToEnds(i, j) + +bendToEnds(j, i) > 0) return;
      const [x, y] = crossingOf(xy, i, j, toNearestDouble);
      findings.crossing(x, y);
      findings.cut(i, x, y);
      findings.cut(j, x, y);
    },
  });
}

/** Whether the point is within `reach` of the segment, and strictly between its ends along the longer axis. */
function isBeside(xy: Float64Array, segment: number, [x, y]: Point, reach: number): boolean {
  const [x1, y1, x2, y2] = xy.subarray(4 * segment, 4 * segment + 4);
  const [width, height] = [x2 - x1, Math.abs(y2 - y1)];
  const isBetween = width >= height ? x1 < x && x < x2 : Math.min(y1, y2) < y && y < Math.max(y1, y2);
  return isBetween && Math.abs(width * (y - y1) - (y2 - y1) * (x - x1)) <= reach * Math.max(width, height);
}

function snapToPixels(xy: Float64Array, pass: Pass & { kind: "snap" }, scope: Scope, findings: Findings): void {
  const grid = new PixelGrid(pass.grid);
  const all = grid.scaleSegments(xy);
  // A segment within one pixel vanishes. If every end is hot anyway, it can change nothing else.
  const segments = counting(xy.length / 4).filter(
    (i) =>
      !pass.everywhere ||
      Math.round(all[4 * i]) !== Math.round(all[4 * i + 2]) ||
      Math.round(all[4 * i + 1]) !== Math.round(all[4 * i + 3]),
  );
  const scaled = pickRows(all, 4, segments);
  const box = scope.box.map((value) => grid.scale(value)) as unknown as Box;
  const pad = grid.scale(scope.pad);
  const hot: number[] = [];
  findConflicts(scaled, box, pad, {
    touch: (_segment, _other, x, y) => void hot.push(x, y),
    cross(i, j) {
      const [x, y] = crossingOf(scaled, i, j, toNearestInteger);
      findings.crossing(grid.unscale(x), grid.unscale(y));
      hot.push(x, y);
    },
  });
  const points = concat(Float64Array, pass.everywhere ? [hot, all] : [hot]).map((value) => Math.round(value) + 0);
  const both = concat(Float64Array, [scaled, asSegments(distinctRows(points, 2))]);
  forEachPair(both, { box, pad: 0.5 + pad }, (i, j) => {
    const segment = Math.min(i, j);
    const pixel = Math.max(i, j);
    if (segment >= segments.length || pixel < segments.length) return;
    const x = both[4 * pixel];
    const y = both[4 * pixel + 1];
    if (hasEndIn(both, segment, x, y) ? pass.everywhere : !passesThrough(both, segment, x, y)) return;
    findings.cut(segments[segment], grid.unscale(x), grid.unscale(y));
  });
}

function asSegments(points: Float64Array): Float64Array {
  const xy = new Float64Array(2 * points.length);
  for (let at = 0; at < points.length; at += 2) {
    xy[2 * at] = xy[2 * at + 2] = points[at];
    xy[2 * at + 1] = xy[2 * at + 3] = points[at + 1];
  }
  return xy;
}

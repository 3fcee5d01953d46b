/** Replaces each segment that has cuts by its pieces. Every region that holds it has all its cuts, so they agree. */
import { concat, Growable, groupByKey, pickRows } from "../../arrays.ts";
import type { Point } from "../exact.ts";
import { precedes } from "../predicates.ts";
import { matchRows, numberRows, pickColumns } from "../rows.ts";
import { dropRows, type Segments } from "../segments.ts";
import { CUT_WIDTH } from "./find-cuts.ts";
import { JOIN } from "./joins.ts";
import { movesEverything, type Pass } from "./passes.ts";
import { PixelGrid } from "./pixels.ts";

type Holds = (x1: number, y1: number, x2: number, y2: number) => boolean;

/** The pieces come last, from `firstNew` on. Those that the region does not hold are left out. Overwrites `segments`. */
export function applyCuts(
  segments: Segments,
  cuts: Float64Array,
  pass: Pass,
  holds: Holds,
): { segments: Segments; firstNew: number } {
  const { xy, sources } = segments;
  const grid = pass.kind === "snap" ? new PixelGrid(pass.grid) : undefined;
  const movesAll = movesEverything(pass);
  const pieces = new Pieces(sources, holds);
  // A cut adds two pieces at most, to a segment that is mostly there once or twice.
  pieces.reserve((3 * cuts.length) / CUT_WIDTH);
  const groups = forEachCut(xy, cuts, CUT_WIDTH, (segment, start, end, own) => {
    const points: Point[] = [];
    for (const cut of own) points.push([cuts[CUT_WIDTH * cut + 4], cuts[CUT_WIDTH * cut + 5]]);
    pieces.addPath(segment, pathThrough(start, end, points, grid, movesAll));
  });
  if (grid && movesAll) snapUncut(xy, groups, grid, pieces);
  return withPieces(segments, movesAll ? undefined : groups, pieces);
}

/** The same for the joins of snapping, which also move ends. */
export function applyJoins(segments: Segments, joins: Float64Array, holds: Holds): Segments {
  if (joins.length === 0) return segments;
  const pieces = new Pieces(segments.sources, holds);
  const groups = forEachCut(segments.xy, joins, JOIN.width, (segment, start, end, own) => {
    const byPlace: Point[][] = [[start], [], [end]];
    for (const join of own) {
      const at = JOIN.width * join;
      byPlace[joins[at + JOIN.place]].push([joins[at + JOIN.x], joins[at + JOIN.y]]);
    }
    const [starts, inner, ends] = byPlace;
    const path = pathThrough(start, end, inner, undefined, false);
    path[0] = starts[starts.length - 1];
    path[path.length - 1] = ends[ends.length - 1];
    pieces.addPath(segment, path);
  });
  return withPieces(segments, groups, pieces).segments;
}

/** Visits the segments that some records start with. Returns a number for each segment, which is −1 for the rest. */
function forEachCut(
  xy: Float64Array,
  records: Float64Array,
  width: number,
  visit: (segment: number, start: Point, end: Point, own: readonly number[]) => void,
): Int32Array {
  const keys = pickColumns(records, width, 0, 4);
  const { numbers, firsts } = numberRows(keys, 4);
  const { starts, order } = groupByKey(numbers, firsts.length);
  const groups = matchRows(pickRows(keys, 4, firsts), xy, 4);
  for (const segment of findCut(groups)) {
    const at = 4 * segment;
    const own: number[] = [];
    for (let i = starts[groups[segment]]; i < starts[groups[segment] + 1]; i++) own.push(order[i]);
    visit(segment, [xy[at], xy[at + 1]], [xy[at + 2], xy[at + 3]], own);
  }
  return groups;
}

/** The uncut segments, unless `groups` is undefined, and then the pieces. */
function withPieces(
  { xy, sources }: Segments,
  groups: Int32Array | undefined,
  pieces: Pieces,
): { segments: Segments; firstNew: number } {
  const cut = groups && findCut(groups);
  const kept = cut ? dropRows(xy, 4, cut) : 0;
  if (cut && sources.length > 0) dropRows(sources, 2, cut);
  return {
    segments: {
      xy: concat(Float64Array, [xy.subarray(0, 4 * kept), pieces.xy.view()]),
      sources: concat(Float64Array, [sources.subarray(0, 2 * kept), pieces.sources.view()]),
    },
    firstNew: kept,
  };
}

function findCut(groups: Int32Array): number[] {
  const segments: number[] = [];
  for (let segment = 0; segment < groups.length; segment++) if (groups[segment] >= 0) segments.push(segment);
  return segments;
}

function snapUncut(xy: Float64Array, groups: Int32Array, grid: PixelGrid, pieces: Pieces): void {
  for (let segment = 0, at = 0; segment < groups.length; segment++, at += 4) {
    if (groups[segment] >= 0) continue;
    pieces.add(segment, grid.snap(xy[at]), grid.snap(xy[at + 1]), grid.snap(xy[at + 2]), grid.snap(xy[at + 3]));
  }
}

/** Rounding keeps the order of values, so sorting by coordinates puts the points in their order along the segment. */
function pathThrough(
  start: Point,
  end: Point,
  points: Point[],
  grid: PixelGrid | undefined,
  movesAll: boolean,
): Point[] {
  const rise = end[1] < start[1] ? -1 : 1;
  const isWide = end[0] - start[0] >= Math.abs(end[1] - start[1]);
  const order = (a: Point, b: Point): number => (isWide && a[0] - b[0]) || rise * (a[1] - b[1]) || a[0] - b[0];
  // Most have one or two, and `sort` takes long to start.
  if (points.length > 2) points.sort(order);
  else if (points.length === 2 && order(points[0], points[1]) > 0) points.reverse();
  const moved = (point: Point): Point => {
    if (!grid) return point;
    const [x, y] = point.map((value) => grid.snap(value));
    return movesAll || points.some((cut) => cut[0] === x && cut[1] === y) ? [x, y] : point;
  };
  const path = [moved(start)];
  for (const point of points) path.push(point);
  path.push(moved(end));
  return path;
}

class Pieces {
  readonly xy = new Growable(Float64Array);
  readonly sources = new Growable(Float64Array);

  constructor(
    private readonly parentSources: Float64Array,
    private readonly holds: Holds,
  ) {}

  reserve(count: number): void {
    this.xy.reserve(4 * count);
    if (this.parentSources.length > 0) this.sources.reserve(2 * count);
  }

  addPath(parent: number, path: readonly Point[]): void {
    for (let i = 1; i < path.length; i++) this.add(parent, path[i - 1][0], path[i - 1][1], path[i][0], path[i][1]);
  }

  add(parent: number, x1: number, y1: number, x2: number, y2: number): void {
    if (precedes(x2, y2, x1, y1)) this.add(parent, x2, y2, x1, y1);
    if (!precedes(x1, y1, x2, y2) || !this.holds(x1, y1, x2, y2)) return;
    this.xy.push(x1);
    this.xy.push(y1);
    this.xy.push(x2);
    this.xy.push(y2);
    if (this.parentSources.length === 0) return;
    this.sources.push(this.parentSources[2 * parent]);
    this.sources.push(this.parentSources[2 * parent + 1]);
  }
}

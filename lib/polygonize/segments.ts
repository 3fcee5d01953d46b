import { Growable, groupByKey } from "../arrays.ts";
import { type Lines, segmentCount } from "./lines.ts";
import { precedes } from "./predicates.ts";
import { type Layout, Router, regionCount } from "./quadtree.ts";
import { lookUp } from "./rows.ts";

/** Duplicates stay until the graph is built, each with its own source. */
export interface Segments {
  /** x1, y1, x2, y2 of each, with the lower end first. */
  readonly xy: Float64Array;
  /** Of each, twice its file plus 1 if it is part of a ring, and its row. Empty if no table needs sources. */
  readonly sources: Float64Array;
}

/** The segments that each region holds. `firstRow` is undefined if sources are not wanted. */
export function routeLines(lines: Lines, layout: Layout, firstRow: number | undefined): Segments[] {
  const [points, regions] = [0, 1].map(() => new Growable(Uint32Array, Math.ceil(1.1 * segmentCount(lines))));
  const router = new Router(layout);
  for (let line = 0; line < lines.rows.length; line++) routeLine(lines, line, router, points, regions);
  const { starts, order } = groupByKey(regions.view(), regionCount(layout));
  const sorted = lookUp(order, points.view());
  const xy = segmentsAt(lines.xy, sorted);
  const sources = firstRow === undefined ? new Float64Array(0) : sourcesAt(lines, firstRow, sorted);
  return Array.from({ length: regionCount(layout) }, (_, region) => ({
    xy: xy.subarray(4 * starts[region], 4 * starts[region + 1]),
    sources: sources.subarray(2 * starts[region], 2 * starts[region + 1]),
  }));
}

/** Adds an entry for each segment and region that holds it: the segment's first point, and the region. */
function routeLine(
  { xy, starts }: Lines,
  line: number,
  router: Router,
  points: Growable<Uint32Array>,
  regions: Growable<Uint32Array>,
): void {
  for (let point = starts[line]; point + 1 < starts[line + 1]; point++) {
    const at = 2 * point;
    const low = precedes(xy[at], xy[at + 1], xy[at + 2], xy[at + 3]) ? 0 : 2;
    const count = router.route(xy[at + low], xy[at + low + 1], xy[at + 2 - low], xy[at + 3 - low]);
    for (let i = 0; i < count; i++) {
      points.push(point);
      regions.push(router.found[i]);
    }
  }
}

function segmentsAt(from: Float64Array, points: Uint32Array): Float64Array {
  const xy = new Float64Array(4 * points.length);
  for (let segment = 0; segment < points.length; segment++) {
    const at = 2 * points[segment];
    const low = precedes(from[at], from[at + 1], from[at + 2], from[at + 3]) ? 0 : 2;
    xy[4 * segment] = from[at + low];
    xy[4 * segment + 1] = from[at + low + 1];
    xy[4 * segment + 2] = from[at + 2 - low];
    xy[4 * segment + 3] = from[at + 3 - low];
  }
  return xy;
}

function sourcesAt({ file, xy, starts, rows, isRing }: Lines, firstRow: number, points: Uint32Array): Float64Array {
  const lineOf = new Uint32Array(xy.length / 2);
  for (let line = 0, point = 0; line < rows.length; line++) while (point < starts[line + 1]) lineOf[point++] = line;
  const sources = new Float64Array(2 * points.length);
  for (let segment = 0; segment < points.length; segment++) {
    sources[2 * segment] = 2 * file + isRing[lineOf[points[segment]]];
    sources[2 * segment + 1] = firstRow + rows[lineOf[points[segment]]];
  }
  return sources;
}

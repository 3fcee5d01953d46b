import { concat, prefixSums } from "../arrays.ts";
import type { Lines } from "./lines.ts";
import { precedes } from "./predicates.ts";
import { type Layout, Router, regionCount } from "./quadtree.ts";
import { sourceTag } from "./sources.ts";

/** Of one region. At worst each takes 140 bytes of the kernel's memory, and WebAssembly addresses 4 GiB. */
export const MOST_SEGMENTS = 24_000_000;

/** Duplicates stay until the graph is built, each with its own source. */
export interface Segments {
  /** x1, y1, x2, y2 of each, with the lower end first. */
  readonly xy: Float64Array;
  /** Of each, its `sourceTag` and its row. Empty if no table needs sources. */
  readonly sources: Float64Array;
}

/** Its four coordinates and, if it has them, its two sources. */
export function bytesOfSegment(withSources: boolean): number {
  return (withSources ? 6 : 4) * Float64Array.BYTES_PER_ELEMENT;
}

/** The segments that each region holds. `firstRow` is undefined if sources are not wanted. */
export function routeLines(lines: Lines, layout: Layout, firstRow: number | undefined): Segments[] {
  const router = new Router(layout);
  const counts = new Uint32Array(regionCount(layout));
  const homes = countLines(lines, router, counts);
  const starts = prefixSums(counts);
  const total = starts[counts.length];
  const all: Dealt = {
    xy: new Float64Array(4 * total),
    sources: new Float64Array(firstRow === undefined ? 0 : 2 * total),
    next: new Uint32Array(starts),
    firstRow: firstRow ?? 0,
  };
  dealLines(lines, homes, router, all);
  return Array.from(counts, (_, region) => ({
    xy: all.xy.subarray(4 * starts[region], 4 * starts[region + 1]),
    sources: all.sources.subarray(2 * starts[region], 2 * starts[region + 1]),
  }));
}

/** All regions' segments in a row, with the place of each region's next. */
interface Dealt extends Segments {
  readonly next: Uint32Array;
  readonly firstRow: number;
}

function countLines(lines: Lines, router: Router, counts: Uint32Array): Int32Array {
  const homes = new Int32Array(lines.rows.length);
  for (let line = 0; line < homes.length; line++) homes[line] = countLine(lines, line, router, counts);
  return homes;
}

function dealLines(lines: Lines, homes: Int32Array, router: Router, all: Dealt): void {
  for (let line = 0; line < homes.length; line++) dealLine(lines, line, homes[line], router, all);
}

/** Counts a line's segments for their regions. Most lines lie in one cell: it returns that one's region, or −1. */
function countLine({ xy, starts }: Lines, line: number, router: Router, counts: Uint32Array): number {
  const first = 2 * starts[line];
  const last = 2 * starts[line + 1] - 2;
  let xmin = xy[last];
  let ymin = xy[last + 1];
  let xmax = xmin;
  let ymax = ymin;
  for (let at = first; at < last; at += 2) {
    if (xy[at] < xmin) xmin = xy[at];
    if (xy[at] > xmax) xmax = xy[at];
    if (xy[at + 1] < ymin) ymin = xy[at + 1];
    if (xy[at + 1] > ymax) ymax = xy[at + 1];
  }
  const home = router.regionAround(xmin, ymin, xmax, ymax);
  if (home >= 0) counts[home] += (last - first) / 2;
  for (let at = first; home < 0 && at < last; at += 2) {
    for (let i = routeSegment(xy, at, router) - 1; i >= 0; i--) counts[router.found[i]]++;
  }
  return home;
}

function dealLine(lines: Lines, line: number, home: number, router: Router, all: Dealt): void {
  const { xy, starts } = lines;
  for (let at = 2 * starts[line]; at < 2 * starts[line + 1] - 2; at += 2) {
    const low = lowerEnd(xy, at);
    for (let i = home < 0 ? routeSegment(xy, at, router) : 1; i > 0; i--) {
      const segment = all.next[home < 0 ? router.found[i - 1] : home]++;
      all.xy[4 * segment] = xy[at + low];
      all.xy[4 * segment + 1] = xy[at + low + 1];
      all.xy[4 * segment + 2] = xy[at + 2 - low];
      all.xy[4 * segment + 3] = xy[at + 3 - low];
      if (all.sources.length === 0) continue;
      all.sources[2 * segment] = sourceTag(lines.file, lines.polygons[line]);
      all.sources[2 * segment + 1] = all.firstRow + lines.rows[line];
    }
  }
}

/** Of the segment that starts at `xy[at]`: 0 or 2. */
function lowerEnd(xy: Float64Array, at: number): number {
  return precedes(xy[at], xy[at + 1], xy[at + 2], xy[at + 3]) ? 0 : 2;
}

function routeSegment(xy: Float64Array, at: number, router: Router): number {
  const low = lowerEnd(xy, at);
  return router.route(xy[at + low], xy[at + low + 1], xy[at + 2 - low], xy[at + 3 - low]);
}

/** Moves all rows but the ascending `dropped` to the front, and counts them. */
export function dropRows(values: Float64Array, width: number, dropped: Iterable<number>): number {
  let kept = 0;
  let from = 0;
  for (const to of [...dropped, values.length / width]) {
    if (to > from) values.copyWithin(width * kept, width * from, width * to);
    kept += to - from;
    from = to + 1;
  }
  return kept;
}

/** Puts `others` in the place of the ascending `dropped`. It overwrites `all`, which spares a copy if they fit. */
export function replaceSegments(all: Segments, dropped: Uint32Array, others: Segments): Segments {
  const replace = (values: Float64Array, width: number, added: Float64Array): Float64Array => {
    const kept = values.length > 0 ? width * dropRows(values, width, dropped) : 0;
    if (kept + added.length > values.length) return concat(Float64Array, [values.subarray(0, kept), added]);
    values.set(added, kept);
    return values.subarray(0, kept + added.length);
  };
  return { xy: replace(all.xy, 4, others.xy), sources: replace(all.sources, 2, others.sources) };
}

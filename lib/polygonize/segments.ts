import { Growable, prefixSums } from "../arrays.ts";
import { type Lines, segmentCount } from "./lines.ts";
import { precedes } from "./predicates.ts";
import { type Layout, Router, regionCount } from "./quadtree.ts";

/** Duplicates stay until the graph is built, each with its own source. */
export interface Segments {
  /** x1, y1, x2, y2 of each, with the lower end first. */
  readonly xy: Float64Array;
  /** Of each, twice its file plus 1 if it is part of a ring, and its row. Empty if no table needs sources. */
  readonly sources: Float64Array;
}

/** The segments that each region holds. `firstRow` is undefined if sources are not wanted. */
export function routeLines(lines: Lines, layout: Layout, firstRow: number | undefined): Segments[] {
  const { points, regions, lineOf } = findRegions(lines, layout);
  const counts = new Uint32Array(regionCount(layout));
  for (let i = 0; i < regions.length; i++) counts[regions[i]]++;
  const starts = Uint32Array.from(prefixSums(counts));
  const next = starts.slice();
  const from = lines.xy;
  const xy = new Float64Array(4 * regions.length);
  const sources = new Float64Array(firstRow === undefined ? 0 : 2 * regions.length);
  for (let i = 0; i < regions.length; i++) {
    const segment = next[regions[i]]++;
    const at = 2 * points[i];
    const low = precedes(from[at], from[at + 1], from[at + 2], from[at + 3]) ? 0 : 2;
    xy[4 * segment] = from[at + low];
    xy[4 * segment + 1] = from[at + low + 1];
    xy[4 * segment + 2] = from[at + 2 - low];
    xy[4 * segment + 3] = from[at + 3 - low];
    if (firstRow === undefined) continue;
    sources[2 * segment] = 2 * lines.file + lines.isRing[lineOf[i]];
    sources[2 * segment + 1] = firstRow + lines.rows[lineOf[i]];
  }
  return Array.from(counts, (_, region) => ({
    xy: xy.subarray(4 * starts[region], 4 * starts[region + 1]),
    sources: sources.subarray(2 * starts[region], 2 * starts[region + 1]),
  }));
}

/** An entry for each segment and region that holds it: the segment's first point, the region, and the line. */
function findRegions(lines: Lines, layout: Layout): Record<"points" | "regions" | "lineOf", Uint32Array> {
  const { xy, starts } = lines;
  const router = new Router(layout);
  const [points, regions, lineOf] = [0, 1, 2].map(
    () => new Growable(Uint32Array, Math.ceil(1.1 * segmentCount(lines))),
  );
  for (let line = 0; line + 1 < starts.length; line++) {
    for (let point = starts[line]; point + 1 < starts[line + 1]; point++) {
      const at = 2 * point;
      const low = precedes(xy[at], xy[at + 1], xy[at + 2], xy[at + 3]) ? 0 : 2;
      const count = router.route(xy[at + low], xy[at + low + 1], xy[at + 2 - low], xy[at + 3 - low]);
      for (let i = 0; i < count; i++) {
        points.push(point);
        regions.push(router.found[i]);
        lineOf.push(line);
      }
    }
  }
  return { points: points.view(), regions: regions.view(), lineOf: lineOf.view() };
}

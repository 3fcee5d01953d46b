/** Free ends that stop just short of another line. Each asks the regions around it for their nearest edge. */
import { counting, Growable, pickRows } from "../arrays.ts";
import { BoxTree } from "./boxes.ts";
import type { Region } from "./generate.ts";
import { endsOfEdge, isIn } from "./graph.ts";
import { distancePerUnit, type Measure, squeezeAt } from "./measure.ts";
import { footOn } from "./predicates.ts";

/** A free end, how far to look along x and along y, and the file and the row of its edge. */
export const END = { width: 6, x: 0, y: 1, across: 2, up: 3, source: 4 } as const;
/** An end, its gap, and the file and the row of its edge and of the other. */
export const MISS = { width: 7, x: 0, y: 1, distance: 2, source: 3, other: 5 } as const;

/** A gap under this share of its edge's length was probably not meant. */
const LARGEST_GAP = 0.01;

/** The region's own. An edge of at most twice the snap distance has no gap that snapping has not closed. */
export function freeEnds({ graph, sources }: Region, measure: Measure, snap: number): Float64Array {
  const { xy, origin, around, vertices } = graph;
  const ends = new Growable(Float64Array);
  for (let half = 0; half < origin.length; half++) {
    if (around[half] !== half || !isIn(vertices, origin[half])) continue;
    const at = 2 * origin[half];
    const far = 2 * origin[half ^ 1];
    const squeeze = squeezeAt(measure, xy[at + 1]);
    const length = Math.sqrt(((xy[far] - xy[at]) * squeeze) ** 2 + (xy[far + 1] - xy[at + 1]) ** 2);
    if (length * distancePerUnit(measure) <= 2 * snap) continue;
    const to = ends.length;
    const data = ends.reserve(END.width);
    data[to + END.x] = xy[at];
    data[to + END.y] = xy[at + 1];
    data[to + END.up] = LARGEST_GAP * length;
    data[to + END.across] = (LARGEST_GAP * length) / squeeze;
    data.set(sourceOf(sources.smallest, half >> 1), to + END.source);
    ends.length += END.width;
  }
  return ends.view();
}

/** For each end that has one within its reach, the nearest of the region's edges. */
export function findMisses({ graph, sources }: Region, ends: Float64Array, measure: Measure): Float64Array {
  if (ends.length === 0) return ends;
  const { xy, origin } = graph;
  const tree = new BoxTree(graph.boxes, origin.length / 2);
  const misses = new Growable(Float64Array);
  for (let at = 0; at < ends.length; at += END.width) {
    const [x, y, across, up] = [ends[at + END.x], ends[at + END.y], ends[at + END.across], ends[at + END.up]];
    let nearest: number[] | undefined;
    tree.inBox(x - across, y - up, x + across, y + up, (edge) => {
      const a = 2 * origin[2 * edge];
      const b = 2 * origin[2 * edge + 1];
      if (+(xy[a] > x + across) | +(xy[b] < x - across)) return;
      if (Math.min(xy[a + 1], xy[b + 1]) > y + up || Math.max(xy[a + 1], xy[b + 1]) < y - up) return;
      if ((xy[a] === x && xy[a + 1] === y) || (xy[b] === x && xy[b + 1] === y)) return;
      const { distance } = footOn(endsOfEdge(graph, edge), x, y, squeezeAt(measure, y));
      if (distance >= up) return;
      const source = ends.subarray(at + END.source, at + END.width);
      const miss = [x, y, distance * distancePerUnit(measure), ...source, ...sourceOf(sources.smallest, edge)];
      if (!nearest || compareRows(miss, 0, nearest, 0) < 0) nearest = miss;
    });
    for (const value of nearest ?? []) misses.push(value);
  }
  return misses.view();
}

/** Of the regions' answers for each end, the nearest. They come by distance. */
export function nearestMisses(all: Float64Array): Float64Array {
  const { width, distance, x, y } = MISS;
  const sorted = counting(all.length / width).sort((a, b) => compareRows(all, width * a, all, width * b));
  const isFirst = (miss: number, i: number): boolean =>
    i === 0 || [x, y].some((field) => all[width * miss + field] !== all[width * sorted[i - 1] + field]);
  const nearest = sorted.filter(isFirst).sort((a, b) => all[width * a + distance] - all[width * b + distance]);
  return pickRows(all, width, nearest);
}

function compareRows(a: ArrayLike<number>, atA: number, b: ArrayLike<number>, atB: number): number {
  for (let i = 0; i < MISS.width; i++) if (a[atA + i] !== b[atB + i]) return a[atA + i] - b[atB + i];
  return 0;
}

/** −1 if no table needs sources. */
function sourceOf(smallest: Float64Array, edge: number): [file: number, row: number] {
  return smallest.length > 0 ? [smallest[2 * edge], smallest[2 * edge + 1]] : [-1, -1];
}

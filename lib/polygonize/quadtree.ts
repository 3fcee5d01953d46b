/**
 * The quadtree has two parts. Its top is grown from a sample and ends in *cells*. A run of cells along the Z-order
 * curve is a *region*, the share of one task. That task, which can count exactly, splits its cells further into *leaves*.
 */
import { prefixSums, upperBound } from "../arrays.ts";
import { boundsOf } from "../bounds.ts";
import type { Box } from "./lines.ts";
import {
  boxOfCell,
  DEEPEST_LEVEL,
  KEYS_IN_CELL,
  keyOf,
  keysOf,
  type Root,
  rootAround,
  sortByKey,
  stepOf,
} from "./z-order.ts";

export interface Layout {
  readonly root: Root;
  /** A region holds every segment that comes this close. Snapping looks, and noding moves a line, less far. */
  readonly margin: number;
  /** Of each cell: its first key, its level and its region. The cells cover the root. */
  readonly starts: Float64Array;
  readonly levels: Uint8Array;
  readonly regions: Uint32Array;
}

/** Points, each of which stands for `weights[i]` segments. */
export interface Sample {
  readonly xy: Float64Array;
  readonly weights: Float64Array;
}

/** Ascending keys, and the running totals of their loads. */
export interface Loads {
  readonly keys: Float64Array;
  readonly totals: Float64Array;
}

export interface Limits {
  readonly capacity: number;
  readonly deepest: number;
}

type Visit = (start: number, level: number, from: number, to: number) => void;

/** Splits a cell until each part is within capacity or has one key only. Visits the parts in order, with their keys. */
export function subdivide(loads: Loads, limits: Limits, start: number, level: number, visit: Visit): void {
  const { keys, totals } = loads;
  const from = upperBound(keys, start - 1);
  const to = upperBound(keys, start + KEYS_IN_CELL[level] - 1);
  if (totals[to] - totals[from] <= limits.capacity || keys[from] === keys[to - 1] || level >= limits.deepest) {
    visit(start, level, from, to);
    return;
  }
  for (let child = 0; child < 4; child++) {
    subdivide(loads, limits, start + child * KEYS_IN_CELL[level + 1], level + 1, visit);
  }
}

export function layOut(root: Root, margin: number, sample: Sample, capacity: number): Layout {
  const keys = keysOf(root, sample.xy);
  const totals = prefixSums(Float64Array.from(sortByKey(keys, sample.xy), (point) => sample.weights[point]));
  // Cells narrower than their margins would all hold the same segments.
  const deepest = Math.min(DEEPEST_LEVEL, Math.floor(Math.log2(root.size / margin)) - 1);
  const [starts, levels, regions]: number[][] = [[], [], []];
  let [region, held] = [0, 0];
  // The half allows for rounding in the weights.
  subdivide({ keys, totals }, { capacity: capacity + 0.5, deepest }, 0, 0, (start, level, from, to) => {
    const load = totals[to] - totals[from];
    if (held > 0 && load > 0 && held + load > capacity) [region, held] = [region + 1, 0];
    held += load;
    starts.push(start);
    levels.push(level);
    regions.push(region);
  });
  return {
    root,
    margin,
    starts: Float64Array.from(starts),
    levels: Uint8Array.from(levels),
    regions: Uint32Array.from(regions),
  };
}

/** A point in the middle of the shortest stretch of the curve that has a sixteenth of the sample. */
export function densePoint(root: Root, { xy }: Sample): [x: number, y: number] {
  const keys = keysOf(root, xy);
  const order = sortByKey(keys, xy);
  const span = keys.length >> 4;
  let best = 0;
  for (let i = 1; i + span < keys.length; i++) if (keys[i + span] - keys[i] < keys[best + span] - keys[best]) best = i;
  const point = order[best + (span >> 1)];
  return keys.length > 0 ? [xy[2 * point], xy[2 * point + 1]] : [root.x, root.y];
}

export const regionCount = ({ regions }: Layout): number => regions[regions.length - 1] + 1;

export const cellAt = ({ starts }: Layout, key: number): number => upperBound(starts, key) - 1;

export const regionAt = (layout: Layout, x: number, y: number): number =>
  layout.regions[cellAt(layout, keyOf(layout.root, x, y))];

export function cellsOf({ regions }: Layout, region: number): { from: number; to: number } {
  return { from: upperBound(regions, region - 1), to: upperBound(regions, region) };
}

/** Around the region's cells and their margin. */
export function boxOfRegion(layout: Layout, region: number): Box {
  const { root, starts, levels, margin } = layout;
  const { from, to } = cellsOf(layout, region);
  let [xmin, ymin, xmax, ymax] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let cell = from; cell < to; cell++) {
    const box = boxOfCell(root, starts[cell], levels[cell]);
    [xmin, ymin] = [Math.min(xmin, box[0]), Math.min(ymin, box[1])];
    [xmax, ymax] = [Math.max(xmax, box[2]), Math.max(ymax, box[3])];
  }
  return [xmin - margin, ymin - margin, xmax + margin, ymax + margin];
}

/** Finds the regions that hold a segment. Senders and receivers ask the same question, so they agree. */
export class Router {
  /** The answer of `route`, ascending. */
  readonly found: Uint32Array;
  private count = 0;
  private isBox = false;
  /** A node is the place of its four children here or, for a cell, the complement of its region. */
  private readonly children: Int32Array;
  private readonly top: number;

  constructor(private readonly layout: Layout) {
    const children: number[] = [];
    let cell = 0;
    const build = (level: number): number => {
      if (layout.levels[cell] === level) return ~layout.regions[cell++];
      return children.push(build(level + 1), build(level + 1), build(level + 1), build(level + 1)) - 4;
    };
    this.top = build(0);
    this.children = Int32Array.from(children);
    this.found = new Uint32Array(regionCount(layout));
  }

  /** The region of the one cell that holds a box and its margin, or −1 if none does. */
  regionAround(xmin: number, ymin: number, xmax: number, ymax: number): number {
    const { root, margin } = this.layout;
    const column = stepOf(xmin - margin - root.x, root.size);
    const row = stepOf(ymin - margin - root.y, root.size);
    const differing =
      (column ^ stepOf(xmax + margin - root.x, root.size)) | (row ^ stepOf(ymax + margin - root.y, root.size));
    let node = this.top;
    for (let bit = DEEPEST_LEVEL - 1; node >= 0 && differing >>> bit === 0; bit--) {
      node = this.children[node + ((column >>> bit) & 1) + 2 * ((row >>> bit) & 1)];
    }
    return node < 0 ? ~node : -1;
  }

  /** Returns how many regions it left in `found`. `x1` is at most `x2`. */
  route(x1: number, y1: number, x2: number, y2: number): number {
    return this.find(x1, y1, x2, y2, false);
  }

  /** The same for all that lies in a box. */
  routeBox(xmin: number, ymin: number, xmax: number, ymax: number): number {
    return this.find(xmin, ymin, xmax, ymax, true);
  }

  private find(x1: number, y1: number, x2: number, y2: number, isBox: boolean): number {
    const region = this.regionAround(x1, Math.min(y1, y2), x2, Math.max(y1, y2));
    if (region >= 0) {
      this.found[0] = region;
      return 1;
    }
    const { root } = this.layout;
    this.count = 0;
    this.isBox = isBox;
    this.descend(this.top, root.x, root.y, root.size / 2, [x1, y1, x2, y2]);
    return this.count;
  }

  reaches(region: number, x1: number, y1: number, x2: number, y2: number): boolean {
    for (let i = this.route(x1, y1, x2, y2) - 1; i >= 0; i--) if (this.found[i] === region) return true;
    return false;
  }

  private descend(node: number, left: number, bottom: number, half: number, segment: readonly number[]): void {
    const [x1, y1, x2, y2] = segment;
    const [x, y, reach] = [left + half, bottom + half, half + this.layout.margin];
    if (x2 < x - reach || x1 > x + reach || Math.max(y1, y2) < y - reach || Math.min(y1, y2) > y + reach) return;
    const offLine = Math.abs((x2 - x1) * (y - y1) - (y2 - y1) * (x - x1));
    if (!this.isBox && offLine > reach * (x2 - x1 + Math.abs(y2 - y1))) return;
    if (node >= 0) {
      for (let child = 0; child < 4; child++) {
        this.descend(this.children[node + child], child & 1 ? x : left, child & 2 ? y : bottom, half / 2, segment);
      }
    } else if (this.count === 0 || this.found[this.count - 1] !== ~node) this.found[this.count++] = ~node;
  }
}

/** One cell around all the points, for work that is done whole. */
export function wholeLayout(xy: Float64Array): Layout {
  const bounds = boundsOf<Box>(xy, 2);
  const margin = 2 ** -48 * Math.max(...bounds.map(Math.abs));
  const [starts, levels, regions] = [Float64Array.of(0), Uint8Array.of(0), Uint32Array.of(0)];
  return { root: rootAround(bounds, margin), margin, starts, levels, regions };
}

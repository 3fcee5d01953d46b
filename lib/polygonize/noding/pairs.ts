/** Finds the pairs of segments that may meet, with a grid that is laid again over each bin that stays crowded. */
import { counting } from "../../arrays.ts";
import { mix } from "../../random.ts";
import type { Box } from "../lines.ts";
import { precedes, turn } from "../predicates.ts";
import { Bins } from "./bins.ts";

/** Up to this many, trying every pair is quicker than another grid. */
const FEW = 40;
const SEGMENTS_PER_BIN = 3;
const MOST_GRIDS = 12;
const SPLITS_TRIED = 8;

interface Search {
  readonly xy: Float64Array;
  readonly pad: number;
  readonly visit: (i: number, j: number) => void;
}

/**
 * Visits every two segments that come within `pad` of each other inside the box, some of them more than once. It may
 * leave out two that only share an end. `pad` must exceed the rounding error of a coordinate.
 */
export function forEachPair(xy: Float64Array, box: Box, pad: number, visit: Search["visit"]): void {
  searchBox({ xy, pad, visit }, counting(xy.length / 4), box, 0);
}

function searchBox(search: Search, segments: Uint32Array, box: Box, depth: number): void {
  const bins = depth < MOST_GRIDS && segments.length > FEW ? binsFor(search, segments, box) : undefined;
  if (!bins) {
    searchTangle(search, segments);
    return;
  }
  const { starts, members } = bins.fill(search.xy, segments);
  for (let bin = 0; bin + 1 < starts.length; bin++) {
    const count = starts[bin + 1] - starts[bin];
    if (count > FEW) searchBox(search, members.subarray(starts[bin], starts[bin + 1]), bins.boxOf(bin), depth + 1);
    else if (count > 1) tryAll(search, members, starts[bin], count);
  }
}

/** Bins no smaller than the mean segment, or none if the segments are about as long as the box. */
function binsFor({ xy, pad }: Search, segments: Uint32Array, box: Box): Bins | undefined {
  const [boxWidth, boxHeight] = [box[2] - box[0], box[3] - box[1]];
  let [xmin, ymin, xmax, ymax, widths, heights] = [Infinity, Infinity, -Infinity, -Infinity, 0, 0];
  for (let i = 0; i < segments.length; i++) {
    const at = 4 * segments[i];
    const low = Math.min(xy[at + 1], xy[at + 3]);
    const high = Math.max(xy[at + 1], xy[at + 3]);
    if (xy[at] < xmin) xmin = xy[at];
    if (xy[at + 2] > xmax) xmax = xy[at + 2];
    if (low < ymin) ymin = low;
    if (high > ymax) ymax = high;
    widths += Math.min(boxWidth, xy[at + 2] - xy[at]);
    heights += Math.min(boxHeight, high - low);
  }
  [xmin, ymin] = [Math.max(xmin, box[0]) - pad, Math.max(ymin, box[1]) - pad];
  [xmax, ymax] = [Math.min(xmax, box[2]) + pad, Math.min(ymax, box[3]) + pad];
  const [width, height, most] = [xmax - xmin, ymax - ymin, segments.length / SEGMENTS_PER_BIN];
  if (!(width > 0 && height > 0)) return undefined;
  const mostColumns = Math.max(1, width / (widths / segments.length + 4 * pad));
  const mostRows = Math.max(1, height / (heights / segments.length + 4 * pad));
  const wanted = Math.max(Math.sqrt((most * width) / height), most / mostRows, 1);
  const columns = Math.floor(Math.min(wanted, mostColumns, most));
  const rows = Math.floor(Math.min(most / columns, mostRows));
  return columns * rows > 1 ? new Bins([xmin, ymin, xmax, ymax], columns, rows, pad) : undefined;
}

const boxes = new Float64Array(4 * FEW);

function tryAll({ xy, pad, visit }: Search, members: Uint32Array, first: number, count: number): void {
  for (let i = 0; i < count; i++) {
    const at = 4 * members[first + i];
    const left = xy[at];
    const right = xy[at + 2];
    const low = Math.min(xy[at + 1], xy[at + 3]);
    const high = Math.max(xy[at + 1], xy[at + 3]);
    for (let j = 0; j < i; j++) {
      // One branch on all four tests is mispredicted far less often than four.
      const apart =
        +(left > boxes[4 * j + 2]) | +(right < boxes[4 * j]) | +(low > boxes[4 * j + 3]) | +(high < boxes[4 * j + 1]);
      if (apart === 0) visit(members[first + j], members[first + i]);
    }
    boxes[4 * i] = left - pad;
    boxes[4 * i + 1] = low - pad;
    boxes[4 * i + 2] = right + pad;
    boxes[4 * i + 3] = high + pad;
  }
}

/** Long segments that no grid parts, such as contours on a slope, may still lie on two sides of one of them. */
function searchTangle(search: Search, segments: Uint32Array): void {
  if (segments.length <= FEW) {
    tryAll(search, segments, 0, segments.length);
    return;
  }
  for (let attempt = 0; attempt < SPLITS_TRIED; attempt++) {
    const divider = segments[mix(segments.length + attempt) % segments.length];
    const sides = [1, -1].map((side) => reaching(search, segments, divider, side));
    if (sides[0].length ** 2 + sides[1].length ** 2 > 0.95 * segments.length ** 2) continue;
    for (const side of sides) searchTangle(search, side);
    return;
  }
  sweep(search, segments);
}

/** The segments that reach one side of the divider's line, or come close to it. */
function reaching({ xy, pad }: Search, segments: Uint32Array, divider: number, side: number): Uint32Array {
  const [x, y, endX, endY] = xy.subarray(4 * divider, 4 * divider + 4);
  const [dx, dy] = [side * (endX - x), side * (endY - y)];
  const slack = 3 * pad * (Math.abs(dx) + Math.abs(dy)) + 1e-290;
  const isOnSide = (at: number): boolean => dx * (xy[at + 1] - y) - dy * (xy[at] - x) >= -slack;
  return segments.filter((segment) => isOnSide(4 * segment) || isOnSide(4 * segment + 2));
}

/** From left to right. It spares the pairs of spokes of one hub. */
function sweep(search: Search, segments: Uint32Array): void {
  const { xy, pad, visit } = search;
  const spokes = new Set(searchHub(search, segments));
  const passed: number[][] = [[], []];
  for (const i of segments.toSorted((a, b) => xy[4 * a] - xy[4 * b])) {
    const low = Math.min(xy[4 * i + 1], xy[4 * i + 3]) - pad;
    const high = Math.max(xy[4 * i + 1], xy[4 * i + 3]) + pad;
    const isSpoke = spokes.has(i);
    for (const open of isSpoke ? [passed[0]] : passed) {
      let kept = 0;
      for (const j of open) {
        if (xy[4 * j + 2] + pad < xy[4 * i]) continue;
        open[kept++] = j;
        if (Math.max(xy[4 * j + 1], xy[4 * j + 3]) >= low && Math.min(xy[4 * j + 1], xy[4 * j + 3]) <= high)
          visit(j, i);
      }
      open.length = kept;
    }
    passed[+isSpoke].push(i);
  }
}

/** Returns the segments at an end that many share, and visits those of them that leave it in the same direction. */
function searchHub({ xy, visit }: Search, segments: Uint32Array): Uint32Array {
  const endsAt = (at: number, end: number): boolean => xy[at] === xy[end] && xy[at + 1] === xy[end + 1];
  const spokesOf = (end: number): Uint32Array => segments.filter((i) => endsAt(4 * i, end) !== endsAt(4 * i + 2, end));
  const middle = 4 * segments[segments.length >> 1];
  const [atStart, atEnd] = [spokesOf(middle), spokesOf(middle + 2)];
  const [hub, spokes] = atStart.length > atEnd.length ? [middle, atStart] : [middle + 2, atEnd];
  const [x, y] = [xy[hub], xy[hub + 1]];
  const compare = (i: number, j: number): number => {
    const a = endsAt(4 * i, hub) ? 4 * i + 2 : 4 * i;
    const b = endsAt(4 * j, hub) ? 4 * j + 2 : 4 * j;
    const sides = +precedes(x, y, xy[a], xy[a + 1]) - +precedes(x, y, xy[b], xy[b + 1]);
    return sides || turn(x, y, xy[a], xy[a + 1], xy[b], xy[b + 1]);
  };
  spokes.sort(compare);
  for (let i = 0; i < spokes.length; i++) {
    for (let j = i + 1; j < spokes.length && compare(spokes[i], spokes[j]) === 0; j++) visit(spokes[i], spokes[j]);
  }
  return spokes;
}

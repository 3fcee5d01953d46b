/** Finds the pairs that may meet among long segments that no grid parts. */
import { mix } from "../../random.ts";
import { precedes, turn } from "../predicates.ts";

/** Up to this many, a sweep is quicker than another split. */
const FEW = 40;
const SPLITS_TRIED = 8;

interface Search {
  readonly xy: Float64Array;
  readonly pad: number;
  readonly visit: (i: number, j: number) => void;
}

/** They may still lie on two sides of one of them, as contours on a slope do. */
export function searchTangle(search: Search, segments: Uint32Array): void {
  for (let attempt = 0; attempt < SPLITS_TRIED && segments.length > FEW; attempt++) {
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

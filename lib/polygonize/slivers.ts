/** `--min-area`: which faces merge. Only the small faces and their neighbours take part. */
import { counting, Growable, upperBound } from "../arrays.ts";
import { findRoot, unite } from "../union-find.ts";
import type { Faces } from "./faces.ts";
import { endsOfEdge, type Graph } from "./graph.ts";
import { type Measure, squeezeAt } from "./measure.ts";
import { matchRows, numberRows, pickColumns } from "./rows.ts";

/** The faces on the two sides of an edge, and its length. */
export const BORDER = { width: 3, length: 2 } as const;

/** Lengths that differ by less than this share are a tie. */
const ROUNDING = 1e-9;

/** Faces by ascending id, each with the largest face of its group. */
export interface Groups {
  readonly faces: Float64Array;
  readonly leaders: Float64Array;
}

/** The id and the area of each that is under `least`. */
export function smallFaces({ ids, areas }: Faces, least: number): Float64Array {
  return Float64Array.from([...ids.keys()].flatMap((face) => (areas[face] < least ? [ids[face], areas[face]] : [])));
}

/** The region's own edges that part a small face from another. `onLeft` has the face of each half-edge. */
export function bordersOfSmall(
  graph: Graph,
  onLeft: Float64Array,
  small: Float64Array,
  measure: Measure,
): Float64Array {
  const places = matchRows(pickColumns(small, 2, 0, 1), onLeft, 1);
  const borders = new Growable(Float64Array);
  for (let edge = graph.edges.from; edge < graph.edges.to; edge++) {
    const [left, right] = [onLeft[2 * edge], onLeft[2 * edge + 1]];
    if (left < 0 || right < 0 || (places[2 * edge] < 0 && places[2 * edge + 1] < 0)) continue;
    const [x1, y1, x2, y2] = endsOfEdge(graph, edge);
    borders.push(left);
    borders.push(right);
    borders.push(Math.hypot((x2 - x1) * squeezeAt(measure, (y1 + y2) / 2), y2 - y1));
  }
  return borders.view();
}

/**
 * In each round, every group under `least` picks the neighbour with the longest shared border, and all picks merge at
 * once. That at least halves the small groups that have a neighbour. A group's root is its face with the lowest id.
 */
export function groupFaces(borders: Float64Array, small: Float64Array, least: number): Groups {
  const sides = pickColumns(borders, BORDER.width, 0, 2);
  const faces = sides.toSorted().filter((id, i, sorted) => id !== sorted[i - 1]);
  // Two faces that are not small never merge, so their areas do not matter.
  const areas = Float64Array.from(
    matchRows(pickColumns(small, 2, 0, 1), faces, 1),
    (at) => small[2 * at + 1] ?? Infinity,
  );
  const parents = counting(faces.length);
  let pairs: Float64Array = Float64Array.from(matchRows(faces, sides, 1));
  let lengths = pickColumns(borders, BORDER.width, BORDER.length, 1);
  for (let isMerging = true; isMerging; ) {
    ({ pairs, lengths } = bordersOfGroups(pairs, lengths, parents));
    const totals = new Float64Array(faces.length);
    for (let face = 0; face < faces.length; face++) totals[findRoot(parents, face)] += areas[face];
    const picks = longestBorders(pairs, lengths, faces.length);
    isMerging = false;
    for (let group = 0; group < faces.length; group++) {
      if (picks[group] >= 0 && totals[group] < least && unite(parents, group, picks[group])) isMerging = true;
    }
  }
  const largest = counting(faces.length);
  for (let face = 0; face < faces.length; face++) {
    const root = findRoot(parents, face);
    if (areas[face] > areas[largest[root]]) largest[root] = face;
  }
  return { faces, leaders: faces.map((_, face) => faces[largest[findRoot(parents, face)]]) };
}

export function leaderOf({ faces, leaders }: Groups, face: number): number {
  const at = upperBound(faces, face) - 1;
  return faces[at] === face ? leaders[at] : face;
}

/** Each pair of neighbouring groups once, with the length of all their borders. */
function bordersOfGroups(
  pairs: Float64Array,
  lengths: Float64Array,
  parents: Uint32Array,
): { pairs: Float64Array; lengths: Float64Array } {
  const [apart, apartLengths] = [new Growable(Float64Array), new Growable(Float64Array)];
  for (let border = 0; border < lengths.length; border++) {
    const [a, b] = [findRoot(parents, pairs[2 * border]), findRoot(parents, pairs[2 * border + 1])];
    if (a === b) continue;
    apart.push(Math.min(a, b));
    apart.push(Math.max(a, b));
    apartLengths.push(lengths[border]);
  }
  const { numbers, firsts } = numberRows(apart.view(), 2);
  const sums = new Float64Array(firsts.length);
  for (let border = 0; border < numbers.length; border++) sums[numbers[border]] += apartLengths.data[border];
  return {
    pairs: new Float64Array(2 * firsts.length).map((_, i) => apart.data[2 * firsts[i >> 1] + (i & 1)]),
    lengths: sums,
  };
}

/** For each group the neighbour along its longest border, of several the lowest, or −1. */
function longestBorders(pairs: Float64Array, lengths: Float64Array, groups: number): Int32Array {
  const longest = new Float64Array(groups);
  for (let side = 0; side < pairs.length; side++)
    longest[pairs[side]] = Math.max(longest[pairs[side]], lengths[side >> 1]);
  const picks = new Int32Array(groups).fill(-1);
  for (let side = 0; side < pairs.length; side++) {
    const [group, other] = [pairs[side], pairs[side ^ 1]];
    const isLongest = lengths[side >> 1] >= longest[group] * (1 - ROUNDING);
    if (isLongest && (picks[group] < 0 || other < picks[group])) picks[group] = other;
  }
  return picks;
}

/** Exact neighbours in many dimensions, by a scan of all pairs: see `assembly/knn-scan.wasm.ts`. */

import { ranges } from "../../arrays.ts";
import { Random } from "../../random.ts";
import type { Points } from "../points/types.ts";
import { ENTRY_BYTES } from "./arena.ts";
import { Coder, codeBytes, roundToPanel } from "./codes.ts";
import { thinCopies } from "./copies.ts";
import { countOf, NOBODY, type Numbered, numbered, selectLists, selectPoints } from "./neighbors.ts";
import { sketchesOf } from "./sketch.ts";
import type { Neighbors } from "./types.ts";

/** The whole codes of the columns that are scanned together fit the second-level cache. */
const CHUNK = { bytes: 2 ** 18, least: 32, most: 1024 };
const CENTRE_SAMPLE = 31;
/** Bytes for a value, its code, and its share of the sketches and of the work of finding them. */
const ROOM_PER_VALUE = 14;

/** How long a list is while it may hold more than `k` in doubt. */
const shortlistSize = (k: number): number => k + 6 + (k >> 2);

/** Each point's nearest among the others. Here and below, ids must ascend. */
export function scanWithin(all: Numbered, k: number): Neighbors {
  const { points, spread } = thinned(all, k + 1);
  const { length } = points.ids;
  return spread(named(scan([points], k, { rows: length, from: 0, listed: length }), 0, length, points.ids, 0));
}

/** Each query's nearest in the base. */
export function scanFor(allQueries: Points, allBase: Numbered, k: number): Neighbors {
  const { points: queries, spread } = thinned(numbered(allQueries), 1);
  const base = thinned(allBase, k).points;
  const rows = countOf(queries);
  return spread(named(scan([queries, base], k, { rows, from: rows, listed: rows }), 0, rows, base.ids, rows));
}

/** The nearest in `second` for each point of `first`, and the other way round, for the price of one. */
export function scanBetween(first: Numbered, second: Numbered, k: number): [Neighbors, Neighbors] {
  const [a, b] = [thinned(first, k), thinned(second, k)];
  const rows = countOf(a.points);
  const listed = rows + countOf(b.points);
  const lists = scan([a.points, b.points], k, { rows, from: rows, listed });
  return [a.spread(named(lists, 0, rows, b.points.ids, rows)), b.spread(named(lists, rows, listed, a.points.ids, 0))];
}

/** No sieve can part equal points, so all but `most` copies stay out of the scan. `spread` gives them their lists. */
function thinned(points: Numbered, most: number): { points: Numbered; spread(lists: Neighbors): Neighbors } {
  const thin = thinCopies(points, most);
  if (!thin) return { points, spread: (lists) => lists };
  return { points: selectPoints(points, thin.kept), spread: (lists) => selectLists(lists, thin.standIns) };
}

/** The sets lie end to end. The first `rows` points meet the later ones from `from` on, and `listed` keep lists. */
function scan(
  sets: readonly Points[],
  k: number,
  { rows, from, listed }: { rows: number; from: number; listed: number },
): Neighbors {
  const { dimensions } = sets[0];
  const count = sets.reduce((sum, set) => sum + countOf(set), 0);
  const coder = new Coder();
  const { arena, kernel } = coder;
  const size = shortlistSize(k);
  arena.reserve(count * (ROOM_PER_VALUE * dimensions + size * ENTRY_BYTES));
  const values = arena.put(...sets.map((set) => set.values));
  const centre = arena.put(centreOf({ values: arena.doubles(values, count * dimensions), dimensions }));
  const order = arena.put(shuffled(sets.map(countOf)));
  const points = coder.encode(values, count, dimensions, centre, order);
  const sketches = sketchesOf(coder, points, Math.min(rows, count - from), k);
  const lists = arena.take(listed * size * ENTRY_BYTES);
  kernel.usePoints(values, dimensions, order);
  kernel.useCodes(points.codes, count, dimensions, points.scales, arena.take(8 * count));
  kernel.useSketches(sketches.codes, count, sketches.width, sketches.scales, arena.take(16 * (count + 8)));
  kernel.useLists(lists, listed, k, size);
  const chunk = roundToPanel(Math.max(CHUNK.least, Math.min(CHUNK.most, CHUNK.bytes / codeBytes(dimensions))));
  const spare = arena.take((chunk + 12) * codeBytes(sketches.width) + 16 * chunk);
  for (const columns of ranges(count - from, chunk))
    kernel.scanColumns(rows, from + columns.from, from + columns.to, spare);
  kernel.settleLists();
  return arena.neighbors(lists, listed, size, k);
}

/**
 * Each set's points in a random order. Along a trajectory each point would be nearer than the one before, and enter
 * the list. Shuffled, about k ln(n / k) do.
 */
function shuffled(counts: readonly number[]): Uint32Array {
  const order = new Uint32Array(counts.reduce((sum, count) => sum + count));
  const random = new Random(order.length);
  let first = 0;
  for (const count of counts) {
    for (let i = 0; i < count; i++) {
      const other = first + random.below(i + 1);
      order[first + i] = order[other];
      order[other] = first + i;
    }
    first += count;
  }
  return order;
}

/** The medians of a sample, which no stray value can drag away from the bulk. Codes are finest near the centre. */
function centreOf(points: Points): Float64Array {
  const { values, dimensions } = points;
  const count = countOf(points);
  const column = new Float64Array(Math.min(count, CENTRE_SAMPLE));
  return new Float64Array(dimensions).map((_, axis) => {
    for (let i = 0; i < column.length; i++)
      column[i] = values[Math.floor((i * count) / column.length) * dimensions + axis];
    return column.sort()[column.length >> 1];
  });
}

/** A copy of the lists from `from` up to `to`, in which position `first + i` has become `ids[i]`. */
function named(
  { k, targets, distances }: Neighbors,
  from: number,
  to: number,
  ids: Uint32Array,
  first: number,
): Neighbors {
  const renamed = targets.slice(from * k, to * k);
  for (let i = 0; i < renamed.length; i++) if (renamed[i] !== NOBODY) renamed[i] = ids[renamed[i] - first];
  return { k, targets: renamed, distances: distances.slice(from * k, to * k) };
}

/** Finds the points that coincide, and welds those that need no further evidence. */
import { bytesOf, counting, Growable, groupByKey, upperBound, viewAs } from "../../arrays.ts";
import { mix } from "../../random.ts";
import { findRoot, unite } from "../../union-find.ts";
import { orderVertices } from "../order.ts";
import { distance, heightOf, INSIDE, NEAR, type Skin } from "./slabs.ts";

/** For each point, the one of the lowest id among those that it coincides with. */
export function findPlaces(skin: Skin): Uint32Array {
  const { ids, points } = skin;
  const parents = counting(ids.length);
  const { firsts, radii } = uniteEqual(skin, parents);
  const heights = Float64Array.from(firsts, (point) => heightOf(points, 3 * point));
  const { byRank } = orderVertices(heights);
  for (let rank = 0; rank < byRank.length; rank++) {
    const a = firsts[byRank[rank]];
    const limit = heights[byRank[rank]] + radii[a];
    for (let other = rank + 1; other < byRank.length && heights[byRank[other]] < limit; other++) {
      const b = firsts[byRank[other]];
      if (distance(points, a, b) < Math.min(radii[a], radii[b])) unite(parents, a, b);
    }
  }
  return lowestIds(parents, ids);
}

/** `firsts` has one point of each place on the skin, whose radius is the least there. */
function uniteEqual(
  { ids, points, shortest }: Skin,
  parents: Uint32Array,
): { firsts: Uint32Array; radii: Float64Array } {
  const words = viewAs(Int32Array, bytesOf(points));
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 + 1.5 * ids.length))).fill(-1);
  const radii = new Float64Array(ids.length).fill(INSIDE);
  for (let point = 0; point < ids.length; point++) {
    // Where no edge has a length, coordinates say nothing.
    if (shortest[point] === Number.MAX_VALUE) continue;
    let hash = 0;
    for (let k = 0; k < 6; k++) hash = mix((hash + words[6 * point + k]) | 0);
    let slot = hash & (slots.length - 1);
    while (slots[slot] >= 0 && distance(points, slots[slot], point) > 0) slot = (slot + 1) & (slots.length - 1);
    if (slots[slot] < 0) slots[slot] = point;
    parents[point] = slots[slot];
    radii[slots[slot]] = Math.min(radii[slots[slot]], NEAR * shortest[point]);
  }
  return { firsts: counting(ids.length).filter((point) => radii[point] < INSIDE), radii };
}

/** Replaces each item's parent by the item of the lowest id in its set. */
function lowestIds(parents: Uint32Array, ids: Float64Array): Uint32Array {
  const lowest = counting(parents.length);
  for (let item = 0; item < parents.length; item++) {
    const root = findRoot(parents, item);
    if (ids[item] < ids[lowest[root]]) lowest[root] = item;
  }
  return parents.map((_, item) => lowest[findRoot(parents, item)]);
}

/** Calls `visit` for each set of two or more, with the item that names it. */
function visitSets(sets: Uint32Array, visit: (members: Uint32Array, name: number) => void): void {
  const { starts, order } = groupByKey(sets, sets.length);
  for (let name = 0; name < sets.length; name++) {
    if (starts[name + 1] - starts[name] > 1) visit(order.subarray(starts[name], starts[name + 1]), name);
  }
}

/** The points that have a copy in their own piece. `pieces` has the first id of each. */
export function countCopies(
  { ids }: Skin,
  places: Uint32Array,
  pieces: readonly number[],
  owns: (point: number) => boolean,
): number {
  let copies = 0;
  visitSets(places, (members, place) => {
    if (!owns(place)) return;
    const pieceOf = members.map((point) => upperBound(pieces, ids[point])).sort();
    for (let k = 0; k < pieceOf.length; k++)
      if (pieceOf[k] === pieceOf[k - 1] || pieceOf[k] === pieceOf[k + 1]) copies++;
  });
  return copies;
}

/**
 * For each point, the one that it becomes when points of different pieces are welded. A piece that has several at one
 * place has a crack there, so a point takes only those of them that are nearest in value.
 */
export function weldPieces({ ids, values }: Skin, places: Uint32Array, pieces: readonly number[]): Uint32Array {
  const parents = counting(ids.length);
  if (pieces.length < 2) return parents;
  visitSets(places, (members) => {
    const pieceOf = Array.from(members, (point) => upperBound(pieces, ids[point]));
    for (const [k, point] of members.entries()) {
      const gapTo = (other: number): number => Math.abs(values[other] - values[point]) || 0;
      for (const piece of new Set(pieceOf)) {
        if (piece === pieceOf[k]) continue;
        const rivals = members.filter((_, i) => pieceOf[i] === piece);
        const least = Math.min(...Array.from(rivals, gapTo));
        for (const rival of rivals) if (gapTo(rival) === least) unite(parents, point, rival);
      }
    }
  });
  return lowestIds(parents, ids);
}

/** Equal values stay as they are, and the order of the others makes no difference. Sorts them. NaN if there are none. */
export function meanOf(values: Float64Array): number {
  if (values.length === 0) return Number.NaN;
  values.sort();
  return values[0] === values[values.length - 1]
    ? values[0]
    : values.reduce((sum, value) => sum + value) / values.length;
}

/** A record is an id, the id that it becomes, and that vertex's value. */
export const WELD_WIDTH = 3;

/** Gives welded points their mean, in which a ghost yields to any owner. Returns a record for each that is owned. */
export function applyWelds(
  { ids, values, isGhost }: Skin,
  welded: Uint32Array,
  owns: (point: number) => boolean,
): Float64Array {
  const records = new Growable(Float64Array);
  visitSets(welded, (members, survivor) => {
    const owners = members.filter((point) => !isGhost[point]);
    const counted = owners.length > 0 ? owners : members;
    const copies = new Float64Array(counted.length);
    for (let k = 0; k < counted.length; k++) copies[k] = values[counted[k]];
    values[survivor] = meanOf(copies);
    if (!owns(survivor)) return;
    for (const point of members) {
      records.push(ids[point]);
      records.push(ids[survivor]);
      records.push(values[survivor]);
    }
  });
  return records.view();
}

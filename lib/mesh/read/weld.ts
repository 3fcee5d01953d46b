/** Finds the points that have equal coordinates. A record is x, y, z and the id. */
import { bytesOf, Growable, viewAs } from "../../arrays.ts";
import { mix } from "../../random.ts";
import { idAt, type VertexPart } from "../parts.ts";

export const POINT_WIDTH = 4;

/** −0 becomes 0, so that equal points have equal bits. */
export function pointRecords({ ids, points, values }: VertexPart): Float64Array {
  const records = new Float64Array(POINT_WIDTH * values.length);
  for (let row = 0; row < values.length; row++) {
    for (let axis = 0; axis < 3; axis++) records[POINT_WIDTH * row + axis] = points[3 * row + axis] + 0;
    records[POINT_WIDTH * row + 3] = idAt(ids, row);
  }
  return records;
}

/** A hash of each record's coordinates, from 0 up to `count`. */
export function hashPoints(records: Float64Array, count: number, seed = 0): Uint32Array {
  const words = viewAs(Int32Array, bytesOf(records));
  const hashes = new Uint32Array(records.length / POINT_WIDTH);
  for (let row = 0; row < hashes.length; row++) {
    let hash = seed;
    for (let k = 0; k < 6; k++) hash = mix(hash + words[2 * POINT_WIDTH * row + k]);
    hashes[row] = hash % count;
  }
  return hashes;
}

/** Pairs of an id and the lower one that it becomes. The records come by ascending id, so the first at a place wins. */
export function findWelds(records: Float64Array): Float64Array {
  const slots = new Int32Array(2 * (records.length / POINT_WIDTH) + 1).fill(-1);
  // Another seed than the one that brought these records together.
  const hashes = hashPoints(records, slots.length, 1);
  const pairs = new Growable(Float64Array);
  const differ = (a: number, b: number): boolean =>
    records[a] !== records[b] || records[a + 1] !== records[b + 1] || records[a + 2] !== records[b + 2];
  for (let at = 0; at < records.length; at += POINT_WIDTH) {
    let slot = hashes[at / POINT_WIDTH];
    while (slots[slot] >= 0 && differ(slots[slot], at)) slot = (slot + 1) % slots.length;
    if (slots[slot] < 0) slots[slot] = at;
    else {
      pairs.push(records[at + 3]);
      pairs.push(records[slots[slot] + 3]);
    }
  }
  return pairs.view();
}

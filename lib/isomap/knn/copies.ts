/** Equal points. Ties go to the lower number, so only the first few copies of a point can enter any list. */
import { counting } from "../../arrays.ts";
import type { Points } from "../points/types.ts";
import { countOf } from "./neighbors.ts";

export interface Thinned {
  /** Ascending. */
  readonly kept: Uint32Array;
  /** For each point, the place in `kept` of itself or of its last kept copy. */
  readonly standIns: Uint32Array;
}

/** Keeps the first `most` copies of each point. Undefined if that is all of them. */
export function thinCopies(points: Points, most: number): Thinned | undefined {
  const count = countOf(points);
  const words = new Int32Array(points.values.buffer, points.values.byteOffset, 2 * points.values.length);
  const width = 2 * points.dimensions;
  const mask = 2 ** Math.ceil(Math.log2(2 * count + 1)) - 1;
  const firsts = new Int32Array(mask + 1).fill(-1);
  const hashes = new Int32Array(count);
  const copies = new Uint32Array(count);
  const lastKept = new Uint32Array(count);
  const standIns = new Uint32Array(count);
  const kept = counting(count);
  let size = 0;
  for (let point = 0; point < count; point++) {
    const hash = hashOf(words, point * width, width);
    hashes[point] = hash;
    let slot = hash & mask;
    while (
      firsts[slot] >= 0 &&
      !(hashes[firsts[slot]] === hash && areEqual(words, firsts[slot] * width, point * width, width))
    ) {
      slot = (slot + 1) & mask;
    }
    if (firsts[slot] < 0) firsts[slot] = point;
    const first = firsts[slot];
    if (copies[first]++ < most) {
      lastKept[first] = size;
      kept[size++] = point;
    }
    standIns[point] = lastKept[first];
  }
  return size === count ? undefined : { kept: kept.subarray(0, size), standIns };
}

function hashOf(words: Int32Array, start: number, width: number): number {
  let low = 0;
  let high = 0;
  for (let at = start; at < start + width; at += 2) {
    low = Math.imul(low ^ (low >>> 15) ^ words[at], 0x2c1b3c6d);
    high = Math.imul(high ^ (high >>> 15) ^ words[at + 1], 0x297a2d39);
  }
  const both = Math.imul(low ^ high ^ ((low ^ high) >>> 16), 0x2c1b3c6d);
  return both ^ (both >>> 16);
}

function areEqual(words: Int32Array, a: number, b: number, width: number): boolean {
  for (let at = 0; at < width; at++) if (words[a + at] !== words[b + at]) return false;
  return true;
}

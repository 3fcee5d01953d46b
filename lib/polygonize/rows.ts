/** Finds equal rows of doubles, such as points or segments, in an open-addressing hash of their bits. No value is −0. */
import { pickRows } from "../arrays.ts";

const wordsOf = (values: Float64Array): Int32Array =>
  new Int32Array(values.buffer, values.byteOffset, 2 * values.length);

const tableFor = (rows: number): Int32Array => new Int32Array(2 ** Math.ceil(Math.log2(1.5 * rows + 2)));

function hash(words: Int32Array, from: number, to: number): number {
  let state = 0;
  for (let at = from; at < to; at += 2) {
    state = Math.imul(state ^ words[at], 0x9e3779b1);
    state = Math.imul(state ^ (state >>> 15) ^ words[at + 1], 0x85ebca6b);
    state ^= state >>> 16;
  }
  state = Math.imul(state, 0xc2b2ae35);
  return state ^ (state >>> 15);
}

function areEqual(a: Float64Array, atA: number, b: Float64Array, atB: number, width: number): boolean {
  for (let i = 0; i < width; i++) if (a[atA + i] !== b[atB + i]) return false;
  return true;
}

export interface Numbering {
  /** The number of each row. Equal rows share one, and numbers are given in order of appearance. */
  readonly numbers: Uint32Array;
  /** The first row that has each number. */
  readonly firsts: Uint32Array;
}

/**
 * A slot has a number plus 1 in its low bits and the rest of the row's hash above them, so a row is fetched for
 * comparison only when it is almost surely equal. Fetching is the cost: it misses the cache.
 */
export function numberRows(values: Float64Array, width: number): Numbering {
  const rows = values.length / width;
  const words = wordsOf(values);
  const table = tableFor(rows);
  const mask = table.length - 1;
  const numbers = new Uint32Array(rows);
  const firsts = new Uint32Array(rows);
  // Hashing apart from probing lets the processor wait for several slots at once.
  for (let row = 0; row < rows; row++) numbers[row] = hash(words, 2 * row * width, 2 * (row + 1) * width);
  let count = 0;
  for (let row = 0; row < rows; row++) {
    const tag = numbers[row] & ~mask;
    for (let slot = numbers[row] & mask; ; slot = (slot + 1) & mask) {
      const entry = table[slot];
      if (entry === 0) {
        firsts[count] = row;
        numbers[row] = count++;
        table[slot] = tag | count;
        break;
      }
      const number = (entry & mask) - 1;
      if ((entry & ~mask) === tag && areEqual(values, row * width, values, firsts[number] * width, width)) {
        numbers[row] = number;
        break;
      }
    }
  }
  return { numbers, firsts: firsts.subarray(0, count) };
}

/** For each query, the row of `keys` that equals it, or −1. The keys are distinct. */
export function matchRows(keys: Float64Array, queries: Float64Array, width: number): Int32Array {
  // Where the queries far outnumber the keys, most should find an empty slot at once.
  const table = tableFor(Math.max(2 * keys.length, Math.min(queries.length, 16 * keys.length)) / width);
  const mask = table.length - 1;
  const [keyWords, queryWords] = [wordsOf(keys), wordsOf(queries)];
  for (let row = 0, at = 0; at < keys.length; row++, at += width) {
    let slot = hash(keyWords, 2 * at, 2 * (at + width)) & mask;
    while (table[slot] !== 0) slot = (slot + 1) & mask;
    table[slot] = row + 1;
  }
  const matches = new Int32Array(queries.length / width);
  for (let row = 0, at = 0; at < queries.length; row++, at += width) {
    let slot = hash(queryWords, 2 * at, 2 * (at + width)) & mask;
    while (table[slot] !== 0 && !areEqual(queries, at, keys, (table[slot] - 1) * width, width))
      slot = (slot + 1) & mask;
    matches[row] = table[slot] - 1;
  }
  return matches;
}

/** `count` values of each row, from the one at `first`. */
export function pickColumns(values: Float64Array, width: number, first: number, count: number): Float64Array {
  const picked = new Float64Array((values.length / width) * count);
  for (let from = first, to = 0; to < picked.length; from += width) {
    for (let i = 0; i < count; i++) picked[to++] = values[from + i];
  }
  return picked;
}

export const distinctRows = (values: Float64Array, width: number): Float64Array =>
  pickRows(values, width, numberRows(values, width).firsts);

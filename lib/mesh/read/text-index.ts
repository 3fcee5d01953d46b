/**
 * Counts of a text file's words, lines and printing characters, block by block. With them a reader steps over a
 * billion numbers, or finds the millionth, by reading two blocks.
 */
import { concat, prefixSums } from "../../arrays.ts";

export const BLOCK_BYTES = 2 ** 18;

/** The units that are counted, each named by its place in a block's counts. `ink` is what words are made of. */
export const UNIT = { word: 0, line: 1, ink: 2, mark: 3 } as const;
export type Unit = keyof typeof UNIT;
const WIDTH = 4;
const [LF, SPACE, DOLLAR, LESS, GREATER] = [10, 32, 36, 60, 62];

/** For each unit, how many lie before each block. */
export type TextIndex = Readonly<Record<Unit, Float64Array>>;

/** Bit `UNIT[unit]` says whether a byte is of that unit. Marks start XML's tags and Gmsh's sections. */
const KINDS = Uint8Array.from({ length: 256 }, (_, byte) => {
  const isInk = byte > SPACE && byte !== LESS && byte !== GREATER;
  return (isInk ? 5 : 0) | (byte === LF ? 2 : 0) | (byte === LESS || byte === DOLLAR ? 8 : 0);
});

export const isInk = (byte: number): boolean => (KINDS[byte] & 1) === 1;

/** The counts of each block of `bytes`, which start at a block and follow the byte `before`. */
export function countBlocks(bytes: Uint8Array, before: number): Uint32Array {
  const counts = new Uint32Array(WIDTH * Math.ceil(bytes.length / BLOCK_BYTES));
  let last = KINDS[before];
  for (let at = 0, block = 0; at < bytes.length; block++) {
    let [words, lines, ink, marks] = [0, 0, 0, 0];
    for (const end = Math.min(bytes.length, at + BLOCK_BYTES); at < end; at++) {
      const kind = KINDS[bytes[at]];
      words += kind & ~last & 1;
      lines += kind & 2;
      ink += kind & 1;
      marks += kind & 8;
      last = kind;
    }
    counts.set([words, lines / 2, ink, marks / 8], WIDTH * block);
  }
  return counts;
}

export function joinBlockCounts(ranges: readonly Uint32Array[]): TextIndex {
  const counts = concat(Uint32Array, ranges);
  const sums = (unit: Unit): Float64Array => prefixSums(counts.filter((_, i) => i % WIDTH === UNIT[unit]));
  return { word: sums("word"), line: sums("line"), ink: sums("ink"), mark: sums("mark") };
}

/** Passes up to `most` units of `bytes[from, to)`. `at` is where the next one starts, or `to`. */
export function passUnits(
  bytes: Uint8Array,
  unit: Unit,
  { from, to }: { from: number; to: number },
  most: number,
): { passed: number; at: number } {
  const bit = UNIT[unit];
  const joins = unit === "word" ? 1 : 0;
  let last = from > 0 ? KINDS[bytes[from - 1]] & joins : 0;
  let passed = 0;
  for (let at = from; at < to; at++) {
    const hit = (KINDS[bytes[at]] >> bit) & 1;
    passed += hit & ~last;
    if (passed > most) return { passed: most, at };
    last = hit & joins;
  }
  return { passed, at: to };
}

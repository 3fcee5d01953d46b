import { InputError } from "../../errors.ts";
import type { Source } from "../../source.ts";
import { formatBytes } from "../../units.ts";
import { streamText } from "./stream.ts";

/** The most bytes in one line, or in one record whose quoted fields span lines. */
export const LONGEST_RECORD_BYTES = 2 ** 27;
const ENOUGH_BYTES = 2 ** 24;
const FEWEST_LINES = 3;

/** The first lines of a text file, from which its layout is worked out. */
export interface Head {
  readonly name: string;
  /** Whole lines of UTF-8, from the first byte of the text. */
  readonly bytes: Buffer;
  /** Where the first line starts: after a byte-order mark. */
  readonly start: number;
  /** Whether `bytes` is all of the text. */
  readonly isWhole: boolean;
  /** Whether the text is the file's own bytes. */
  readonly isPlain: boolean;
}

/** Reads at least `lines` lines, or as many as 16 MB hold. */
export async function readHead(source: Source, lines = 1100): Promise<Head> {
  const { isPlain, chunks } = await streamText(source);
  const pieces: Uint8Array[] = [];
  let [size, seen, isWhole] = [0, 0, true];
  for await (const chunk of chunks) {
    pieces.push(chunk);
    size += chunk.length;
    for (let at = chunk.indexOf(10); at >= 0 && seen < lines; at = chunk.indexOf(10, at + 1)) seen++;
    if (size > LONGEST_RECORD_BYTES && seen === 0) throw lineTooLong(source.name, "line 1");
    if (isPlain && size === source.size) break;
    isWhole = seen < lines && size < (seen < FEWEST_LINES ? LONGEST_RECORD_BYTES : ENOUGH_BYTES);
    if (!isWhole) break;
  }
  const all = Buffer.concat(pieces);
  const bytes = isWhole ? all : all.subarray(0, all.lastIndexOf(10) + 1);
  return { name: source.name, bytes, start: startOfText(bytes), isWhole, isPlain };
}

/** What gzip usually makes of digits and delimiters. */
const GZIP_RATIO = 3;

/** About how long the text of a file of `size` bytes is, for forecasts. */
export function estimateTextBytes(size: number, { isPlain }: Pick<Head, "isPlain">): number {
  return isPlain ? size : GZIP_RATIO * size;
}

/** Past a byte-order mark. */
export function startOfText(bytes: Uint8Array): number {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
}

export function lineTooLong(name: string, line: string): InputError {
  return new InputError(
    name,
    `${line} is longer than ${formatBytes(LONGEST_RECORD_BYTES)}. Break it up, or use a binary format.`,
  );
}

import { InputError } from "../../errors.ts";
import type { Source } from "../../source.ts";
import { formatBytes } from "../../units.ts";
import type { TextLayout } from "./parts.ts";
import { type Dialect, Records } from "./records.ts";
import { streamText } from "./stream.ts";

/** The most bytes in one line, or in one record whose quoted fields span lines. */
export const LONGEST_RECORD_BYTES = 2 ** 27;
const ENOUGH_BYTES = 2 ** 24;
const FEWEST_LINES = 3;
const TAIL_BYTES = 2 ** 15;

/** The first lines of a text file, from which its layout is worked out. */
export interface Head {
  readonly name: string;
  /** Whole lines, as `streamText` gives them, from the first byte of the text. */
  readonly bytes: Buffer;
  /** Where the first line starts: after a byte-order mark. */
  readonly start: number;
  /** The last few whole lines of the text, or none if they cannot be reached by range. */
  readonly tail: Buffer;
  /** Whether `bytes` is all of the text. */
  readonly isWhole: boolean;
  /** Whether the text is the file's own bytes. */
  readonly isPlain: boolean;
  /** Of the file. */
  readonly size: number;
  readonly encoding: string;
  readonly isDeclared?: boolean;
}

/** Reads at least `lines` lines, or as many as 16 MB hold. */
export async function readHead(source: Source, lines = 1100, declared?: string): Promise<Head> {
  const { isPlain, encoding, chunks } = await streamText(source, declared);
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
  const file = { name: source.name, size: source.size, encoding, isDeclared: declared !== undefined };
  let end = isWhole ? bytes.subarray(-TAIL_BYTES) : Buffer.alloc(0);
  if (isPlain && !isWhole) end = Buffer.from(await source.read(Math.max(0, source.size - TAIL_BYTES), source.size));
  const tail = end.length < TAIL_BYTES ? end : end.subarray(end.indexOf(10) + 1);
  return { ...file, bytes, tail, start: startOfText(bytes), isWhole, isPlain };
}

/** Of the records from `start`, which is the start of that `line`. */
export function layoutOf(head: Head, dialect: Dialect, start = head.start, line = 1): TextLayout {
  const encoding = head.isDeclared ? head.encoding : undefined;
  return { dialect: { ...dialect, encoding: cellEncoding(head) }, isPlain: head.isPlain, encoding, start, line };
}

/** Undefined if later rows may tell it. */
export function cellEncoding({ encoding, isDeclared }: Head): string | undefined {
  return isDeclared || encoding !== "utf-8" ? encoding : undefined;
}

/** The records and their bytes in the whole file. There are 0 rows only if it has none. */
export function estimateRows(head: Head, { dialect, start }: TextLayout): { rows: number; bytes: number } {
  const records = new Records(head.name, head.bytes, dialect, start);
  let rows = 0;
  while (records.skip()) rows++;
  const seen = head.bytes.length - start;
  if (head.isWhole) return { rows, bytes: seen };
  const bytes = Math.max(seen, estimateTextBytes(head) - start);
  return { rows: Math.ceil((Math.max(1, rows) * bytes) / Math.max(1, seen)), bytes };
}

export function encodingNotes(encoding: string | undefined, declared?: string): string[] {
  if (declared || !encoding || encoding.startsWith("utf-")) return [];
  return [`The text is not UTF-8, and was taken to be ${encoding}. --encoding changes that.`];
}

/** About how long the file's text is in UTF-8. */
export function estimateTextBytes({ size, encoding }: Head): number {
  return encoding.startsWith("utf-16") ? Math.ceil(size / 2) : size;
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

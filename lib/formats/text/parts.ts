/**
 * Cuts text into parts of whole records that tasks read side by side. A line break may lie inside a quoted field, and
 * only the text before it can tell. So each range is counted under both assumptions, and one pass over the counts,
 * in order, picks the true ones.
 */
import { isUtf8 } from "node:buffer";
import { asBuffer } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import type { Source } from "../../source.ts";
import { foreignWords } from "./encoding.ts";
import { LONGEST_RECORD_BYTES, lineTooLong } from "./head.ts";
import { type Dialect, Records } from "./records.ts";
import { type Findings, type Questions, survey } from "./survey.ts";

/** Where a file's records are, and how they are written. */
export interface TextLayout {
  readonly dialect: Dialect;
  /** As the file's `Head` has it. */
  readonly isPlain: boolean;
  /** Set if the user declared it. */
  readonly encoding?: string;
  /** What the first rows leave open. */
  readonly questions?: Questions;
  /** The start of a line: the records follow it. */
  readonly start: number;
  /** That line's number. */
  readonly line: number;
}

/** Whole records. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly line: number;
  /** The number of its first record in the file, from 0. */
  readonly firstRow: number;
  readonly rows: number;
  /** The answers to the layout's `questions`. */
  readonly findings?: Findings;
  /** Its first words that are not UTF-8. */
  readonly foreign?: string;
}

/** Of the lines that start in a range. Offsets are from the first of them, and lines count from 0 there. */
export interface Count {
  readonly start: number;
  readonly size: number;
  readonly lines: number;
  readonly foreign?: string;
  readonly outside: Reading;
  /** If the range starts inside a quoted field. */
  readonly inside: Reading;
}

interface Reading {
  /** Where the record that came from before the range ends. Left out if it goes on beyond it. */
  readonly from?: { readonly offset: number; readonly line: number };
  readonly rows: number;
  readonly findings?: Findings;
  /** The line of a record that starts here and is still inside quotes at the end. */
  readonly openLine?: number;
}

const LF = 10;
const OVERHANG_BYTES = 2 ** 14;

export async function countRange(source: Source, layout: TextLayout, from: number, to: number): Promise<Count> {
  const isFirst = from === layout.start;
  const base = isFirst ? from : from - 1;
  let bytes = asBuffer(await source.read(base, to + OVERHANG_BYTES));
  const start = isFirst ? 0 : bytes.indexOf(LF) + 1;
  if (!isFirst && (start === 0 || base + start >= to)) return countLines(source.name, Buffer.alloc(0), layout, to);
  let end = bytes.indexOf(LF, to - 1 - base) + 1;
  while (end === 0 && base + bytes.length < source.size) {
    const seen = bytes.length;
    if (base + seen - to > LONGEST_RECORD_BYTES) throw lineTooLong(source.name, `the line at byte ${to}`);
    bytes = Buffer.concat([bytes, await source.read(base + seen, base + seen + 4 * (base + seen - to))]);
    end = bytes.indexOf(LF, seen) + 1;
  }
  return countLines(source.name, bytes.subarray(start, end || bytes.length), layout, base + start);
}

function countLines(name: string, bytes: Buffer, { dialect, questions }: TextLayout, start: number): Count {
  const records = new Records(name, bytes, dialect, 0, 0);
  const outside = readOn(records, 0, questions);
  let inside: Reading = { rows: 0 };
  if (dialect.quotes && bytes.includes('"')) {
    const opening = Buffer.from('"x');
    const resumed = new Records(name, Buffer.concat([opening, bytes]), dialect, 0, 0);
    resumed.next();
    if (!resumed.isUnclosed) inside = readOn(resumed, opening.length, questions);
  }
  return { start, size: bytes.length, lines: records.nextLine, foreign: foreignIn(bytes), outside, inside };
}

const foreignIn = (bytes: Buffer): string | undefined => (isUtf8(bytes) ? undefined : foreignWords(bytes));

function readOn(records: Records, origin: number, questions: Questions | undefined): Reading {
  const from = { offset: records.position - origin, line: records.nextLine };
  // Findings count their lines from the span's first.
  records.nextLine = 0;
  const found = survey(records, questions);
  records.nextLine += from.line;
  return { from, ...found, openLine: records.isUnclosed ? from.line + records.line : undefined };
}

/** Joins the counts of a file's ranges, in order, into spans that each have at least one record. */
export function joinCounts(name: string, layout: TextLayout, counts: readonly Count[]): Span[] {
  const spans: Span[] = [];
  let [line, firstRow] = [layout.line, 0];
  let openLine: number | undefined;
  for (const count of counts.filter(({ size }) => size > 0)) {
    const end = count.start + count.size;
    const { from, rows, findings, ...reading } = openLine === undefined ? count.outside : count.inside;
    if (openLine !== undefined) {
      const last = spans[spans.length - 1];
      spans[spans.length - 1] = { ...last, end: from ? count.start + from.offset : end };
      if (!from && end - last.start > 2 * LONGEST_RECORD_BYTES) break;
    }
    if (from) {
      const span = { start: count.start + from.offset, end, line: line + from.line, firstRow, rows };
      if (rows > 0) spans.push({ ...span, findings, foreign: count.foreign });
      openLine = reading.openLine === undefined ? undefined : line + reading.openLine;
    }
    line += count.lines;
    firstRow += rows;
  }
  if (openLine !== undefined) throw unclosedQuote(name, openLine);
  return spans;
}

/** For text that can only be read from its start: yields pieces of whole records, each of about `bytes` or more. */
export async function* cutStream(
  name: string,
  chunks: AsyncIterable<Uint8Array>,
  layout: TextLayout,
  bytes: number,
): AsyncGenerator<{ readonly text: Buffer; readonly span: Span }> {
  let [line, firstRow, skip] = [layout.line, 0, layout.start];
  function* cut(text: Buffer, isLast: boolean): Generator<{ text: Buffer; span: Span }, Buffer> {
    const whole = isLast ? text : text.subarray(0, text.lastIndexOf(LF) + 1);
    const records = new Records(name, whole, layout.dialect, 0, line);
    let [start, rows] = [0, 0];
    for (let more = true; more; ) {
      more = records.skip();
      const isOpen = records.isUnclosed;
      if (isOpen && (isLast || text.length - records.offset > LONGEST_RECORD_BYTES))
        throw unclosedQuote(name, records.line);
      if (isOpen) more = false;
      if (more) rows++;
      const end = isOpen ? records.offset : records.position;
      if (more && end - start < bytes) continue;
      if (rows > 0) {
        const text = whole.subarray(start, end);
        const { findings } = layout.questions
          ? survey(new Records(name, text, layout.dialect, 0, 0), layout.questions)
          : {};
        yield { text, span: { start: 0, end: text.length, line, firstRow, rows, findings, foreign: foreignIn(text) } };
      }
      [start, line, firstRow, rows] = [end, isOpen ? records.line : records.nextLine, firstRow + rows, 0];
    }
    if (text.length - whole.length > LONGEST_RECORD_BYTES) throw lineTooLong(name, `line ${line}`);
    return text.subarray(start);
  }
  let held: Uint8Array[] = [];
  let [size, wanted] = [0, bytes];
  for await (const chunk of chunks) {
    held.push(chunk.subarray(Math.min(skip, chunk.length)));
    size += held[held.length - 1].length;
    skip = Math.max(0, skip - chunk.length);
    if (size < wanted) continue;
    const rest = yield* cut(Buffer.concat(held), false);
    [held, size, wanted] = [[rest], rest.length, Math.max(bytes, 2 * rest.length)];
  }
  yield* cut(Buffer.concat(held), true);
}

function unclosedQuote(name: string, line: number): InputError {
  return new InputError(
    name,
    `line ${line} opens a quote that never closes. Close it, or fetch the file again if it was cut short.`,
  );
}

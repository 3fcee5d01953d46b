/**
 * Splits text into records and fields, in place. Strings are made only on request. This is not left to a library since
 * udsv, the fastest, takes 0.81 s for 4 million numbers against 0.41 s here, and cannot start at a byte offset.
 */
import { isUtf8 } from "node:buffer";
import { InputError } from "../../errors.ts";
import { formatCount } from "../../units.ts";
import { type DecimalMark, isMissing, looksNumeric, parseCell, quote } from "./cells.ts";
import { decodeText } from "./encoding.ts";
import { parseNumber } from "./numbers.ts";

export interface Dialect {
  /** One character. A space stands for any run of spaces and tabs, and "" makes each line one field. */
  readonly delimiter: string;
  /** Whether a field that starts with `"` runs to the closing one, across delimiters and lines. */
  readonly quotes?: boolean;
  /** Left out if the file does not show it: then it is a point, and nothing sets thousands apart but spaces. */
  readonly decimal?: DecimalMark;
  /** Characters that start a line to be skipped. */
  readonly comments?: string;
  /** Whether, between fields set apart by spaces, they also start a comment to the end of a line. */
  readonly trailingComments?: boolean;
  /** A line such as `#ai,3`, with no space after the sign, is a record if it has this many fields. Infinity takes any. */
  readonly signedWidth?: number;
  /** Lines to skip: those of the heading, which come again in files joined by `cat`, and the totals. */
  readonly repeats?: readonly Repeat[];
  /** Of the cells that are not UTF-8. */
  readonly encoding?: string;
}

/** A line, by its length and its first bytes as Latin-1. */
export interface Repeat {
  readonly length: number;
  readonly start: string;
}

export function repeatOf(line: Buffer): Repeat {
  const text = line.toString("latin1").replace(/^ +|[\r\n ]+$/g, "");
  return { length: text.length, start: text.slice(0, 200) };
}

const MOST_FIELDS = 2 ** 23;
const [TAB, LF, CR, SPACE, QUOTE, HASH] = [9, 10, 13, 32, 34, 35];
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];
const SPREADSHEET_ERROR = /^#(N\/A|DIV\/0!|VALUE!|NUM!|REF!|NAME\?|NULL!)/;

/** A cursor over whole lines. It skips comments, blank lines and rows of empty fields. */
export class Records {
  /** The line on which the record starts, counted from 1 in the whole file. */
  line = 0;
  /** Its number of fields. Field `i` is `bytes[starts[i], ends[i])`, without quotes and the spaces around it. */
  count = 0;
  starts = new Int32Array(64);
  ends = new Int32Array(64);
  /** Where it starts. */
  offset = 0;
  /** Whether the text ended inside one of its quoted fields. */
  isUnclosed = false;

  private readonly delimiter: number;
  private readonly mark: number;
  private readonly hasQuotes: boolean;
  private readonly isComment = new Uint8Array(256);
  /** The first bytes of the lines that may have to be skipped. */
  private readonly isSuspect = new Uint8Array(256);

  /** `position` is where the next record is looked for, and `nextLine` is the number of the line there. */
  constructor(
    readonly name: string,
    readonly bytes: Buffer,
    readonly dialect: Dialect,
    public position = 0,
    public nextLine = 1,
  ) {
    this.delimiter = dialect.delimiter === "" ? LF : dialect.delimiter.charCodeAt(0);
    this.mark = (dialect.decimal ?? ".").charCodeAt(0);
    this.hasQuotes = dialect.quotes === true && bytes.includes(QUOTE);
    for (const character of dialect.comments ?? "") this.isComment[character.charCodeAt(0)] = 1;
    this.isSuspect.set(this.isComment);
    for (const { start } of dialect.repeats ?? []) this.isSuspect[start.charCodeAt(0)] = 1;
  }

  /** Moves to the next record, if there is one. */
  next(): boolean {
    if (!this.seek()) return false;
    this.split();
    return true;
  }

  /** The same, for counting: the fields may be left unsplit. */
  skip(): boolean {
    if (this.hasQuotes) return this.next();
    if (!this.seek()) return false;
    this.endLine(this.position);
    return true;
  }

  text(field: number): string {
    const start = this.starts[field];
    let text = this.bytes.toString("utf8", start, this.ends[field]);
    if (text.includes("\ufffd")) text = this.decode(this.bytes.subarray(start, this.ends[field]));
    return this.hasQuotes && this.bytes[start - 1] === QUOTE
      ? text.replaceAll('""', '"').replaceAll("\r\n", "\n")
      : text;
  }

  cells(): string[] {
    return Array.from({ length: this.count }, (_, field) => this.text(field));
  }

  /** NaN if the field is missing or is no number. */
  tryNumber(field: number): number {
    const value = parseNumber(this.bytes, this.starts[field], this.ends[field], this.mark);
    if (!Number.isNaN(value) || this.starts[field] === this.ends[field]) return value;
    return parseCell(this.text(field), this.dialect.decimal ?? ".", this.dialect.decimal !== undefined);
  }

  /** NaN if the field is missing: empty, `NA`, `NaN`, `null` and the like. Other text is refused, naming `column`. */
  number(field: number, column: string): number {
    const value = this.tryNumber(field);
    if (!Number.isNaN(value) || this.starts[field] === this.ends[field]) return value;
    const text = this.text(field);
    if (isMissing(text)) return value;
    const other = this.dialect.decimal === "," ? "point" : "comma";
    const advice = looksNumeric(text)
      ? `has a decimal ${other}, unlike other rows. Use one mark throughout, and name it with --decimal`
      : "is not a number. Mend the cell or remove the line";
    throw this.error(`${quote(text)} ${advice}.`, column);
  }

  /** A whole number of at most 2^53 − 1 in size. */
  integer(field: number, column: string): number {
    const value = this.number(field, column);
    if (Number.isSafeInteger(value)) return value;
    throw this.error(`${quote(this.text(field))} is not a whole number below 2^53. Mend the cell.`, column);
  }

  /** Refuses a record that has another number of fields. Empty ones beyond them do not count. */
  expect(width: number): void {
    if (this.count === width || this.fits(width)) return;
    throw raggedRow(this.name, this.line, this.usedBeyond(width), width);
  }

  error(problem: string, column?: string): InputError {
    const place = column === undefined ? "" : `, column ${quote(column)}`;
    return new InputError(this.name, `line ${this.line}${place}: ${problem}`);
  }

  private fits(width: number): boolean {
    return this.usedBeyond(width) === width;
  }

  private usedBeyond(width: number): number {
    let used = this.count;
    while (used > width && this.starts[used - 1] === this.ends[used - 1]) used--;
    return used;
  }

  private decode(cell: Buffer): string {
    if (isUtf8(cell)) return cell.toString();
    if (this.dialect.encoding !== "utf-8") return decodeText(cell, this.dialect.encoding);
    throw this.error("the text is not UTF-8. Name its encoding with --encoding, or leave that flag out.");
  }

  private seek(): boolean {
    const { bytes, delimiter, hasQuotes } = this;
    for (let at = this.position; at < bytes.length; at = this.position) {
      // Each of the files that `cat` joined may have begun with a byte-order mark.
      if (bytes[at] === BYTE_ORDER_MARK[0] && BYTE_ORDER_MARK.every((byte, i) => bytes[at + i] === byte)) {
        at += BYTE_ORDER_MARK.length;
        this.position = at;
      }
      while (at < bytes.length && bytes[at] <= SPACE && bytes[at] !== LF && bytes[at] !== TAB) at++;
      if (at >= bytes.length || this.isSuspect[bytes[at]] === 0 || !(this.startsComment(at) || this.startsRepeat(at))) {
        for (; at < bytes.length && bytes[at] !== LF; at++) {
          if (hasQuotes && bytes[at] === QUOTE && bytes[at + 1] === QUOTE && bytes[at + 2] !== QUOTE) at++;
          else if (bytes[at] > SPACE && bytes[at] !== delimiter) break;
        }
        if (at < bytes.length && bytes[at] !== LF && !(delimiter === SPACE && this.startsComment(at))) {
          this.line = this.nextLine;
          this.offset = this.position;
          return true;
        }
      }
      this.endLine(at);
    }
    return false;
  }

  private startsComment(at: number): boolean {
    const byte = this.bytes[at];
    if (at >= this.bytes.length || this.isComment[byte] === 0) return false;
    if (byte === HASH && SPREADSHEET_ERROR.test(this.bytes.toString("latin1", at, at + 8))) return false;
    const { delimiter, quotes, signedWidth } = this.dialect;
    if (signedWidth === undefined || !(this.bytes[at + 1] > SPACE) || this.bytes[at + 1] === byte) return true;
    const end = this.bytes.indexOf(LF, at);
    const line = new Records(this.name, this.bytes.subarray(at, end < 0 ? undefined : end), { delimiter, quotes });
    return signedWidth < Infinity && !(line.next() && line.fits(signedWidth));
  }

  private startsRepeat(at: number): boolean {
    const { bytes } = this;
    for (const { length, start } of this.dialect.repeats ?? []) {
      let end = at + length;
      while (bytes[end] === SPACE || bytes[end] === CR) end++;
      if (end !== bytes.length && bytes[end] !== LF) continue;
      if (bytes.toString("latin1", at, at + start.length) === start) return true;
    }
    return false;
  }

  /** Between fields set apart by spaces. */
  private startsNote(at: number): boolean {
    return this.dialect.trailingComments === true || (this.bytes[at] === HASH && !(this.bytes[at + 1] > SPACE));
  }

  private endLine(from: number): void {
    const end = this.bytes.indexOf(LF, from);
    this.position = end < 0 ? this.bytes.length : end + 1;
    if (end >= 0) this.nextLine++;
  }

  private split(): void {
    const { bytes, delimiter, hasQuotes } = this;
    const size = bytes.length;
    const bySpaces = delimiter === SPACE;
    const stop = bySpaces ? LF : delimiter;
    let at = this.position;
    let count = 0;
    for (;;) {
      while (at < size && bytes[at] <= SPACE && bytes[at] !== LF && bytes[at] !== stop) at++;
      if (bySpaces && (at >= size || bytes[at] === LF)) break;
      if (bySpaces && this.isComment[bytes[at]] === 1 && this.startsNote(at)) break;
      let start = at;
      const closing = hasQuotes && bytes[at] === QUOTE ? this.closeQuote(at + 1) : -1;
      if (closing >= 0) at = closing;
      if (bySpaces) while (at < size && bytes[at] > SPACE) at++;
      else while (at < size && bytes[at] !== stop && bytes[at] !== LF) at++;
      let end = at;
      while (end > start && bytes[end - 1] <= SPACE) end--;
      if (end === closing + 1 && closing >= 0) [start, end] = [start + 1, closing];
      if (count === this.starts.length) this.grow();
      this.starts[count] = start;
      this.ends[count++] = end;
      if (at >= size || bytes[at] === LF) break;
      at++;
    }
    this.count = count;
    if (at < size && bytes[at] === LF) {
      this.position = at + 1;
      this.nextLine++;
    } else this.endLine(at);
  }

  /** Where the quote closes, or the end of the text. */
  private closeQuote(from: number): number {
    const { bytes } = this;
    for (let at = from; at < bytes.length; at++) {
      if (bytes[at] === LF) this.nextLine++;
      else if (bytes[at] === QUOTE && bytes[++at] !== QUOTE) return at - 1;
    }
    this.isUnclosed = true;
    return bytes.length;
  }

  private grow(): void {
    if (this.starts.length >= MOST_FIELDS) {
      throw this.error(`there are over ${formatCount(MOST_FIELDS)} columns. Use a binary format for so wide a table.`);
    }
    const [starts, ends] = [this.starts, this.ends];
    this.starts = new Int32Array(2 * starts.length);
    this.ends = new Int32Array(2 * ends.length);
    this.starts.set(starts);
    this.ends.set(ends);
  }
}

export function raggedRow(name: string, line: number, found: number, width: number): InputError {
  const advice =
    found > width
      ? "Quote values that contain the delimiter, or name the right one with --delimiter"
      : "Complete or remove the line. If it is the last, the file may be cut short";
  const columns = `${found} column${found === 1 ? "" : "s"}`;
  return new InputError(name, `line ${line} has ${columns}, but the table has ${width}. ${advice}.`);
}

/** Works out how a delimited table was saved, from its head. */
import { InputError } from "../../errors.ts";
import { type DecimalMark, decodeText, isMissing, looksNumeric, quote } from "./cells.ts";
import { type ColumnKind, isNumeric, sampleDecimal, sampleKinds } from "./columns.ts";
import { chooseSplit, type Row, type Split, usedWidth } from "./delimiter.ts";
import type { Head } from "./head.ts";
import type { TextLayout } from "./parts.ts";
import { Records, raggedRow } from "./records.ts";

export interface TableHints {
  /** These three are the user's word, and are not guessed if given. */
  readonly delimiter?: string;
  readonly decimal?: DecimalMark;
  readonly header?: boolean;
  /** Characters that start a comment line. */
  readonly comments?: string;
  /** Knows a header by its names, which it gets in lower case. Otherwise a header is text above numbers. */
  isHeader?(names: readonly string[]): boolean;
  /** Whether pandas' `,0,1,2` is a header, and so is `0,1,2` unless all below it are integers. */
  readonly numberedHeader?: boolean;
}

export interface Table {
  readonly layout: TextLayout;
  /** The header's cells, trimmed. */
  readonly names: readonly string[] | undefined;
  /** One for each column. There are none if the file has no rows and no header. */
  readonly kinds: readonly ColumnKind[];
  readonly warnings: readonly string[];
}

const EXCEL_SEPARATOR = /^"?sep=(.)"?[^\S\n]*\n/i;

export function sniffTable(head: Head, hints: TableHints = {}): Table {
  const declared = EXCEL_SEPARATOR.exec(head.bytes.toString("latin1", head.start, head.start + 16));
  const top = { offset: head.start + (declared?.[0].length ?? 0), line: declared ? 2 : 1 };
  const open = (delimiter: string, { offset, line } = top, comments = hints.comments): Records =>
    new Records(head.name, head.bytes, { delimiter, quotes: true, comments }, offset, line);
  const isKnown = (cells: readonly string[]): boolean =>
    hints.header !== false && hints.isHeader?.(cells.map((cell) => cell.trim().toLowerCase())) === true;
  const split = chooseSplit(open, hints.delimiter ?? declared?.[1], isKnown);
  const { delimiter, rows } = split;
  const end = { offset: head.bytes.length, line: 1 };

  const first = firstTableRow(split, isKnown);
  const kindsFrom = (row: number): ColumnKind[] => sampleKinds(open(delimiter, rows[row] ?? end), split.width);
  const below = kindsFrom(first + 1);
  const cells = rows[first]?.cells ?? [];
  const hasHeader = cells.length > 0 && (hints.header ?? (isKnown(cells) || readsAsHeader(cells, below, hints)));
  if (!hasHeader) refuseDoubtfulTitles(head.name, split, first, hints);
  const names = hasHeader ? namesOf(cells, split, first) : undefined;
  const body = rows[hasHeader ? first + 1 : first] ?? end;
  const kinds = (hasHeader ? below : kindsFrom(first)).slice(0, tableWidth(split, first, names));
  const decimal = hints.decimal ?? sampleDecimal(open(delimiter, body), kinds);

  const warnings = commentedRows(open(delimiter, body, ""), hints.comments ?? "", kinds);
  if (hasHeader && hints.header === undefined && !isKnown(cells) && mixesWordsAndNumbers(cells)) {
    warnings.push(
      `${head.name}: line ${rows[first].line} holds numbers, but was read as the header. If it is data, mend its words.`,
    );
  }
  if (first > 0) {
    const title = decodeText(head.bytes, rows[0].offset, rows[1].offset).trim();
    warnings.push(`${head.name}: skipped what stands above line ${rows[first].line} as a title: ${quote(title)}.`);
  }
  const dialect = { delimiter, quotes: true, decimal, comments: hints.comments };
  const start = rows[first] ? afterHeader(open(delimiter, rows[first]), hasHeader) : { start: end.offset, line: 1 };
  return {
    layout: { dialect, isPlain: head.isPlain, ...start },
    names: names?.slice(0, kinds.length),
    kinds,
    warnings,
  };
}

const isText = (cell: string): boolean => !isMissing(cell) && !looksNumeric(cell);

const mixesWordsAndNumbers = (cells: readonly string[]): boolean =>
  cells.some(isText) && 2 * cells.filter(looksNumeric).length >= cells.length;

/** Titles are passed from the top down, so that a data row with a stray word is never taken for the header. */
function firstTableRow({ rows, width }: Split, isKnown: (cells: readonly string[]) => boolean): number {
  const known = rows.findIndex((row) => isKnown(row.cells));
  if (known >= 0) return known;
  const isWords = (row: Row | undefined): boolean => row?.cells.some(isText) === true && !row.cells.some(looksNumeric);
  const first = rows.findIndex(({ cells }, row) => {
    const used = usedWidth(cells);
    if (!cells.some(isText) || row + 1 === rows.length) return true;
    // Words above words, above numbers: the first are a title, unless they fill the table's width.
    const isAboveHeader = isWords(rows[row + 1]) && rows.slice(row + 2, row + 4).some((next) => !isWords(next));
    if (used === 1) return width === 1 && !isAboveHeader;
    if (used < width && isAboveHeader) return false;
    return used <= width && cells.length >= width - 1;
  });
  return Math.max(0, first);
}

function readsAsHeader(cells: readonly string[], below: readonly ColumnKind[], hints: TableHints): boolean {
  const shift = cells.length === below.length - 1 ? 1 : 0;
  if (cells.some((cell, field) => isNumeric(below[field + shift]) && isText(cell))) return true;
  if (!hints.numberedHeader) return false;
  const numbers = cells[0] === "" ? cells.slice(1) : cells;
  const counts = numbers.length > 0 && numbers.every((cell, field) => cell === String(field));
  return counts && (cells[0] === "" || below.some((kind) => kind !== "integer"));
}

/** Without a header below it, a line of several cells may be a header or a row that has lost or gained a field. */
function refuseDoubtfulTitles(name: string, { rows, width, delimiter }: Split, first: number, hints: TableHints): void {
  const above = rows.slice(0, first);
  const ragged = above.find(({ cells }) => usedWidth(cells) > 1 && (delimiter !== " " || !cells.every(isText)));
  if (ragged) throw raggedRow(name, rows[first].line, width, usedWidth(ragged.cells));
  const isDigits = ({ cells }: Row): boolean => cells.every((cell) => /^-?\d+$/.test(cell));
  if (first > 0 && delimiter === "," && width === 2 && !hints.delimiter && rows.slice(first).every(isDigits)) {
    throw new InputError(
      name,
      `line ${rows[first].line} may be two columns, or one with a decimal comma. Give --delimiter , or --delimiter ";".`,
    );
  }
}

/** R writes no name above its row names. A delimiter that ends every row but the header makes no column. */
function namesOf(cells: readonly string[], { rows, width }: Split, first: number): string[] {
  const names = cells.map((cell) => cell.trim());
  const fillsWidth = rows.slice(first + 1).some((row) => usedWidth(row.cells) === width);
  return names.length === width - 1 && fillsWidth ? ["", ...names] : names;
}

function tableWidth({ rows, width }: Split, first: number, names: readonly string[] | undefined): number {
  const used = Math.max(0, ...rows.slice(first).map((row) => Math.min(width, usedWidth(row.cells))));
  return names ? Math.min(names.length, used) : Math.max(used, width - 1);
}

function afterHeader(records: Records, hasHeader: boolean): { start: number; line: number } {
  if (hasHeader) records.next();
  return { start: records.position, line: records.nextLine };
}

/** An id such as `#12` makes its row a comment. That is the format's rule, but it must not pass unseen. */
function commentedRows(records: Records, comments: string, kinds: readonly ColumnKind[]): string[] {
  for (let row = 0; comments !== "" && kinds[0] === "text" && row < 1000 && records.next(); row++) {
    const sign = String.fromCharCode(records.bytes[records.offset]);
    if (!comments.includes(sign) || records.count !== kinds.length) continue;
    if (!kinds.every((kind, field) => !isNumeric(kind) || looksNumeric(records.text(field)))) continue;
    const advice = `Quote its first cell if it is data`;
    return [
      `${records.name}: line ${records.line} looks like a row, but lines that start with ${sign} are skipped. ${advice}.`,
    ];
  }
  return [];
}

/** What stands above a table's data: titles, the header and units. */
import { InputError } from "../../errors.ts";
import type { Column, TableHints } from "../table/table.ts";
import { looksNumeric, quote } from "./cells.ts";
import { sampleColumns } from "./columns.ts";
import { type Row, type Split, usedWidth } from "./delimiter.ts";
import { decodeText } from "./encoding.ts";
import type { Head } from "./head.ts";
import { type Dialect, Records, type Repeat, raggedRow, repeatOf } from "./records.ts";
import { isRowOfUnits, isWord, namesInComment, readsAsHeader } from "./row-kinds.ts";

export type Place = Pick<Row, "offset" | "line">;
export type IsKnown = (cells: readonly string[]) => boolean;

/** What stands above the first row of data. */
interface Heading {
  readonly names?: readonly string[];
  readonly body: Place;
  readonly repeats: readonly Repeat[];
  readonly assumed: readonly string[];
}

const MOST_ROWS_OF_UNITS = 2;
/** A line of fewer numbers may well come again as data. */
const FEWEST_NUMBERS_TO_REPEAT = 8;

export function readHeading(
  head: Head,
  split: Split,
  first: number,
  top: Place,
  hints: TableHints,
  isKnown: IsKnown,
  open: (place: Place, more?: Partial<Dialect>) => Records,
): Heading {
  const { rows, width } = split;
  if (rows.length === 0) return { body: { offset: head.bytes.length, line: 1 }, repeats: [], assumed: [] };
  const after = (row: Row): Place => {
    const records = open(row, { comments: "" });
    records.next();
    return { offset: records.position, line: records.nextLine };
  };
  const repeatsTo = (end: number): Repeat[] =>
    rows
      .slice(0, end)
      .filter((row) => after(row).line <= row.line + 1)
      .filter(({ cells }) => cells.length >= FEWEST_NUMBERS_TO_REPEAT || !cells.every(looksNumeric))
      .map((row) => repeatOf(head.bytes.subarray(row.offset, after(row).offset)));
  const kindsBelow = (row: number): readonly Omit<Column, "name">[] =>
    sampleColumns(() => open(after(rows[row]), { repeats: repeatsTo(row + 1) }), width).columns;

  const { cells, line } = rows[first];
  const isRepeat = (row: Row): boolean =>
    row.cells.length === cells.length && row.cells.every((cell, i) => cell === cells[i]);
  const below = rows
    .slice(first + 1)
    .flatMap((row) => (isRepeat(row) && cells.some(isWord) && !cells.some(looksNumeric) ? [] : [row.cells]));
  const isGuess = hints.header === undefined && !isKnown(cells);
  const hasHeader = isGuess ? readsAsHeader(cells, below, kindsBelow(first), hints) : hints.header !== false;
  const title = first > 0 ? decodeText(head.bytes.subarray(rows[0].offset, rows[1].offset)).trim() : undefined;
  const assumed =
    title === undefined ? [] : [`What stands above line ${line} was skipped as a title: ${quote(title)}.`];

  if (!hasHeader) {
    refuseDoubtfulTitles(head.name, split, first, hints);
    const comment = hints.header === false ? undefined : commentedHeader(head, split, rows[first], hints, isKnown);
    if (comment) assumed.push("The comment above the first row was taken for the header. --header no ignores it.");
    else if (isGuess) assumed.push(`Line ${line} was taken for data. --header yes makes it the header.`);
    return { names: comment, body: first > 0 || comment ? rows[first] : top, repeats: [], assumed };
  }
  if (isGuess) assumed.push(`Line ${line} was taken for the header. --header no makes it data.`);
  let last = first;
  while (last - first < MOST_ROWS_OF_UNITS && last + 2 < rows.length) {
    const next = rows[last + 1];
    if (next.cells.filter(looksNumeric).some((cell) => cell !== "1")) break;
    if (isRepeat(next) || !isRowOfUnits(next.cells, kindsBelow(last + 1))) break;
    assumed.push(`Line ${next.line} holds no readings, and was skipped as the units. If it is data, mend its words.`);
    last++;
  }
  return { names: namesOf(cells, split, first), body: after(rows[last]), repeats: repeatsTo(last + 1), assumed };
}

function commentedHeader(
  head: Head,
  split: Split,
  row: Row,
  hints: TableHints,
  isKnown: IsKnown,
): readonly string[] | undefined {
  const above = head.bytes.subarray(head.start, row.offset);
  const comments = decodeText(above)
    .split("\n")
    .filter((line) => /^\s*[#%].*[\p{L}\d]/u.test(line));
  const comment = comments.at(-1);
  if (comment === undefined) return undefined;
  const text = Buffer.from(comment.replace(/^\s*[#%]+ */, ""));
  const splits = [...new Set([split.delimiter, ",", " "])].map((delimiter) => {
    const records = new Records(head.name, text, { delimiter, quotes: true });
    const cells = records.next() ? records.cells().map((cell) => cell.trim()) : [];
    // To a job that goes by names, words between spaces are a remark unless they are those names.
    return delimiter === " " && hints.isHeader && !isKnown(cells) ? [] : cells;
  });
  const [names] = namesInComment(splits, usedWidth(row.cells), isKnown);
  const hasNumbersBelow = row.cells.some(looksNumeric);
  return names && (hasNumbersBelow || isKnown(names)) ? names : undefined;
}

/** Without a header below it, a line of several cells may be a header or a row that has lost or gained a field. */
function refuseDoubtfulTitles(name: string, { rows, width, delimiter }: Split, first: number, hints: TableHints): void {
  const above = rows.slice(0, first);
  const ragged = above.find(({ cells }) => usedWidth(cells) > 1 && (delimiter !== " " || !cells.every(isWord)));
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

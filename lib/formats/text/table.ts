/** Works out how a delimited table was saved, from its head. */
import { InputError } from "../../errors.ts";
import { type Column, isNumeric, type Table, type TableHints } from "../table/table.ts";
import { type DecimalMark, looksNumeric, quote } from "./cells.ts";
import { countMarks, judge, type Marks, markOf, SAMPLE_ROWS, sampleColumns } from "./columns.ts";
import { chooseSplit, type Row, type Split, usedWidth } from "./delimiter.ts";
import { decodeText } from "./encoding.ts";
import { encodingNotes, estimateRows, type Head, layoutOf } from "./head.ts";
import { firstTableRow, isRowOfUnits, isWord, namesInComment, readsAsHeader } from "./header.ts";
import type { TextLayout } from "./parts.ts";
import { type Dialect, Records, type Repeat, raggedRow, repeatOf } from "./records.ts";
import type { Findings } from "./survey.ts";

export type TextTable = Table & { readonly layout: TextLayout };

type Place = Pick<Row, "offset" | "line">;
type IsKnown = (cells: readonly string[]) => boolean;

/** What stands above the first row of data. */
interface Heading {
  readonly names?: readonly string[];
  readonly body: Place;
  readonly repeats: readonly Repeat[];
  readonly assumed: readonly string[];
}

const EXCEL_SEPARATOR = /^"?sep=(.)"?[^\S\n]*\n/i;
const MOST_ROWS_OF_UNITS = 2;
/** A line of fewer numbers may well come again as data. */
const FEWEST_NUMBERS_TO_REPEAT = 8;

export function sniffTable(head: Head, hints: TableHints = {}): TextTable {
  const declared = EXCEL_SEPARATOR.exec(head.bytes.toString("latin1", head.start, head.start + 16));
  const top = { offset: head.start + (declared?.[0].length ?? 0), line: declared ? 2 : 1 };
  const isKnown: IsKnown = (cells) =>
    hints.header !== false && hints.isHeader?.(cells.map((cell) => cell.trim().toLowerCase())) === true;
  const base = { quotes: true, comments: hints.comments ?? "#" };
  const splitWith = (signedWidth?: number): Split =>
    chooseSplit(
      (delimiter) => recordsAt(head, { ...base, delimiter, signedWidth }, top),
      hints.delimiter ?? declared?.[1],
      isKnown,
    );
  const plain = splitWith();
  // Ids such as `#ai` make rows look like comments. They are rows unless the first column is one of numbers.
  const isSigned = !plain.rows.slice(-10).some(({ cells }) => looksNumeric(cells[0]));
  const split = isSigned && plain.rows.length < 2 ? [plain, splitWith(Infinity)].reduce(fuller) : plain;
  const signedWidth = isSigned && split.width > 1 ? split.width : undefined;
  const open = (place: Place, more?: Partial<Dialect>): Records =>
    recordsAt(head, { ...base, delimiter: split.delimiter, signedWidth, ...more }, place);

  const first = firstTableRow(split, isKnown);
  const heading = readHeading(head, split, first, top, hints, isKnown, open);
  const { names, body, repeats } = heading;
  const dialect = { ...base, delimiter: split.delimiter, signedWidth, repeats };
  const width = tableWidth(split, first, names);
  const sample = sampleColumns(() => open(body, dialect), width);
  const columns = sample.columns.map((column, field) => ({ name: names?.[field] ?? `c${field}`, ...column }));

  const undecided = new Set(sample.undecided);
  const texts = [...columns.keys()].filter((field) => !isNumeric(columns[field]) && !undecided.has(field));
  const marks: Marks = { points: 0, commas: 0 };
  const ignored = new Set(texts);
  const records = open(body, dialect);
  let rows = 0;
  for (; rows < SAMPLE_ROWS && records.next(); rows++) if (!hints.decimal) countMarks(marks, records, ignored);
  const isFinal = head.isWhole && rows < SAMPLE_ROWS;
  const decimal = hints.decimal ?? markOf(head.name, marks, isFinal);
  const isOpen = !isFinal && (sample.undecided.length > 0 || !decimal);
  const layout: TextLayout = {
    ...layoutOf(head, { ...dialect, decimal }, body.offset, body.line),
    questions: isOpen ? { fields: sample.undecided, markBesides: decimal ? undefined : texts } : undefined,
  };
  const rival =
    split.rival &&
    `The delimiter was taken to be ${quote(split.delimiter)}, not ${quote(split.rival)}. --delimiter changes that.`;
  return {
    name: head.name,
    format: "text",
    isNamed: names !== undefined,
    columns,
    layout,
    ...estimateRows(head, layout),
    assumed: [
      ...encodingNotes(head.encoding, hints.encoding),
      ...(rival ? [rival] : []),
      ...heading.assumed,
      ...(hints.decimal ? [] : markNotes(decimal)),
      ...unitNotes(columns),
    ],
  };
}

/** The table as all its rows show it. */
export function settleText(table: TextTable, { tallies, marks }: Findings): TextTable {
  const { dialect, questions } = table.layout;
  const found = questions?.markBesides && markOf(table.name, marks, true);
  const columns = table.columns.map((column, field) => {
    const tally = tallies.get(field);
    return tally ? { name: column.name, ...judge(tally) } : column;
  });
  const assumed = table.assumed.filter((sentence) => !unitNotes(table.columns).includes(sentence));
  return {
    ...table,
    columns,
    layout: { ...table.layout, dialect: { ...dialect, decimal: dialect.decimal ?? found }, questions: undefined },
    assumed: [...assumed, ...markNotes(found), ...unitNotes(columns)],
  };
}

/** The second only if it makes a table of more rows. */
function fuller(plain: Split, signed: Split): Split {
  const fitting = signed.rows.filter(({ cells }) => cells.length === signed.width);
  return signed.width > 1 && fitting.length > 1 ? { ...signed, rows: fitting } : plain;
}

function recordsAt(head: Head, dialect: Dialect, { offset, line }: Place): Records {
  return new Records(head.name, head.bytes, dialect, offset, line);
}

function readHeading(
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

function tableWidth({ rows, width }: Split, first: number, names: readonly string[] | undefined): number {
  const used = Math.max(0, ...rows.slice(first).map((row) => Math.min(width, usedWidth(row.cells))));
  return names ? Math.min(names.length, Math.max(used, Math.min(width, usedWidth(names)))) : Math.max(used, width - 1);
}

function markNotes(mark: DecimalMark | undefined): string[] {
  return mark === "," ? ["The decimal mark was taken to be the comma. --decimal changes that."] : [];
}

function unitNotes(columns: readonly Column[]): string[] {
  const shown = columns.flatMap(({ name, unit }) => (unit ? `${quote(name)} in ${unit}` : []));
  const list = shown.length > 8 ? `${shown.slice(0, 8).join(", ")} and others` : shown.join(", ");
  return shown.length > 0 ? [`Numbers were read as they are written, without their unit: ${list}.`] : [];
}

/** Works out how a delimited table was saved, from its head. */

import { type Column, isNumeric, type Table, type TableHints } from "../table/table.ts";
import { delimiterBesideVector, fieldsOf, withVectors } from "../table/vector-cells.ts";
import { type DecimalMark, looksNumeric, quote } from "./cells.ts";
import { countMarks, judge, type Marks, markOf, SAMPLE_ROWS, sampleColumns } from "./columns.ts";
import { chooseSplit, type Split, usedWidth } from "./delimiter.ts";
import { cellEncoding, encodingNotes, estimateRows, type Head, layoutOf } from "./head.ts";
import { type IsKnown, type Place, readHeading } from "./heading.ts";
import type { TextLayout } from "./parts.ts";
import { type Dialect, Records } from "./records.ts";
import { findTotals, firstTableRow, isWord } from "./row-kinds.ts";
import type { Findings } from "./survey.ts";

export type TextTable = Table & { readonly layout: TextLayout };

const EXCEL_SEPARATOR = /^"?sep=(.)"?[^\S\n]*\n/i;

export function sniffTable(head: Head, hints: TableHints = {}): TextTable {
  const declared = EXCEL_SEPARATOR.exec(head.bytes.toString("latin1", head.start, head.start + 16));
  const top = { offset: head.start + (declared?.[0].length ?? 0), line: declared ? 2 : 1 };
  const isKnown: IsKnown = (cells) =>
    hints.header !== false && hints.isHeader?.(cells.map((cell) => cell.trim().toLowerCase())) === true;
  const base = { quotes: true, comments: hints.comments ?? "#", encoding: cellEncoding(head) };
  const splitWith = (signedWidth?: number): Split =>
    chooseSplit(
      (delimiter) => recordsAt(head, { ...base, delimiter, signedWidth }, top),
      hints.delimiter ?? declared?.[1] ?? (hints.expandsVectors ? delimiterBesideVector(head) : undefined),
      isKnown,
    );
  const plain = splitWith();
  // Ids such as `#ai` make rows look like comments. They are rows unless the first column is one of numbers.
  const firstCells = plain.rows.slice(-10).map(({ cells }) => cells[0]);
  const isSigned = !firstCells.some(looksNumeric) || 2 * firstCells.slice(1).filter(isWord).length >= firstCells.length;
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
  const totals = findTotals(head, open(body, { ...dialect, decimal }), columns);
  const layout: TextLayout = {
    ...layoutOf(
      head,
      { ...dialect, decimal, repeats: totals ? [...repeats, totals] : repeats },
      body.offset,
      body.line,
    ),
    questions: isOpen ? { fields: sample.undecided, markBesides: decimal ? undefined : texts } : undefined,
  };
  const rival =
    split.rival &&
    `The delimiter was taken to be ${quote(split.delimiter)}, not ${quote(split.rival)}. --delimiter changes that.`;
  return {
    name: head.name,
    format: "text",
    isNamed: names !== undefined,
    columns: hints.expandsVectors ? withVectors(columns, open(body, dialect)) : columns,
    layout,
    ...estimateRows(head, layout),
    assumed: [
      ...encodingNotes(head.encoding, hints.encoding),
      ...(rival ? [rival] : []),
      ...heading.assumed,
      ...(totals ? ["The last row holds the totals, and was skipped. If it is data, rename it."] : []),
      ...(hints.decimal ? [] : markNotes(decimal)),
      ...unitNotes(columns),
    ],
  };
}

/** The table as all its rows show it. */
export function settleText(table: TextTable, { tallies, marks }: Findings): TextTable {
  const { dialect, questions } = table.layout;
  const found = questions?.markBesides && markOf(table.name, marks, true);
  const fields = fieldsOf(table.columns);
  const columns = table.columns.map((column, at) => {
    const tally = column.entry ? undefined : tallies.get(fields[at]);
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

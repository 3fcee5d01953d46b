/** Finds a table's delimiter by trying each on the first rows. */
import { isMissing, quantityOf } from "./cells.ts";
import type { Records } from "./records.ts";

export interface Row {
  readonly cells: readonly string[];
  readonly line: number;
  /** Where it starts in the text. */
  readonly offset: number;
}

export interface Split {
  readonly delimiter: string;
  readonly rows: readonly Row[];
  /** The number of fields of a header that is known by its names, or else of most rows. */
  readonly width: number;
  /** Another delimiter that cuts the rows as evenly, though less well. */
  readonly rival?: string;
}

/** In order of preference, where two read equally well. */
const DELIMITERS = ["\t", ";", "|", ",", " "];
const SAMPLE = { rows: 50, bytes: 2 ** 16, fewestRows: 4, cellsOfRow: 200 };

/**
 * The best split is the one whose rows agree in width and whose cells are numbers: `1,5;2,5` has three fields at
 * commas, but `5;2` is no number.
 */
export function chooseSplit(
  open: (delimiter: string) => Records,
  given: string | undefined,
  isHeader: (cells: readonly string[]) => boolean,
): Split {
  const splits = (given === undefined ? DELIMITERS : [given]).map((delimiter) => {
    const rows = sampleRows(open(delimiter));
    const header = rows.find((row) => isHeader(row.cells));
    const width = header ? usedWidth(header.cells) : commonestWidth(rows);
    const fitting = rows.filter(({ cells }) => cells.length >= width && usedWidth(cells) <= width);
    const agreement = fitting.length / rows.length;
    const isTable = header !== undefined || (width > 1 && agreement >= 0.5);
    const score = isTable ? agreement + numericShare(fitting) + (header ? 2 : 0) - (delimiter === " " ? 0.01 : 0) : 0;
    return { delimiter, rows, width, score, isEven: width > 1 && agreement === 1 };
  });
  const best = splits.reduce((best, split) => (split.score > best.score ? split : best));
  return {
    ...best,
    rival: splits.find((split) => split !== best && split.isEven && split.delimiter !== " ")?.delimiter,
  };
}

/** Without the empty fields at the end. */
export function usedWidth(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell !== "") + 1;
}

function sampleRows(records: Records): Row[] {
  const rows: Row[] = [];
  while (rows.length < SAMPLE.rows && records.next()) {
    rows.push({ cells: records.cells(), line: records.line, offset: records.offset });
    if (rows.length >= SAMPLE.fewestRows && records.position > rows[0].offset + SAMPLE.bytes) break;
  }
  return rows;
}

function commonestWidth(rows: readonly Row[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

function numericShare(rows: readonly Row[]): number {
  const cells = rows.flatMap((row) => row.cells.slice(0, SAMPLE.cellsOfRow)).filter((cell) => !isMissing(cell));
  return cells.filter(quantityOf).length / Math.max(1, cells.length);
}

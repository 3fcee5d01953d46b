/** Tells a table that is a matrix of weights from a list of edges. */
import type { TableHints } from "../../formats/table/table.ts";
import { isMissing, looksNumeric, parseCell } from "../../formats/text/cells.ts";
import { chooseSplit, usedWidth } from "../../formats/text/delimiter.ts";
import { cellEncoding, type Head } from "../../formats/text/head.ts";
import { Records } from "../../formats/text/records.ts";
import { idOf } from "./ids.ts";

export interface SquareShape {
  readonly vertices: number;
  readonly hasHeader: boolean;
  /** Whether the first column names the rows. */
  readonly hasLabels: boolean;
}

/** With fewer columns, a table without names may well be an edge list. */
export const FEWEST_BARE_ROWS = 4;

const isZero = (cell = ""): boolean => parseCell(cell.replace(",", "."), ".", false) === 0;
const isEntry = (cell: string): boolean => isMissing(cell) || looksNumeric(cell);

const plain = (name: string): string => String(idOf(name.trim())).normalize().toLowerCase();

/** In its header R puts an X before a name that starts with a digit, and a dot for each space. */
export function isSameName(across: string, down: string): boolean {
  return plain(across) === plain(down) || across === down.replace(/[^\p{L}\d_]/gu, ".").replace(/^(?=\d)/, "X");
}

/** Judges by the first rows. With `isExpected`, any square of numbers is a matrix. */
export function findSquare(head: Head, hints: TableHints, isExpected: boolean): SquareShape | undefined {
  const dialect = { quotes: true, comments: hints.comments, encoding: cellEncoding(head) };
  const open = (delimiter: string): Records =>
    new Records(head.name, head.bytes, { ...dialect, delimiter }, head.start);
  const split = chooseSplit(open, hints.delimiter, () => false);
  // A title, or Excel's `sep=`, fills one cell.
  const titles = Math.max(
    0,
    split.rows.findIndex(({ cells }) => usedWidth(cells) > 1 && !/^sep=/i.test(cells[0])),
  );
  const rows = split.rows.slice(titles).map(({ cells }) => cells);
  if (rows.length < 2) return undefined;
  const [first, ...below] = rows;
  let lines = -titles;
  for (const records = open(split.delimiter); lines <= first.length + 1 && records.skip(); ) lines++;
  const hasLines = (count: number): boolean => (head.isWhole ? lines === count : lines <= count);
  const width = usedWidth(first);
  const isBare = (body: readonly (readonly string[])[]): boolean =>
    body.every((row) => row.length >= width && usedWidth(row) <= width && row.every(isEntry)) &&
    (isExpected || (width >= FEWEST_BARE_ROWS && body.every((row, i) => isZero(row[i]))));
  if (hints.header !== true && hasLines(width) && isBare(rows)) {
    return { vertices: width, hasHeader: false, hasLabels: false };
  }
  if (hints.header === false) return undefined;
  // R writes no cell above the names of the rows.
  const hasCorner = below[0].length <= first.length;
  const names = first.slice(hasCorner ? 1 : 0, width);
  const labels = below.map(([label]) => label);
  const isLabel = (label: string): boolean => names.some((name) => isSameName(name, label));
  const mayBeEdge = hasCorner && looksNumeric(first[0]) && names.length < FEWEST_BARE_ROWS;
  const isNamed =
    names.length > 1 &&
    !mayBeEdge &&
    new Set(labels).size === labels.length &&
    labels.every(isLabel) &&
    below.every((row) => row.slice(1).some(isEntry));
  if (isNamed && hasLines(names.length + 1)) return { vertices: names.length, hasHeader: true, hasLabels: true };
  return hasLines(width + 1) && isBare(below) ? { vertices: width, hasHeader: true, hasLabels: false } : undefined;
}

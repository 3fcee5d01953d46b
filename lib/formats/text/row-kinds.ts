/** Tells the rows that are no data: titles, a header, units and totals. */
import { type Column, isNumeric, type TableHints } from "../table/table.ts";
import { isUnit, looksNumeric, parseCell, quantityOf } from "./cells.ts";
import { kindOfCell, SAMPLE_ROWS } from "./columns.ts";
import { type Row, type Split, usedWidth } from "./delimiter.ts";
import type { Head } from "./head.ts";
import { Records, type Repeat, repeatOf } from "./records.ts";

type Cells = readonly string[];
type Kinds = readonly Omit<Column, "name">[];

const FEWEST_WAVELENGTHS = 8;
const FEWEST_YEARS = 4;
/** Fewer rows give no range that a number could be said to lie far from. */
const FEWEST_FOR_RANGE = 8;
const LIKE_A_UNIT = /^[[(].*[\])]$|[/%°µ^²³]|^(deg|met(er|re)s?$|units?$|percent|psu$|utc$)/i;
const PROSE = /^(a?n|the|of|by|in|on|for|from|with|and|is|are)$|:$|\S\s+\S+\s+\S/;
const TOTAL = /^((grand )?totals?|summe?|gesamt):?$/i;
/** Totals are rounded, or are the sums of cells that were. */
const TOTAL_TOLERANCE = 0.01;

export const isWord = (cell: string): boolean => kindOfCell(cell) === "word";
const numberOf = (cell = ""): number => parseCell(cell.replace(",", "."), ".", false);

/** Titles are passed from the top down, so that a data row with a stray word is never taken for the header. */
export function firstTableRow({ rows, width }: Split, isKnown: (cells: Cells) => boolean): number {
  const known = rows.findIndex((row) => isKnown(row.cells));
  if (known >= 0) return known;
  const isWords = (row: Row | undefined): boolean => row?.cells.some(isWord) === true && !row.cells.some(looksNumeric);
  const first = rows.findIndex(({ cells }, row) => {
    const used = usedWidth(cells);
    if (!cells.some(isWord) || row + 1 === rows.length) return true;
    // Words above words, above numbers: the first are a title, unless they fill the table's width.
    const isAboveHeader = isWords(rows[row + 1]) && rows.slice(row + 2, row + 4).some((next) => !isWords(next));
    if (used === 1) return width === 1 && (!isAboveHeader || rows[row + 1].cells.some(isLikeUnit));
    if (used < width && isAboveHeader) return false;
    return used <= width && cells.length >= width - 1;
  });
  return Math.max(0, first);
}

/** `below` are the sampled rows under `cells`, and `kinds` their columns. */
export function readsAsHeader(cells: Cells, below: readonly Cells[], kinds: Kinds, hints: TableHints): boolean {
  const shift = cells.length === kinds.length - 1 ? 1 : 0;
  const isName = (cell: string, field: number): boolean => {
    const column = kinds[field + shift];
    if (!column || !isNumeric(column)) return false;
    const unit = quantityOf(cell)?.unit;
    // Quantiles are named `5%`, and bands `400nm`.
    if (unit) return unit !== column.unit && (isWord(cell) || isUnit(unit));
    return isWord(cell) || (/^[a-z]+$/i.test(cell) && kindOfCell(cell) === "gap" && !cells.some(looksNumeric));
  };
  if (cells.some(isName) || hints.readsAsHeader?.(cells, below)) return true;
  return hints.numbersMayBeNames === true && below.length > 0 && numbersAreNames(cells, below, kinds);
}

function numbersAreNames(cells: Cells, below: readonly Cells[], kinds: Kinds): boolean {
  const hasCorner = !looksNumeric(cells[0]);
  const fields = [...cells.keys()].slice(hasCorner ? 1 : 0, usedWidth(cells));
  const numbersIn = (row: Cells): number[] => fields.map((field) => numberOf(row[field]));
  const names = numbersIn(cells);
  if (fields.length === 0 || names.some(Number.isNaN)) return false;
  // pandas numbers the columns of an array from 0.
  const counts = fields.every((field, i) => cells[field] === String(i));
  if (counts && (hasCorner ? cells[0] === "" : kinds.some(({ kind }) => kind !== "integer"))) return true;

  const rows = below.map(numbersIn);
  const standsOut = (isLike: (row: readonly number[]) => boolean): boolean => isLike(names) && !rows.some(isLike);
  if (names.length >= FEWEST_WAVELENGTHS && standsOut(isMonotonic)) return true;
  if (names.length >= FEWEST_YEARS && standsOut(isConsecutive)) return true;

  // Stations go by whole numbers, above readings that have decimals.
  const areCodes = fields.every((field) => /^\d+$/.test(cells[field]) && kinds[field]?.kind === "real");
  if (!areCodes || new Set(names).size < names.length) return false;
  const isFar = (name: number, i: number): boolean => {
    const values = rows.map((row) => row[i]).filter(Number.isFinite);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return values.length >= FEWEST_FOR_RANGE && Math.max(name - most, least - name) > 3 * (most - least);
  };
  const stemOf = (cell: string): string => cell.replace(/\d+/g, "");
  const isLabel = cells[0] !== "" && below.some((row) => stemOf(row[0]) === stemOf(cells[0]));
  if (hasCorner && isLabel) return false;
  if (names.every(isFar)) return hasCorner || names.length > 1;
  return hasCorner && names.length > 1 && standsOut((row) => row.every(Number.isInteger));
}

function isMonotonic(values: readonly number[]): boolean {
  const direction = Math.sign(values[1] - values[0]);
  return values.every((value, i) => i === 0 || direction * (value - values[i - 1]) > 0);
}

function isConsecutive(values: readonly number[]): boolean {
  return values.every((value, i) => Number.isInteger(value) && value === values[0] + i);
}

const isLikeUnit = (cell: string): boolean => isUnit(cell.trim()) || LIKE_A_UNIT.test(cell.trim());

/** Whether a row below the header holds units, or a logger's other notes on each column. `kinds` are those below it. */
export function isRowOfUnits(cells: Cells, kinds: Kinds): boolean {
  const overNumbers = [...cells.keys()].filter((field) => kinds[field] && isNumeric(kinds[field]));
  // CF writes the unit of a ratio as 1.
  const readings = cells.filter((cell) => /^(number|odd)$/.test(kindOfCell(cell)) && cell !== "1");
  const words = overNumbers.filter((field) => isWord(cells[field]));
  // A dash stands for no unit.
  if (
    overNumbers.length > 0 &&
    cells.every((cell, field) => cell === (kinds[field] && isNumeric(kinds[field]) ? "-" : ""))
  )
    return true;
  if (readings.length > 0 || words.length === 0) return false;
  if (words.some((field) => isLikeUnit(cells[field]))) return true;
  if (cells.includes("1")) return false;
  // A row of words above whole numbers may be an edge between named vertices.
  const overDecimals = words.filter((field) => kinds[field].kind === "real");
  return overDecimals.length > 1 || (overDecimals.length > 0 && (cells[0] === "" || isLikeUnit(cells[0])));
}

/**
 * The names in a comment right above a table, where NumPy writes its header. `splits` are its text cut at the table's
 * delimiter, and then at commas and at spaces, which are often typed instead.
 */
export function namesInComment(splits: readonly Cells[], width: number, isKnown: (cells: Cells) => boolean): Cells[] {
  const areNames = (cells: Cells): boolean =>
    cells.some(isWord) && !cells.some((cell) => looksNumeric(cell) || PROSE.test(cell));
  // QIIME starts a header with `#SampleID`, and its samples may go by numbers.
  const areSamples = ([corner = "", ...rest]: Cells): boolean =>
    /ID$/.test(corner) && rest.length > 1 && rest.every(looksNumeric);
  return splits.filter((cells) => cells.length === width && (isKnown(cells) || areNames(cells) || areSamples(cells)));
}

/** The last line, if it is named as the totals and holds sums. `body` stands before the table's first row. */
export function findTotals(head: Head, body: Records, kinds: Kinds): Repeat | undefined {
  const last = new Records(head.name, head.tail, { ...body.dialect, encoding: undefined });
  while (last.next());
  const cells = last.cells();
  const [name = "", ...others] = cells.filter((cell) => cell !== "" && !quantityOf(cell));
  if (!TOTAL.test(name.trim()) || others.length > 0) return undefined;
  const { decimal } = body.dialect;
  const valueIn = (cell = ""): number =>
    parseCell(quantityOf(cell)?.number ?? "", decimal ?? ".", decimal !== undefined);
  const totals = kinds.map((kind, field) => (isNumeric(kind) ? valueIn(cells[field]) : Number.NaN));
  const sums = new Float64Array(totals.length);
  const sizes = new Float64Array(totals.length);
  let rows = 0;
  for (; (head.isWhole || rows < SAMPLE_ROWS) && body.next(); rows++) {
    for (const [field, cell] of body.cells().slice(0, totals.length).entries()) {
      const value = valueIn(cell) || 0;
      sums[field] += value;
      sizes[field] += Math.abs(value);
    }
  }
  // The sums of a whole file include the totals.
  // Of a long file only the first rows are known. Its totals are at least far beyond any one of them.
  const isSum = (total: number, field: number): boolean =>
    head.isWhole
      ? rows > 2 && total !== 0 && Math.abs(sums[field] - 2 * total) <= (TOTAL_TOLERANCE * sizes[field]) / 2
      : Math.abs(total) > (10 * sizes[field]) / rows;
  if (!totals.some(isSum)) return undefined;
  const end = head.tail.indexOf("\n", last.offset);
  return repeatOf(head.tail.subarray(last.offset, end < 0 ? undefined : end));
}

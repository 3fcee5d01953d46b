/** What a column holds, and which decimal mark a table has, judged by the cells. */
import { InputError } from "../../errors.ts";
import type { Column } from "../table/table.ts";
import { type DecimalMark, isMissing, isUnit, parseBoolean, parseCell, quantityOf, quote } from "./cells.ts";
import { COMMA, POINT, parseNumber } from "./numbers.ts";
import type { Records } from "./records.ts";

/** The cells of one column that are not missing. Each list holds its first few distinct values. */
export interface Tally {
  numberCount: number;
  wordCount: number;
  /** Readings that are no plain number, such as `<0.1` or `4.5*`. */
  oddCount: number;
  /** Such as `-` or `n.d.`, which may stand among numbers and among words. */
  gapCount: number;
  hasFraction: boolean;
  numbers: number[];
  words: string[];
  /** "" for a cell without one. */
  units: string[];
}

/** How many numbers prove each decimal mark, and the first that could be read under both. */
export interface Marks {
  points: number;
  commas: number;
  doubt?: { readonly cell: string; readonly line: number };
}

export type CellKind = "missing" | "number" | "odd" | "gap" | "word";

export const SAMPLE_ROWS = 1000;
export const ENOUGH_MARKS = 1000;
const MOST_DISTINCT = 16;
const CENSORED = /^[<>≤≥]=?\s*([+-]?[\d.,]+(e[+-]?\d+)?\s?%?|[a-z]{2,4})$/i;
const GAP = /^([-–—?.*]+|n\.?d\.?|n\.a\.?|bdl|lo[dq]|trace|#(DIV\/0!|VALUE!|NUM!|REF!|NAME\?|NULL!))$/i;

export function kindOfCell(cell: string): CellKind {
  if (isMissing(cell)) return "missing";
  const quantity = quantityOf(cell);
  if (quantity && (quantity.unit === "" || isUnit(quantity.unit))) return "number";
  if (CENSORED.test(cell.trim()) || (quantity && /[.,]/.test(quantity.number))) return "odd";
  return GAP.test(cell.trim()) ? "gap" : "word";
}

export function newTally(): Tally {
  const counts = { numberCount: 0, wordCount: 0, oddCount: 0, gapCount: 0 };
  return { ...counts, hasFraction: false, numbers: [], words: [], units: [] };
}

export function tallyNumber(tally: Tally, value: number): void {
  tally.numberCount++;
  tally.hasFraction ||= !Number.isInteger(value);
  remember(tally.numbers, value);
}

export function tallyWord(tally: Tally, word: string): void {
  tally.wordCount++;
  remember(tally.words, word.slice(0, 100));
}

/** A cell counts as a number under either decimal mark. So one in the wrong mark is refused, and not taken for a word. */
export function tallyField(tally: Tally, records: Records, field: number): void {
  if (field >= records.count || records.starts[field] === records.ends[field]) return;
  const plain = plainNumber(records, field);
  if (!Number.isNaN(plain)) {
    tallyNumber(tally, plain);
    remember(tally.units, "");
    return;
  }
  const cell = records.text(field);
  // A column of labels repeats a few words, which need not be judged again.
  const isRepeat = tally.words.includes(cell);
  const kind = isRepeat ? "word" : kindOfCell(cell);
  if (kind === "word") tallyWord(tally, cell);
  if (kind === "odd") tally.oddCount++;
  if (kind === "gap") tally.gapCount++;
  if (isRepeat || kind === "missing" || kind === "gap") return;
  const { number = "", unit = "" } = quantityOf(cell) ?? {};
  if (kind === "number") tallyNumber(tally, parseCell(number, ".", true) || parseCell(number, ",", true) || 0);
  const isSetApart = kind !== "word" || /\s/.test(cell.trim());
  remember(tally.units, isSetApart ? unit : "");
}

export function addTally(sum: Tally, tally: Tally): void {
  for (const count of ["numberCount", "wordCount", "oddCount", "gapCount"] as const) sum[count] += tally[count];
  sum.hasFraction ||= tally.hasFraction;
  for (const value of tally.numbers) remember(sum.numbers, value);
  for (const word of tally.words) remember(sum.words, word);
  for (const unit of tally.units) remember(sum.units, unit);
}

function remember<T>(distinct: T[], value: T): void {
  if (distinct.length < MOST_DISTINCT && !distinct.includes(value)) distinct.push(value);
}

/** A column is numeric if most of its distinct cells are, so one word is a stray however often it stands. */
export function judge(tally: Tally): Omit<Column, "name"> {
  const { numberCount, wordCount, numbers, words, units } = tally;
  const lead = numbers.length - words.length || numberCount - wordCount;
  const sharesUnit = units.length === 1 && units[0] !== "";
  if (sharesUnit || (lead >= 0 && numberCount + tally.oddCount > 0)) {
    const unit = sharesUnit ? units[0] : units.find(isUnit);
    const isWhole = numberCount > 0 && !tally.hasFraction;
    return { kind: isWhole ? "integer" : "real", ...(unit !== undefined && { unit }) };
  }
  if (wordCount + tally.gapCount === 0) return { kind: "empty" };
  const isBoolean = wordCount > 0 && words.every((word) => parseBoolean(word) >= 0);
  return { kind: isBoolean ? "bool" : "text" };
}

export interface Sample {
  readonly columns: readonly Omit<Column, "name">[];
  /** Columns that are blank so far, or repeat one word. Numbers may follow. */
  readonly undecided: readonly number[];
}

/** Of the first rows. Only columns that hold more than plain numbers get a tally, since there may be millions. */
export function sampleColumns(open: () => Records, width: number): Sample {
  const [BLANK, WHOLE, REAL, MIXED] = [0, 1, 2, 3];
  const levels = new Uint8Array(width);
  const records = open();
  for (let row = 0; row < SAMPLE_ROWS && records.next(); row++) {
    for (let field = 0; field < Math.min(width, records.count); field++) {
      if (records.starts[field] === records.ends[field]) continue;
      const value = plainNumber(records, field);
      levels[field] = Math.max(levels[field], Number.isInteger(value) ? WHOLE : Number.isNaN(value) ? MIXED : REAL);
    }
  }
  const tallies = new Map<number, Tally>();
  for (const [field, level] of levels.entries()) if (level === MIXED) tallies.set(field, newTally());
  const again = open();
  for (let row = 0; tallies.size > 0 && row < SAMPLE_ROWS && again.next(); row++) {
    for (const [field, tally] of tallies) tallyField(tally, again, field);
  }
  const plain = [{ kind: "empty" }, { kind: "integer" }, { kind: "real" }] as const;
  const undecided: number[] = [];
  const columns = Array.from(levels, (level, field) => {
    const tally = tallies.get(field);
    if (level === BLANK || (tally && tally.numberCount === 0 && tally.words.length <= 1)) undecided.push(field);
    return tally ? judge(tally) : plain[level];
  });
  return { columns, undecided };
}

function plainNumber({ bytes, starts, ends }: Records, field: number): number {
  const value = parseNumber(bytes, starts[field], ends[field], POINT);
  return Number.isNaN(value) ? parseNumber(bytes, starts[field], ends[field], COMMA) : value;
}

/** Adds the record's numbers, but for those in `ignored` columns. `1,234` proves no mark. */
export function countMarks(marks: Marks, records: Records, ignored: ReadonlySet<number>): void {
  for (let field = 0; field < records.count && marks.points + marks.commas < ENOUGH_MARKS; field++) {
    if (!hasMark(records, field) || ignored.has(field)) continue;
    const { number = "", unit = "" } = quantityOf(records.text(field)) ?? {};
    const fitsPoint = !Number.isNaN(parseCell(number, ".", true));
    const fitsComma = !Number.isNaN(parseCell(number, ",", true));
    if (!/[.,]/.test(number)) continue;
    if (!fitsPoint) marks.commas++;
    else if (!fitsComma || unit === "$" || unit === "£") marks.points++;
    // Where semicolons part the fields, a point is as likely to set thousands apart.
    else if (number.includes(",") || records.dialect.delimiter === ";") {
      marks.doubt ??= { cell: number, line: records.line };
    }
  }
}

function hasMark({ bytes, starts, ends }: Records, field: number): boolean {
  for (let at = starts[field]; at < ends[field]; at++) if (bytes[at] === POINT || bytes[at] === COMMA) return true;
  return false;
}

/** The mark that the numbers prove, if any. A doubt is refused once `isFinal` says that no more rows can decide it. */
export function markOf(file: string, { points, commas, doubt }: Marks, isFinal: boolean): DecimalMark | undefined {
  if (points + commas > 0) return commas > points ? "," : ".";
  if (!doubt || !isFinal) return undefined;
  const readings = `${parseCell(doubt.cell, ".", true)} or ${parseCell(doubt.cell, ",", true)}`;
  throw new InputError(
    file,
    `line ${doubt.line}: ${quote(doubt.cell)} may be ${readings}. Name the mark with --decimal.`,
  );
}

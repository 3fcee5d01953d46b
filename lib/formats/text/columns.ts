/** What a table's first rows say of its columns and its decimal mark. */
import type { InputError } from "../../errors.ts";
import { type DecimalMark, isMissing, looksNumeric, parseCell, quote } from "./cells.ts";
import { COMMA, POINT } from "./numbers.ts";
import type { Records } from "./records.ts";

/** Numeric, if most cells that are not missing are numbers: `integer` if none of them has a fraction. */
export type ColumnKind = "integer" | "real" | "text" | "empty";

const SAMPLE_ROWS = 1000;
const SAMPLE_MARKS = 5000;

/**
 * A cell counts as a number under either decimal mark. So a column in the wrong one is refused when it is read,
 * instead of passing for text.
 */
export function sampleKinds(records: Records, width: number): ColumnKind[] {
  const [numbers, fractions, texts] = [0, 0, 0].map(() => new Uint32Array(width));
  for (let row = 0; row < SAMPLE_ROWS && records.next(); row++) {
    for (let field = 0; field < Math.min(width, records.count); field++) {
      const value = records.tryNumber(field);
      if (Number.isNaN(value)) {
        const text = records.text(field);
        if (isMissing(text)) continue;
        if (!looksNumeric(text)) {
          texts[field]++;
          continue;
        }
      }
      numbers[field]++;
      if (!Number.isInteger(value)) fractions[field]++;
    }
  }
  return Array.from(numbers, (count, field) => {
    if (count > texts[field]) return fractions[field] > 0 ? "real" : "integer";
    return texts[field] > 0 ? "text" : "empty";
  });
}

export function isNumeric(kind: ColumnKind): boolean {
  return kind === "integer" || kind === "real";
}

/** The mark that the numbers prove, if any. `1,234` proves none: it is refused if no other cell decides. */
export function sampleDecimal(records: Records, kinds: readonly ColumnKind[]): DecimalMark | undefined {
  const votes = { ".": 0, ",": 0 };
  let doubt: InputError | undefined;
  for (let row = 0, seen = 0; row < SAMPLE_ROWS && seen < SAMPLE_MARKS && records.next(); row++) {
    for (let field = 0; field < Math.min(kinds.length, records.count); field++) {
      if (!isNumeric(kinds[field]) || !hasMark(records, field)) continue;
      seen++;
      const text = records.text(field);
      const [asPoint, asComma] = [parseCell(text, ".", true), parseCell(text, ",", true)];
      if (Number.isNaN(asPoint) !== Number.isNaN(asComma)) votes[Number.isNaN(asPoint) ? "," : "."]++;
      // Where semicolons part the fields, a point is as likely to set thousands apart.
      else if (!Number.isNaN(asPoint) && (text.includes(",") || records.dialect.delimiter === ";")) {
        doubt ??= records.error(`${quote(text)} may be ${asPoint} or ${asComma}. Name the mark with --decimal.`);
      }
    }
  }
  if (votes["."] + votes[","] > 0) return votes[","] > votes["."] ? "," : ".";
  if (doubt) throw doubt;
  return undefined;
}

function hasMark({ bytes, starts, ends }: Records, field: number): boolean {
  for (let at = starts[field]; at < ends[field]; at++) if (bytes[at] === POINT || bytes[at] === COMMA) return true;
  return false;
}

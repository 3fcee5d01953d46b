/** The values in a line of JSON Lines. */
import { isMissing, looksNumeric } from "../text/cells.ts";
import { newTally, type Tally, tallyNumber, tallyWord } from "../text/columns.ts";

export type JsonRow = Readonly<Record<string, unknown>>;

const NEEDS_QUOTES = /(?<![\d.])\d{16}|NaN|Infinity/;
const TOKEN = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*|NaN|-?Infinity/g;
const KEPT_AS_TEXT = /^(-?\d{16,}|NaN|-?Infinity)$/;
/** A tally holds a list of numbers as this word and its length. */
export const VECTOR = "\0";

/**
 * An object, or an array whose keys are its places. Python's `NaN` and `Infinity` become strings, as do integers that
 * a double would round. Throws `SyntaxError`.
 */
export function parseRow(line: string): JsonRow {
  const quoted = (token: string): string => (KEPT_AS_TEXT.test(token) ? `"${token}"` : token);
  const row: unknown = JSON.parse(NEEDS_QUOTES.test(line) ? line.replace(TOKEN, quoted) : line);
  if (typeof row !== "object" || row === null) throw new SyntaxError("it is no object");
  return row as JsonRow;
}

const isNumber = (value: unknown): boolean =>
  typeof value === "number" || (typeof value === "string" && KEPT_AS_TEXT.test(value) && looksNumeric(value));

/** A line that is not JSON is passed over here, and refused when it is read. */
export function tallyObject(tallies: Map<number | string, Tally>, line: string): void {
  let row: JsonRow;
  try {
    row = parseRow(line);
  } catch {
    return;
  }
  for (const [key, value] of Object.entries(row)) {
    const tally = tallies.get(key) ?? newTally();
    tallies.set(key, tally);
    if (value === null || (typeof value === "string" && isMissing(value))) continue;
    if (isNumber(value)) tallyNumber(tally, Number(value));
    else if (Array.isArray(value) && value.some(isNumber)) tallyWord(tally, VECTOR + value.length);
    else tallyWord(tally, typeof value === "boolean" ? String(value) : "text");
  }
}

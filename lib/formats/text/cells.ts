/** What a cell may hold besides a plain number. */

export type DecimalMark = "." | ",";

/** A number as it is written, and the unit or currency beside it: "" if there is none. */
export interface Quantity {
  readonly number: string;
  readonly unit: string;
}

const MISSING = /^(|na|n\/a|#n\/a|<na>|[+-]?nan|null|none)$/i;
const INFINITE = /^[+-]?(inf|infinity|∞)$/i;
const PLAIN = { ".": /^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i, ",": /^[+-]?(\d+(,\d+)?|,\d+)([ed][+-]?\d+)?$/i };
const SPACED = { ".": /^[+-]?[1-9]\d{0,2}([\s'’]\d{3})+(\.\d+)?$/, ",": /^[+-]?[1-9]\d{0,2}([\s'’]\d{3})+(,\d+)?$/ };
const GROUPED = { ".": /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/, ",": /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/ };
const LONGEST_NUMBER = 400;
const NOTE = /\s#.*/s;
const WIDE = /[＋－．，０-９]/g;
const NEGATIVE = /^(?:\(([\d.,]+)\)|([\d.,]+)-)$/;
const MONEY = /^([+−-]?)\s?([A-Z]{0,2}\p{Sc}|(?:USD|EUR|GBP|CHF|JPY)(?=\s))\s?([+−-]?[\d.,][\d.,\s'’]*)$/u;
const MEASURE = /^([+−-]?[\d.,](?:[\d.,\s'’]*\d)?(?:e[+-]?\d+)?)\s?([\p{L}\p{Sc}%‰°*][\p{L}\d°/²³^*-]{0,11})$/u;
const UNIT = /^([A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|[%‰]|°[CF]?|[kcmµn]?[mg][²³]?|m?s|h|min|m[lL]|[hkM]?Pa|pp[mb])$/u;
const RATIO = /^\p{L}{1,4}[²³23]?\/\p{L}{1,3}[²³23]?$/u;

export function isMissing(cell: string): boolean {
  return MISSING.test(cell.trim());
}

/** 1 or 0 for `true` or `false` in any case, and otherwise NaN. */
export function parseBoolean(cell: string): number {
  const word = cell.trim().toLowerCase();
  return word === "true" ? 1 : word === "false" ? 0 : Number.NaN;
}

/**
 * A number as a spreadsheet may show it: with another kind of minus, or with its thousands set apart. The other mark
 * sets them apart only if `isSure` says that the file's decimal mark is known. NaN if the cell is no number.
 */
export function parseCell(cell: string, mark: DecimalMark, isSure: boolean): number {
  const text = cell.length > LONGEST_NUMBER ? "" : plainSigns(cell);
  if (INFINITE.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  if (!PLAIN[mark].test(text) && !SPACED[mark].test(text) && !(isSure && GROUPED[mark].test(text))) return Number.NaN;
  const bare = text.replace(mark === "." ? /[\s'’,]/g : /[\s'’.]/g, "");
  return Number(bare.replace(",", ".").replace(/d/i, "e"));
}

/** Without a note, with ASCII digits, and with the minus in front: accountants write `(3.50)`, and SAP `3.50-`. */
function plainSigns(cell: string): string {
  const text = cell
    .replace(NOTE, "")
    .replace(WIDE, (wide) => wide.normalize("NFKC"))
    .trim()
    .replaceAll("−", "-");
  return text.replace(NEGATIVE, "-$1$2");
}

/** Whether the cell is a number under either decimal mark. */
export function looksNumeric(cell: string): boolean {
  return !Number.isNaN(parseCell(cell, ".", true)) || !Number.isNaN(parseCell(cell, ",", true));
}

/** Reads `7`, `45%`, `-$1,200.50`, an accountant's `($3.00)` and `3.5 kg`. Undefined if the cell holds no number. */
export function quantityOf(cell: string): Quantity | undefined {
  if (looksNumeric(cell)) return { number: cell, unit: "" };
  if (cell.length > LONGEST_NUMBER) return undefined;
  const text = cell.replace(NOTE, "").trim();
  const money = MONEY.exec(text.replace(/^\((.*)\)$/, "-$1"));
  const measure = MEASURE.exec(text);
  const quantity = money
    ? { number: money[1] + money[3], unit: money[2] }
    : measure && { number: measure[1], unit: measure[2] };
  return quantity && looksNumeric(quantity.number) ? quantity : undefined;
}

/** Whether it is a currency or a common unit, and so not the end of a name such as `2b`. */
export function isUnit(text: string): boolean {
  return UNIT.test(text) || RATIO.test(text);
}

/** A user's text for a message: quoted, on one line, and short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

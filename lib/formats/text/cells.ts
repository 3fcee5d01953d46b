/** What a cell may hold besides a plain number. */
import { isUtf8 } from "node:buffer";

export type DecimalMark = "." | ",";

const MISSING = /^(|na|n\/a|#n\/a|<na>|[+-]?nan|null|none)$/i;
const INFINITE = /^[+-]?(inf|infinity|∞)$/i;
const PLAIN = { ".": /^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i, ",": /^[+-]?(\d+(,\d+)?|,\d+)([ed][+-]?\d+)?$/i };
const SPACED = { ".": /^[+-]?[1-9]\d{0,2}([\s'’]\d{3})+(\.\d+)?$/, ",": /^[+-]?[1-9]\d{0,2}([\s'’]\d{3})+(,\d+)?$/ };
const GROUPED = { ".": /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/, ",": /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/ };
const LONGEST_NUMBER = 400;
/** Windows-1252 from 0x80 to 0x9f. The rest of it is Latin-1. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

export function isMissing(cell: string): boolean {
  return MISSING.test(cell.trim());
}

/**
 * A number as a spreadsheet may show it: with a typographic minus, or with its thousands set apart. The other mark
 * sets them apart only if `isSure` says that the file's decimal mark is known. NaN if the cell is no number.
 */
export function parseCell(cell: string, mark: DecimalMark, isSure: boolean): number {
  const text = cell.trim().replaceAll("−", "-");
  if (text.length > LONGEST_NUMBER) return Number.NaN;
  if (INFINITE.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  if (!PLAIN[mark].test(text) && !SPACED[mark].test(text) && !(isSure && GROUPED[mark].test(text))) return Number.NaN;
  const bare = text.replace(mark === "." ? /[\s'’,]/g : /[\s'’.]/g, "");
  return Number(bare.replace(",", ".").replace(/d/i, "e"));
}

/** Whether the cell is a number under either decimal mark. */
export function looksNumeric(cell: string): boolean {
  return !Number.isNaN(parseCell(cell, ".", true)) || !Number.isNaN(parseCell(cell, ",", true));
}

/** UTF-8, or else Windows-1252, which is what Excel's plain "CSV" is in the West. */
export function decodeText(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString("utf8", start, end);
  if (!text.includes("\ufffd") || isUtf8(bytes.subarray(start, end))) return text;
  return bytes.toString("latin1", start, end).replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80]);
}

/** A user's text for a message: quoted, on one line, and short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

/**
 * Decimal text to the nearest double, without making a string for all but about one number in a million. Making one
 * for each, as the CSV libraries do, takes twice as long.
 */

export const POINT = 46;
export const COMMA = 44;
const [PLUS, MINUS, ZERO] = [43, 45, 48];

/** Digits that a double holds exactly, and those that two doubles are given. */
const [EXACT_DIGITS, WIDE_DIGITS] = [15, 20];
const SPLITTER = 2 ** 27 + 1;
const LAST_EXACT_POWER = 22;
/** 10^k is exactly `POWERS[k] + POWER_TAILS[k]`. */
const POWERS = Float64Array.from({ length: 45 }, (_, k) => Number(`1e${k}`));
const POWER_TAILS = POWERS.map((power, k) => Number(10n ** BigInt(k) - BigInt(power)));

/**
 * The number in `bytes[start, end)`, or NaN if that is anything but a sign, digits with one `mark` among them, and
 * an exponent (`e`, or Fortran's `d`).
 */
export function parseNumber(bytes: Uint8Array, start: number, end: number, mark: number = POINT): number {
  let at = start;
  const isNegative = bytes[at] === MINUS;
  if (isNegative || bytes[at] === PLUS) at++;
  const first = at;
  let head = 0;
  let tail = 0;
  let digits = 0;
  let markAt = -1;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) {
      if (bytes[at] !== mark || markAt >= 0) break;
      markAt = at;
    } else if (digits < EXACT_DIGITS) {
      head = head * 10 + digit;
      if (head !== 0) digits++;
    } else {
      tail = tail * 10 + digit;
      digits++;
    }
  }
  if (at - first <= (markAt < 0 ? 0 : 1)) return Number.NaN;
  let exponent = markAt < 0 ? 0 : markAt + 1 - at;
  if (at < end) exponent += parseExponent(bytes, at, end);
  if (Number.isNaN(exponent)) return Number.NaN;
  let value: number;
  if (digits <= EXACT_DIGITS && Math.abs(exponent) <= LAST_EXACT_POWER) {
    value = exponent < 0 ? head / POWERS[-exponent] : head * POWERS[exponent];
  } else {
    const isInReach = digits <= WIDE_DIGITS && exponent <= 0 && -exponent < POWERS.length;
    value = isInReach ? divideWide(head, Math.max(0, digits - EXACT_DIGITS), tail, -exponent) : Number.NaN;
    if (Number.isNaN(value)) value = parseSlowly(bytes, first, end);
  }
  return isNegative ? -value : value;
}

function parseExponent(bytes: Uint8Array, start: number, end: number): number {
  const letter = bytes[start] | 32;
  if (letter !== 101 && letter !== 100) return Number.NaN;
  let at = start + 1;
  const isNegative = bytes[at] === MINUS;
  if (isNegative || bytes[at] === PLUS) at++;
  if (at >= end) return Number.NaN;
  let value = 0;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) return Number.NaN;
    value = value * 10 + digit;
  }
  return isNegative ? -value : value;
}

/**
 * (head × 10^shift + tail) / 10^power, carried in two doubles. NaN if the quotient lies so near the middle between
 * two doubles that its last bits would decide.
 */
function divideWide(head: number, shift: number, tail: number, power: number): number {
  const high = head * POWERS[shift];
  const low = productError(head, POWERS[shift], high) + tail;
  const divisor = POWERS[power];
  const quotient = (high + low) / divisor;
  const back = quotient * divisor;
  const rest = (high - back + low - productError(quotient, divisor, back) - quotient * POWER_TAILS[power]) / divisor;
  const value = quotient + rest;
  return value + (rest - (value - quotient)) * (1 + 1e-6) === value ? value : Number.NaN;
}

/** What rounding took from `product`, which is `a * b` (Dekker). */
function productError(a: number, b: number, product: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

function parseSlowly(bytes: Uint8Array, start: number, end: number): number {
  const text = Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString("latin1");
  return Number(text.replace(",", ".").replace(/d/i, "e"));
}

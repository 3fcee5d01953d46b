/**
 * Figures for people to read. Digits are grouped by hand: starting `Intl` costs each thread 13 ms, which is 5% of a
 * small run.
 */
import prettyBytes from "pretty-bytes";
import prettyMilliseconds from "pretty-ms";

/** In powers of 1,000: `512 B`, `1.54 MB`, `84 GB`. A damaged header can ask for a size that is not finite. */
export function formatBytes(bytes: number): string {
  return Number.isFinite(bytes) ? prettyBytes(Math.round(bytes)) : `${bytes} B`;
}

/** `40ms`, `3.2s`, `4m 5s`, `2h 10m`. */
export function formatSeconds(seconds: number): string {
  if (!Number.isFinite(seconds)) return `${seconds}s`;
  return prettyMilliseconds(Math.round(1000 * seconds), { unitCount: 2, secondsDecimalDigits: seconds < 60 ? 1 : 0 });
}

/** Rounded to a whole number: `1,234,567`. */
export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** A whole number in full, and any other to about `digits` significant digits: `1,204`, `0.0312`, `1.98e-5`. */
export function formatNumber(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return value.toExponential(digits - 1).replace(/\.?0+e/, "e");
  const rounded =
    Number.isInteger(value) || size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));
  return String(rounded).replace(/\d+/, (whole) => formatCount(Number(whole)));
}

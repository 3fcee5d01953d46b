import type { ScaleOptions } from "@observablehq/plot";
import { formatCount } from "../../lib/units.ts";

/** A count of 0 has no place on a log scale, so the axis starts a little below 1. */
export const COUNT_FLOOR = 0.6;

/** A log axis for counts, with a tick at each power of ten. */
export function countAxis(label: string, counts: readonly number[]): ScaleOptions {
  const most = Math.max(10, ...counts);
  const ticks = Array.from({ length: Math.floor(Math.log10(most)) + 1 }, (_, power) => 10 ** power);
  const tickFormat = (count: number): string =>
    count < 1e5 ? formatCount(count) : count.toExponential().replace("+", "");
  return { label, type: "log", domain: [COUNT_FLOOR, most], grid: true, ticks, tickFormat };
}

/** Cuts a series into the blocks that become samples. Without `--block`, each step is a block of its own. */
import { InputError } from "../../errors.ts";
import { formatNumber } from "../../units.ts";
import { LEAST_DAYS } from "./axis.ts";
import { dayOf, monthOf } from "./calendar.ts";
import type { Series } from "./series.ts";

export type BlockName = "year" | "season" | "month";
export type Reduction = "max" | "min" | "sum" | "mean";

export interface TimeRules {
  readonly rolling?: number;
  readonly block?: BlockName;
  readonly reduce?: Reduction;
  readonly yearStart: number;
  readonly maxMissing?: number;
  readonly accumulate?: number;
  readonly period?: string;
  readonly by?: "month" | "season";
}

export interface Blocks {
  /** Block b holds the steps `edges[b]` up to `edges[b + 1]`, which may be none. */
  readonly edges: Uint32Array;
  readonly starts: Float64Array;
  /** The valid steps that each needs. */
  readonly needed: Uint32Array;
  /** Which of the months or seasons of `--by` it is in, and otherwise 0. */
  readonly groups: Uint8Array;
  /** 1 if it lies in the period that is fitted. */
  readonly isFitted: Uint8Array;
}

export const SEASONS = ["DJF", "MAM", "JJA", "SON"];
const MONTHS_IN = { year: 12, season: 3, month: 1 };
/** Steps further apart than this many usual ones have a gap between them. */
const GAP = 1.5;

export function groupCount({ by }: Pick<TimeRules, "by">): number {
  return by ? 12 / MONTHS_IN[by] : 1;
}

/** Whether no step is absent between this one and the one before. */
export function followsOn({ times, step }: Series, at: number): boolean {
  return at > 0 && times[at] - times[at - 1] <= GAP * step;
}

/** The block that the options call for, if they name none. */
export function impliedBlock(rules: TimeRules, step: number, countsYears: boolean): BlockName | undefined {
  const { block, by = "year", reduce, maxMissing, yearStart, period } = rules;
  const needsOne = countsYears || reduce !== undefined || maxMissing !== undefined || (yearStart !== 1 && !period);
  return block ?? (needsOne && step < LEAST_DAYS[by] ? by : undefined);
}

export function cutBlocks(series: Series, rules: TimeRules): Blocks {
  const { calendar, times } = series;
  const unit = rules.block ?? rules.by;
  if (unit && series.step > GAP * 31 * MONTHS_IN[unit] && series.step < Infinity) {
    throw new InputError(
      rules.block ? "--block" : "--by",
      `the input's steps of ${formatNumber(series.step)} days are longer than a ${unit}. Choose a longer one, or leave it out.`,
    );
  }
  const cut = rules.block
    ? cutByCalendar(series, rules.block, rules)
    : {
        edges: new Uint32Array(times.length + 1).map((_, i) => i),
        starts: times,
        needed: new Uint32Array(times.length).fill(1),
      };
  const months = cut.starts.map((start) => monthOf(calendar, start));
  const [from, to] = rules.period?.split(":").map(Number) ?? [-Infinity, Infinity];
  const groupOf = (month: number): number => {
    const ofYear = month - 12 * Math.floor(month / 12);
    return rules.by === "month" ? ofYear : Math.floor(((ofYear + 1) % 12) / 3);
  };
  const isFitted = Uint8Array.from(months, (month) => {
    const year = Math.floor((month - rules.yearStart + 1) / 12);
    return Number(year >= from && year <= to);
  });
  return { ...cut, isFitted, groups: Uint8Array.from(months, (month) => (rules.by ? groupOf(month) : 0)) };
}

function cutByCalendar(
  series: Series,
  block: BlockName,
  rules: TimeRules,
): Pick<Blocks, "edges" | "starts" | "needed"> {
  const { calendar, times, step } = series;
  const { maxMissing = rules.reduce === "sum" ? 0 : 0.1 } = rules;
  const length = MONTHS_IN[block];
  const origin = block === "year" ? rules.yearStart - 1 : block === "season" ? -1 : 0;
  const numberOf = (time: number): number => Math.floor((monthOf(calendar, time) - origin) / length);
  const first = numberOf(times[0]);
  const count = numberOf(times[times.length - 1]) - first + 1;
  const limits = new Float64Array(count + 1).map((_, b) => dayOf(calendar, origin + (first + b) * length));
  const edges = new Uint32Array(count + 1);
  const needed = new Uint32Array(count);
  for (let b = 0, at = 0; b < count; b++) {
    let isWhole = true;
    for (; at < times.length && times[at] < limits[b + 1]; at++) isWhole &&= followsOn(series, at);
    edges[b + 1] = at;
    // Weeks and dekads do not divide a block evenly, so one that the record runs through has all its steps.
    isWhole &&= step > 1 && step < LEAST_DAYS.year && at < times.length && followsOn(series, at);
    const steps = isWhole ? at - edges[b] : Math.round((limits[b + 1] - limits[b]) / step);
    needed[b] = Math.max(1, Math.ceil((1 - maxMissing) * steps - 1e-9));
  }
  return { edges, starts: limits.slice(0, count), needed };
}

/** As in "the max of each year". */
export function describeBlocks({
  rolling,
  block,
  reduce = "max",
  yearStart,
  accumulate,
  period,
  by,
}: TimeRules): string {
  const steps = rolling ? `means over ${rolling} steps` : "steps of time";
  const parts = [
    block ? `the ${reduce} of each ${block}'s ${steps}` : steps,
    yearStart !== 1 && `with years from month ${yearStart}`,
    accumulate && `summed over ${accumulate} in a row`,
    period && `from ${period.replace(":", " to ")}`,
    by && `by ${by}`,
  ];
  return parts.filter(Boolean).join(", ");
}

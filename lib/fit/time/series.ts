/** Joins files that follow on in time into series. Files whose times overlap belong to different ones. */
import { concat, counting } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import type { Period } from "../read/layout.ts";
import { medianStep } from "./axis.ts";
import { type CalendarName, countAlike, formatTime } from "./calendar.ts";

export interface TimedFile {
  readonly name: string;
  readonly calendar: CalendarName;
  readonly times: Float64Array;
  /** Set if the times are those of many stations, each of which has a longer step. */
  readonly step?: number;
  /** Its runs count through its members, and within each through its times. */
  readonly firstRun: number;
  readonly members: number;
  readonly period: Period;
}

/** The steps of a series, in the order of time. */
export interface Series {
  readonly calendar: CalendarName;
  /** The usual one, in days. */
  readonly step: number;
  readonly members: number;
  readonly times: Float64Array;
  /** Member m has its step i in run `runs[i] + m * memberStrides[i]`. */
  readonly runs: Float64Array;
  readonly memberStrides: Float64Array;
  /** 1 where a read can end after the step without cutting a chunk. */
  readonly endsChunk: Uint8Array;
}

export function joinSeries(files: readonly TimedFile[]): Series[] {
  const spans = files.map((file) => ({
    file,
    first: file.times.reduce((a, b) => Math.min(a, b)),
    last: file.times.reduce((a, b) => Math.max(a, b)),
  }));
  const chains: { files: TimedFile[]; last: number }[] = [];
  for (const { file, first, last } of spans.sort((a, b) => a.first - b.first)) {
    let best: (typeof chains)[number] | undefined;
    let bestLikeness = -1;
    for (const chain of chains) {
      const tail = chain.files[chain.files.length - 1];
      if (chain.last >= first || tail.members !== file.members || !countAlike(tail.calendar, file.calendar)) continue;
      // Among the members of an ensemble, only the names say which file continues which.
      const likeness = likenessOf(tail.name, file.name);
      if (likeness <= bestLikeness) continue;
      best = chain;
      bestLikeness = likeness;
    }
    if (best) {
      best.files.push(file);
      best.last = last;
    } else chains.push({ files: [file], last });
  }
  return chains.map((chain) => seriesOf(chain.files));
}

/** The words and numbers that two names have in the same places. */
function likenessOf(a: string, b: string): number {
  const words = b.match(/\d+|\D+/g) ?? [];
  return (a.match(/\d+|\D+/g) ?? []).filter((word, i) => word === words[i]).length;
}

function seriesOf(files: readonly TimedFile[]): Series {
  const parts = files.map(({ name, calendar, times, firstRun, period }) => {
    const order = counting(times.length).sort((a, b) => times[a] - times[b]);
    const sorted = Float64Array.from(order, (i) => times[i]);
    const twice = sorted.find((time, i) => time === sorted[i + 1]);
    if (twice !== undefined)
      throw new InputError(name, `has the time ${formatTime(calendar, twice)} twice. Give each step once.`);
    const endsChunk = Uint8Array.from(order, (i) => Number((i + 1 + period.shift) % period.length === 0));
    endsChunk[times.length - 1] = 1;
    const runs = Float64Array.from(order, (i) => firstRun + i);
    return { times: sorted, runs, memberStrides: new Float64Array(times.length).fill(times.length), endsChunk };
  });
  const join = (field: "times" | "runs" | "memberStrides"): Float64Array =>
    concat(
      Float64Array,
      parts.map((part) => part[field]),
    );
  const times = join("times");
  const [{ calendar, members, step = medianStep(times) }] = files;
  const endsChunk = concat(
    Uint8Array,
    parts.map((part) => part.endsChunk),
  );
  return { calendar, step, members, times, runs: join("runs"), memberStrides: join("memberStrides"), endsChunk };
}

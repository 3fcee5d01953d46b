/** Which dimensions of a file hold a point's samples. */
import { InputError } from "../../../lib/errors.ts";
import { defaultRunDimension, pooledMembers } from "../../../lib/fit/read/choose.ts";
import { hasDates, type TimeAxis } from "../../../lib/fit/time/axis.ts";
import type { Variable } from "../../../lib/formats/dataset.ts";
import { flagOf } from "../../runtime/options.ts";
import type { CommonOptions, FitOptions } from "../options.ts";
import type { Contents } from "./formats/contents.ts";

/** What a file is to the input: all of it, one run, or a stretch of time. */
export type Role = "whole" | "run" | "stretch";

export interface Pooling {
  readonly pooled: readonly string[];
  /** Whether the runs' dates are needed. Time is then the last of the pooled dimensions. */
  readonly isTimed: boolean;
}

type Options = CommonOptions & Partial<FitOptions>;

/** The first flag that was given of those that mean nothing without dates. */
export function flagNeedingDates(options: Options): string | undefined {
  const names = ["rolling", "block", "maxMissing", "accumulate", "period", "by"] as const;
  const name = names.find((one) => options[one] !== undefined);
  if (name) return flagOf(name);
  if (options.standardize) return "--standardize";
  if (options.yearStart !== 1) return "--year-start";
  return options.reduce === "sum" || options.reduce === "mean" ? "--reduce" : undefined;
}

/** Whether the samples are to be extremes. Those without dates are taken to be so already. */
export function wantsExtremes({ returnPeriods, reduce }: Options): boolean {
  return returnPeriods !== undefined || reduce !== undefined;
}

export function poolingOf(
  { name, contents, variable, time }: { name: string; contents: Contents; variable: Variable; time?: TimeAxis },
  role: Role,
  options: Options,
): Pooling {
  const { runDim } = options;
  const flag = flagNeedingDates(options);
  if (contents.dateProblem && (flag || wantsExtremes(options))) throw new InputError(name, contents.dateProblem);
  if (flag && !hasDates(time)) {
    const way = contents.runDimension
      ? "Name its column of dates with --time"
      : 'Give it a time coordinate in units such as "days since 1950-01-01"';
    throw new InputError(name, `has no dates, which ${flag} needs. ${way}.`);
  }
  const along = time?.dimension ? [time.dimension] : [];
  const poolsTime = !runDim || along.every((dimension) => runDim.includes(dimension));
  if (flag || (wantsExtremes(options) && hasDates(time) && poolsTime)) {
    const members = (runDim ?? pooledMembers(contents, variable)).filter((dimension) => dimension !== time?.dimension);
    return { pooled: [...members, ...along], isTimed: true };
  }
  const untimed = (pooled: readonly string[]): Pooling => ({ pooled, isTimed: false });
  if (runDim) return untimed(runDim);
  if (contents.format === "geoTiff") return untimed(["band"]);
  if (role === "whole")
    return untimed([contents.runDimension ?? defaultRunDimension(name, contents, variable, time?.dimension)]);
  return untimed(role === "stretch" ? along : []);
}

export function describePooling({ pooled, isTimed }: Pooling, role: Role): string {
  const dimensions = pooled.join(" and ");
  if (role === "run" && !isTimed)
    return pooled.length > 0 ? `Each ${dimensions} of each file is one run` : "Each file is one run";
  if (pooled.length === 0) return "Each file is one step of time";
  const samples = `A point's samples lie along ${dimensions}`;
  if (role === "whole") return samples;
  return `${samples}, through ${role === "stretch" ? "files that follow on in time" : "all files"}`;
}

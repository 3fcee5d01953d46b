import { InputError } from "../../lib/errors.ts";
import { BY_L_MOMENTS, ONLY_BY_L_MOMENTS } from "../../lib/fit/families.ts";
import type { Command } from "../runtime/command.ts";
import { usesTree } from "./methods.ts";
import { type FitOptions, fitOptions, type SurveyOptions, surveyOptions } from "./options.ts";
import { inputs } from "./read/inputs.ts";
import type { FitSummary, SurveySummary } from "./summary.ts";

/** Each is a map of its own in `fit.zarr`. */
const MOST_LEVELS = 1000;

export const fit: Command<typeof fitOptions, FitSummary> = {
  job: "fit",
  description: "Fit the best distribution at every point of an ensemble",
  inputs,
  options: fitOptions,
  check(options) {
    checkSearch(options);
    checkLevels("--quantiles", options.quantiles);
    checkLevels("--exceed", options.exceed ?? []);
    checkLevels("--return-periods", options.returnPeriods ?? []);
    const { returnPeriods, block = "year", by, confidence, quantiles } = options;
    if (returnPeriods && block !== "year" && by !== block) {
      throw new InputError(
        "--return-periods",
        `counts years, so it needs one sample a year. Add --by ${block}, or use --block year.`,
      );
    }
    if (confidence !== undefined && quantiles.length === 0 && !returnPeriods?.length) {
      throw new InputError("--confidence", "has nothing to bound. Give --quantiles or --return-periods.");
    }
  },
  outputs: (options) => [
    "fit.zarr/**",
    "slices/part-*.parquet",
    "points/part-*.parquet",
    ...(options.method === "baseline" ? ["examples/part-*.parquet"] : []),
    ...(usesTree(options) ? ["model.json"] : []),
  ],
  planner: () => import("./forecast/fit.ts"),
  demo: async () => ({ default: (await import("./demo.ts")).fitDemo }),
};

export const survey: Command<typeof surveyOptions, SurveySummary> = {
  job: "fit",
  description: "Describe each slice of an ensemble from a sample of its points",
  inputs,
  options: surveyOptions,
  check: checkSearch,
  outputs: (options) => [
    "samples/part-*.parquet",
    "slices/part-*.parquet",
    ...(usesTree(options) ? ["model.json"] : []),
  ],
  planner: () => import("./forecast/survey.ts"),
  demo: async () => ({ default: (await import("./demo.ts")).surveyDemo }),
};

function checkSearch({ types, estimator, shapeRange, block, by, period }: FitOptions | SurveyOptions): void {
  if (types.length === 0) throw new InputError("--types", "names no family. Give auto, 4, 10 or a list of names.");
  const stray = types.find((type) =>
    estimator === "ml" ? ONLY_BY_L_MOMENTS.includes(type) : !BY_L_MOMENTS.includes(type),
  );
  if (stray !== undefined) {
    const way = estimator === "ml" ? "Leave out --estimator" : `Name some of ${BY_L_MOMENTS.join(", ")}`;
    throw new InputError("--types", `${stray} cannot be fitted with --estimator ${estimator}. ${way}.`);
  }
  if (shapeRange !== "auto" && !(shapeRange.length === 2 && shapeRange[0] <= shapeRange[1])) {
    throw new InputError("--shape-range", "must be a lower and an upper limit, as in --shape-range=-0.5,0.5.");
  }
  if (by && block && block !== by && block !== "month") {
    throw new InputError("--by", `a block of a ${block} lies in no one ${by}. Use --block ${by}.`);
  }
  const [from, to] = period?.split(":").map(Number) ?? [];
  if (from > to) throw new InputError("--period", `${period} ends before it starts. Give the earlier year first.`);
}

function checkLevels(flag: string, levels: readonly number[]): void {
  if (levels.length > MOST_LEVELS)
    throw new InputError(flag, `has ${levels.length} values. Give at most ${MOST_LEVELS}.`);
  const repeated = levels.find((level, i) => levels.indexOf(level) < i);
  if (repeated !== undefined) throw new InputError(flag, `has ${repeated} twice. Give each value once.`);
}

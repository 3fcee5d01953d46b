import { InputError } from "../../lib/errors.ts";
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
  },
  outputs: (options) => [
    "fit.zarr/**",
    "slices/part-*.parquet",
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

function checkSearch({ types }: FitOptions | SurveyOptions): void {
  if (types.length === 0) throw new InputError("--types", "names no family. Give 4, 10 or a list of names.");
}

function checkLevels(flag: string, levels: readonly number[]): void {
  if (levels.length > MOST_LEVELS)
    throw new InputError(flag, `has ${levels.length} values. Give at most ${MOST_LEVELS}.`);
  const repeated = levels.find((level, i) => levels.indexOf(level) < i);
  if (repeated !== undefined) throw new InputError(flag, `has ${repeated} twice. Give each value once.`);
}

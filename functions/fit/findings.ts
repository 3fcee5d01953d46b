/** What the last stages give to the reports. */
import type { Family } from "../../lib/fit/families.ts";
import type { PointRange } from "../../lib/fit/samples.ts";
import type { Histogram } from "../../lib/histogram.ts";
import type { Inspected } from "./ensemble.ts";
import type { FitSummary, SurveySummary } from "./summary.ts";

export interface ShownFit {
  /** The median's error is within 4% of the true median. */
  readonly role: "best" | "median" | "worst";
  /** Along each dimension of the selected grid. */
  readonly indices: readonly number[];
  readonly family: Family;
  /** In the order of `PARAMETERS[family]`. */
  readonly parameters: readonly number[];
  readonly error: number;
  /** With zero mass, the share of zeros. They are in neither the histogram nor the curve. */
  readonly zeroShare: number;
  readonly histogram: Histogram;
  /** The fitted density across the histogram. That of a geometric is a step for each whole number. */
  readonly curve: { readonly x: readonly number[]; readonly density: readonly number[] };
}

export interface FitFindings {
  readonly state: Inspected;
  readonly summary: FitSummary;
  /** None if nothing was fitted. */
  readonly fits: readonly ShownFit[];
  /** Part of an array of `fit.zarr`, at one request for each chunk of up to 2^18 consecutive points. */
  read(array: { name: string; level?: number }, range: PointRange): Promise<Float64Array>;
}

export interface SurveyFindings {
  readonly state: Inspected;
  readonly summary: SurveySummary;
  /** The sliced dimension. */
  readonly axis: number;
  /** One value for each slice, of which there may be a million. NaN where no sample has a family. */
  readonly mean: Float64Array;
  readonly sd: Float64Array;
  readonly shares: readonly { readonly family: Family; readonly values: Float64Array }[];
}

/** The data behind the reports of `fit` and `survey`. */
import { ranges } from "../../lib/arrays.ts";
import { mapConcurrently } from "../../lib/concurrent.ts";
import type { FitReportData, SurveyReportData } from "../../lib/fit/report/data.ts";
import type { Conclusion, Task } from "../runtime/stage.ts";
import type { FitFindings, SurveyFindings } from "./findings.ts";
import type { FitOptions, SurveyOptions } from "./options.ts";
import { openPlaces, shorten } from "./read/places.ts";
import { sampleMaps } from "./report-maps.ts";

const MOST_BANDS = 400;

export async function fitReport(findings: FitFindings, task: Task<FitOptions>): Promise<Conclusion["report"]> {
  const { variable = "Value", units } = findings.state.ensemble;
  const places = await openPlaces(task);
  const data: FitReportData = {
    quantity: shorten(units ? `${variable} (${units})` : variable),
    criterion: task.options.criterion,
    status: findings.summary.status,
    types: findings.summary.types,
    maps: await sampleMaps(findings, task.options, places),
    fits: await mapConcurrently(findings.fits, 3, async ({ indices, ...fit }) => {
      const labels = await mapConcurrently(indices, 1, (index, axis) => places.label(axis, [index]));
      return { ...fit, place: labels.join(", ") };
    }),
  };
  return { script: (await import("../../generated/fit/fit.report.ts")).default, data };
}

export async function surveyReport(findings: SurveyFindings, task: Task<SurveyOptions>): Promise<Conclusion["report"]> {
  const { state, axis, mean, sd, shares } = findings;
  const bands = ranges(mean.length, Math.ceil(mean.length / MOST_BANDS));
  const labels = await (await openPlaces(task)).label(
    axis,
    bands.map(({ from }) => from),
  );
  const data: SurveyReportData = {
    dimension: state.ensemble.dimensions[axis],
    units: state.ensemble.units && shorten(state.ensemble.units),
    criterion: task.options.criterion,
    families: shares.map(({ family }) => family),
    bands: bands.map(({ from, to }, band) => {
      const average = (values: Float64Array): number | null => {
        const known = values.subarray(from, to).filter(Number.isFinite);
        return known.length > 0 ? known.reduce((sum, value) => sum + value / known.length, 0) : null;
      };
      const figures = { mean: average(mean), sd: average(sd), shares: shares.map(({ values }) => average(values)) };
      return { from, to, label: labels[band], ...figures };
    }),
  };
  return { script: (await import("../../generated/fit/survey.report.ts")).default, data };
}

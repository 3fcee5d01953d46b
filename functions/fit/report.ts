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
  const { summary, state } = findings;
  const { variable = "Value", units, blocks } = state.ensemble;
  const places = await openPlaces(state.ensemble, task);
  const data: FitReportData = {
    quantity: shorten(units ? `${variable} (${units})` : variable),
    samples: blocks?.sentence,
    areMinima: task.options.reduce === "min",
    confidence: task.options.confidence,
    criterion: task.options.criterion,
    status: findings.summary.status,
    types: findings.summary.types,
    maps: await sampleMaps(findings, task.options, places),
    fits: await mapConcurrently(findings.fits, 3, async ({ indices, ...fit }) => {
      const labels = await mapConcurrently(indices, 1, (index, axis) => places.label(axis, [index]));
      return { ...fit, place: labels.join(", ") };
    }),
  };
  const [commonest] = Object.entries(summary.types).sort((a, b) => b[1] - a[1]);
  const unit = units && shorten(units);
  return {
    script: (await import("../../generated/fit/fit.report.ts")).default,
    data,
    leading: [
      { label: "Points fitted", value: summary.status.fitted },
      { label: "Samples at a point", value: summary.runs },
      { label: "Commonest family", value: commonest[1] > 0 ? commonest[0] : undefined },
      { label: "Average of the means", value: summary.averageMean ?? undefined, unit },
    ],
    fields: { averageMean: { unit }, averageSd: { unit }, runs: { label: "samples at a point" } },
  };
}

export async function surveyReport(findings: SurveyFindings, task: Task<SurveyOptions>): Promise<Conclusion["report"]> {
  const { state, axis, mean, sd, shares } = findings;
  const bands = ranges(mean.length, Math.ceil(mean.length / MOST_BANDS));
  const labels = await (await openPlaces(state.ensemble, task)).label(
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
  return {
    script: (await import("../../generated/fit/survey.report.ts")).default,
    data,
    leading: [
      { label: "Slices", value: findings.summary.slices },
      { label: "Points", value: findings.summary.points },
      { label: "Points sampled", value: findings.summary.sampled },
    ],
  };
}

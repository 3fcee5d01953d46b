import { candidateCodes, FAMILIES, STATUSES } from "../../../lib/fit/families.ts";
import { Law } from "../../../lib/fit/law.ts";
import { markerGuess } from "../../../lib/fit/markers.ts";
import { SUM } from "../../../lib/fit/slices.ts";
import type { Finish, Task } from "../../runtime/stage.ts";
import { GROUP, readResult, writeMetadata } from "../arrays.ts";
import type { FitFindings } from "../findings.ts";
import { writeModel } from "../model-file.ts";
import type { FitOptions } from "../options.ts";
import { writeCoordinates } from "../read/coordinates.ts";
import { fitReport } from "../report.ts";
import { shownFits } from "../shown-fits.ts";
import { keys, type State, type Totals } from "../state.ts";
import type { FitSummary } from "../summary.ts";

type Fitted = State & { readonly totals: Totals };

const summarise: Finish<FitOptions, Fitted> = {
  async conclude(state, task) {
    const { ensemble } = state;
    await writeMetadata(ensemble, await writeCoordinates(state, task, GROUP), task);
    await writeModel(state, task);
    const summary = summaryOf(state, task.options);
    warn(summary, task);
    if (state.totals.sums[SUM.marked] > 0) task.assume(markerGuess(state.totals.sums[SUM.marked]));
    const exemplars = await task.scratch.load(keys.exemplars(state.window - 1));
    const findings: FitFindings = {
      state,
      summary,
      fits: shownFits(exemplars, state.totals.bands, ensemble.shape, new Law(task.options)),
      read: (array, range) => readResult(array, range, ensemble, task),
    };
    return { summary, report: await fitReport(findings, task) };
  },
};
export default summarise;

function summaryOf(state: Fitted, { types, maxError, groupBy }: FitOptions): FitSummary {
  const { ensemble, totals, copies, groups, model } = state;
  const fitted = totals.sums[SUM.weight];
  const average = (sum: number): number | null => (fitted > 0 ? totals.sums[sum] / fitted : null);
  const averageError = average(SUM.error);
  const representatives = groups ? state.representatives : fitted;
  const copied = fitted - representatives;
  const extraError =
    copies.measured > 0 ? (copies.extraErrorSum / copies.measured) * (copied / fitted) : copied > 0 ? null : 0;
  return {
    points: ensemble.points,
    runs: ensemble.blocks?.samples ?? ensemble.runs,
    status: Object.fromEntries(STATUSES.map((name, code) => [name, totals.statuses[code]])) as FitSummary["status"],
    types: Object.fromEntries(candidateCodes(types).map((code) => [FAMILIES[code], totals.sums[SUM.families + code]])),
    averageError,
    averageMean: average(SUM.mean),
    averageSd: average(SUM.sd),
    representatives,
    windows: state.window,
    withinBound: maxError === undefined || averageError === null ? null : averageError <= maxError,
    ...(model && { model }),
    ...(groups && groupBy === "moments" && { grouping: { measuredPoints: copies.measured, extraError } }),
  };
}

function warn({ status, runs, averageError, withinBound, grouping }: FitSummary, task: Task<FitOptions>): void {
  const { maxError, minSamples } = task.options;
  if (grouping) {
    task.warn(
      "--group-by moments is approximate: points with the same mean and sd share a fit though their shapes may differ. Errors are of each point's own samples.",
    );
  }
  if (withinBound === false) {
    task.warn(
      `The average error is ${averageError?.toPrecision(3)}, above --max-error ${maxError}, although every point above the bound had the full search.`,
    );
  }
  if (status.fitted === 0) {
    const tooFew = runs < minSamples ? `there are ${runs} runs and --min-samples is ${minSamples}` : undefined;
    const hasGaps = task.options.block || task.options.returnPeriods;
    const gaps = hasGaps ? ". Blocks that lack more than --max-missing of their steps are missing" : "";
    const reason = (tooFew ?? "the array status gives each one's reason") + gaps;
    task.warn(`No point was fitted: ${reason}.`);
  }
}

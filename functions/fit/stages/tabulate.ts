/** Ends `survey`: the table `slices`, the summary and the report. */

import { candidateCodes, FAMILIES } from "../../../lib/fit/families.ts";
import { markerGuess } from "../../../lib/fit/markers.ts";
import { averagesOf, SUM, sliceColumns, sumsOf } from "../../../lib/fit/slices.ts";
import type { Finish } from "../../runtime/stage.ts";
import { openEnded, writePart } from "../../shared/tables.ts";
import type { SurveyFindings } from "../findings.ts";
import { writeModel } from "../model-file.ts";
import type { SurveyOptions } from "../options.ts";
import { surveyReport } from "../report.ts";
import type { State } from "../state.ts";
import { layOut, surveyKeys } from "../survey/layout.ts";

const tabulate: Finish<SurveyOptions, State> = {
  async conclude(state, task) {
    const { axis, slicing } = layOut(state.ensemble, task);
    const candidates = candidateCodes(task.options.types);
    const sums = await task.scratch.load(surveyKeys.sums);
    const sampled = { name: "sampled", type: "int64", values: sumsOf(sums, SUM.seen) } as const;
    await writePart(task.out, openEnded("slices"), [0], sliceColumns(sums, slicing.pointsOfSlice, sampled, candidates));
    await writeModel(state, task);
    const marked = sumsOf(sums, SUM.marked).reduce((a, b) => a + b);
    if (marked > 0) task.assume(markerGuess(marked));
    const summary = {
      slices: slicing.slices,
      points: state.ensemble.points,
      sampled: sampled.values.reduce((a, b) => a + b),
      model: state.model,
    };
    const findings: SurveyFindings = {
      state,
      summary,
      axis,
      mean: averagesOf(sums, SUM.mean),
      sd: averagesOf(sums, SUM.sd),
      shares: candidates.map((code) => ({ family: FAMILIES[code], values: averagesOf(sums, SUM.families + code) })),
    };
    return { summary, report: await surveyReport(findings, task) };
  },
};
export default tabulate;

import type { Conclusion, Task } from "../runtime/stage.ts";
import type { FitFindings, SurveyFindings } from "./findings.ts";
import type { FitOptions, SurveyOptions } from "./options.ts";

export async function fitReport({ fits }: FitFindings, _task: Task<FitOptions>): Promise<Conclusion["report"]> {
  return { script: "", data: { fits } };
}

export async function surveyReport(
  { axis }: SurveyFindings,
  _task: Task<SurveyOptions>,
): Promise<Conclusion["report"]> {
  return { script: "", data: { axis } };
}

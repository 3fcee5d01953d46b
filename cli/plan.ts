import { LIMITS, type Limit } from "../api/limits.ts";
import { type Plan, type PlanRequest, plan } from "../api/plan.ts";
import type { JobName } from "../api/types.ts";
import { formatDollars, PRICES } from "../functions/runtime/cost.ts";
import { isS3 } from "../lib/store/url.ts";
import { formatBytes, formatCount, formatSeconds } from "../lib/units.ts";
import { planDescribed } from "./described.ts";
import type { Flags } from "./flags.ts";
import { print, printError, printJson, table } from "./terminal.ts";

export async function printPlan(job: JobName, inputs: readonly string[], options: Flags, flags: Flags): Promise<void> {
  const request = { ...flags, inputs, options } as unknown as PlanRequest<JobName>;
  const forecast = await (flags.describe === undefined
    ? plan(job, request)
    : planDescribed(job, String(flags.describe), request));
  if (flags.json) printJson(forecast);
  else print(describe(forecast, request.out));
  for (const warning of forecast.warnings) printError(`warning: ${warning}`);
}

function describe(
  { stages, tasks, requests, peakMemoryBytes, local, cloud, limits, notes, resultBytes }: Plan,
  out?: string,
): string {
  const rows = stages.map((stage) => [
    stage.name,
    formatCount(stage.turns),
    formatCount(stage.tasks),
    formatSeconds(stage.taskSeconds),
    formatBytes(stage.peakMemoryBytes),
    formatCount(stage.requests),
    formatBytes(stage.bytesRead),
    formatBytes(stage.bytesWritten),
  ]);
  const dollars = cloud.dollars < 0.01 ? "under $0.01" : formatDollars(cloud.dollars);
  const keeping = out === undefined || isS3(out) ? "a month's storage" : "the download";
  return [
    table([
      ["Stage", "Turns", "Tasks", "Task time", "Peak memory", "Requests", "Read", "Written"],
      ...rows,
      ["All", "", formatCount(tasks), "", formatBytes(peakMemoryBytes), formatCount(requests), "", ""],
    ]),
    "",
    table([["AWS limit", "Highest", "Allowed", "In stage"], ...limits.map(limitRow)]),
    ...notes,
    "",
    `Here, ${local.workers} at once: about ${formatSeconds(local.seconds)}`,
    `On AWS, ${cloud.concurrency} at once: about ${formatSeconds(cloud.seconds)} and ${dollars}, with ${keeping} of ${formatBytes(resultBytes)}`,
    `AWS figures come from list prices (${PRICES.asOf}) and assumed speeds, not from runs there.`,
  ].join("\n");
}

function limitRow({ name, highest, allowed, stage = "" }: Limit): string[] {
  const { label, format } = LIMITS[name];
  return [label, format(highest), format(allowed), stage];
}

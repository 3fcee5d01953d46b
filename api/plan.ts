import { findCommand } from "../functions/commands.ts";
import { openInput } from "../functions/runtime/input-access.ts";
import { resolveOptions } from "../functions/runtime/options.ts";
import { resolveRequest } from "../functions/runtime/request.ts";
import { MEBIBYTE } from "../functions/runtime/settings.ts";
import { openStoreAt } from "../lib/store/open.ts";
import { defaultWorkers } from "../local/pool.ts";
import { type Forecast, forecastRun } from "./forecast.ts";
import { planOptions, resolveSettings } from "./settings.ts";
import type { JobName, JobRequest } from "./types.ts";

export interface PlanRequest<Job extends JobName> extends JobRequest<Job> {
  /** Tasks at once on this machine, for the local time. */
  readonly workers?: number;
  /**
   * Tasks at once in the cloud.
   * @default 500
   */
  readonly concurrency?: number;
}

export interface Plan extends Forecast {
  readonly job: JobName;
  /** What the forecast rests on: the job's figures for the input. */
  readonly input: object;
}

/** Forecasts a run from its inputs' headers and samples. It runs nothing and writes nothing. */
export async function plan<Job extends JobName>(job: Job, request: PlanRequest<Job>): Promise<Plan> {
  const command = findCommand(job);
  const { taskMemory, endpoint, workers } = resolveSettings(request);
  const { concurrency } = resolveOptions(planOptions, { concurrency: request.concurrency });
  const memoryBytes = taskMemory * MEBIBYTE;
  const openStore = openStoreAt(endpoint);
  const resolved = await resolveRequest(
    job,
    command,
    { inputs: request.inputs, options: request.options ?? {}, memoryBytes },
    openStore,
  );
  const { options, inputs } = resolved;
  const planner = (await command.planner()).default;
  const input = await planner.describe({
    options,
    memoryBytes,
    inputs: async (option) => inputs[option ?? ""] ?? [],
    open: (file) => openInput(file, openStore),
  });
  const resources = { memoryBytes, concurrency, workers: workers ?? defaultWorkers(memoryBytes) };
  return { job, input, ...forecastRun(planner.forecast(input, options, memoryBytes), resources) };
}

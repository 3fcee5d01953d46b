import { findCommand } from "../functions/commands.ts";
import { describeInputs } from "../functions/runtime/ceiling.ts";
import { resolveOptions } from "../functions/runtime/options.ts";
import { resolveRequest } from "../functions/runtime/request.ts";
import { MEBIBYTE } from "../functions/runtime/settings.ts";
import { Forecaster } from "../functions/shared/forecast.ts";
import { InputError } from "../lib/errors.ts";
import { openStoreAt } from "../lib/store/open.ts";
import { isS3 } from "../lib/store/url.ts";
import { defaultWorkers } from "../local/pool.ts";
import { checkDescription, checkFigures } from "./description.ts";
import { type Forecast, forecastRun } from "./forecast.ts";
import { planOptions, resolveOut, resolveSettings } from "./settings.ts";
import type { JobName, JobRequest } from "./types.ts";

export interface PlanRequest<Job extends JobName> extends Partial<JobRequest<Job>> {
  /** In place of `inputs`: the job's figures for an input, as a plan's `description` has them. */
  readonly description?: object;
  /** Where the result would go. A folder adds the cost of downloading it. Default: it stays on S3. */
  readonly out?: string;
  /** Tasks at once on this machine, for the local time. */
  readonly workers?: number;
  /**
   * Tasks at once in the cloud.
   * @default 500
   */
  readonly concurrency?: number;
}

export interface Plan extends Forecast {
  readonly command: JobName;
  readonly options: object;
  /** What the forecast rests on: the job's figures for the input. */
  readonly description: object;
}

/** Forecasts a run from its inputs' headers and samples, or from a description. It runs nothing and writes nothing. */
export async function plan<Job extends JobName>(job: Job, request: PlanRequest<Job>): Promise<Plan> {
  const command = findCommand(job);
  const { inputs = [] } = request;
  const { taskMemory, endpoint, workers } = resolveSettings({ ...request, inputs });
  const { concurrency } = resolveOptions(planOptions, { concurrency: request.concurrency });
  const memoryBytes = taskMemory * MEBIBYTE;
  const options = resolveOptions(command.options, request.options ?? {});
  command.check?.(options);
  const planner = (await command.planner()).default;

  const forecaster = new Forecaster(memoryBytes);
  async function describe(): Promise<object> {
    const openStore = openStoreAt(endpoint);
    const resolved = await resolveRequest(job, command, { inputs, options, memoryBytes }, openStore);
    return describeInputs(command, resolved, openStore, forecaster);
  }

  const isDescribed = request.description !== undefined;
  if (isDescribed && inputs.length > 0) throw new InputError("description", "stands for the inputs. Give only one.");
  const description = isDescribed ? checkDescription(planner.schema, request.description) : await describe();
  planner.forecast(description, options, forecaster);
  const forecast = forecastRun(forecaster.stages, {
    memoryBytes,
    concurrency,
    isDownloaded: request.out !== undefined && !isS3(resolveOut(request.out)),
    workers: workers ?? defaultWorkers(memoryBytes),
  });
  if (isDescribed) checkFigures([...forecaster.stages, forecast.cloud, forecast.local]);
  return { command: job, options, description, ...forecast };
}

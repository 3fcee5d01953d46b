import { findCommand } from "../functions/commands.ts";
import { openInput } from "../functions/runtime/input-access.ts";
import { resolveOptions } from "../functions/runtime/options.ts";
import { resolveRequest } from "../functions/runtime/request.ts";
import { MEBIBYTE } from "../functions/runtime/settings.ts";
import { forecastUnpack } from "../functions/runtime/unpack.ts";
import { Forecaster } from "../functions/shared/forecast.ts";
import { InputError } from "../lib/errors.ts";
import { openStoreAt } from "../lib/store/open.ts";
import { defaultWorkers } from "../local/pool.ts";
import { checkDescription, checkFigures } from "./description.ts";
import { type Forecast, forecastRun } from "./forecast.ts";
import { planOptions, resolveSettings } from "./settings.ts";
import type { JobName, JobRequest } from "./types.ts";

export interface PlanRequest<Job extends JobName> extends Partial<JobRequest<Job>> {
  /** In place of `inputs`: the job's figures for an input, as a plan's `description` has them. */
  readonly description?: object;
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
  async function describeInputs(): Promise<object> {
    const openStore = openStoreAt(endpoint);
    const files = (await resolveRequest(job, command, { inputs, options, memoryBytes }, openStore)).inputs;
    forecastUnpack(files, forecaster);
    return planner.describe({
      options,
      memoryBytes,
      inputs: async (option) => files[option ?? ""] ?? [],
      open: (file) => openInput(file, openStore),
    });
  }

  const isDescribed = request.description !== undefined;
  if (isDescribed && inputs.length > 0) throw new InputError("description", "stands for the inputs. Give only one.");
  const description = isDescribed ? checkDescription(planner.schema, request.description) : await describeInputs();
  planner.forecast(description, options, forecaster);
  const forecast = forecastRun(forecaster.stages, {
    memoryBytes,
    concurrency,
    workers: workers ?? defaultWorkers(memoryBytes),
  });
  if (isDescribed) checkFigures([...forecaster.stages, forecast.cloud, forecast.local]);
  return { command: job, options, description, ...forecast };
}

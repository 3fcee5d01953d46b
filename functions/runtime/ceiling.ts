/** Holds a cloud run's forecast to its ceiling: at the start, and again when a stage has learnt the input's true size. */
import { InputError } from "../../lib/errors.ts";
import type { OpenStore } from "../../lib/store/open.ts";
import { Forecaster } from "../shared/forecast.ts";
import type { Command } from "./command.ts";
import { checkCeiling, forecastCost } from "./cost.ts";
import { isDownloaded } from "./deployment.ts";
import { openInput } from "./input-access.ts";
import type { Ceiling } from "./protocol.ts";
import type { ResolvedRequest } from "./request.ts";
import type { Session } from "./session.ts";
import { forecastUnpack } from "./unpack.ts";

/** Reads headers and samples, and adds the unpacking, if there is any, to the forecast. */
export async function describeInputs(
  command: Command,
  { inputs, options, memoryBytes }: ResolvedRequest,
  open: OpenStore,
  plan: Forecaster,
): Promise<object> {
  forecastUnpack(inputs, plan);
  return (await command.planner()).default.describe({
    options,
    memoryBytes,
    inputs: async (option) => inputs[option ?? ""] ?? [],
    open: (file) => openInput(file, open),
  });
}

export async function ceilingAtStart(
  command: Command,
  request: ResolvedRequest,
  { dollars, isDownloaded }: { dollars: number; isDownloaded: boolean },
  open: OpenStore,
): Promise<Ceiling> {
  const plan = new Forecaster(request.memoryBytes);
  let description: object;
  try {
    description = await describeInputs(command, request, open, plan);
    (await command.planner()).default.forecast(description, request.options, plan);
  } catch (error) {
    // The run itself says what is wrong with its input, in the words of a local run.
    if (error instanceof InputError) return { dollars };
    throw error;
  }
  checkCeiling(forecastCost(plan.stages, { ...request, isDownloaded }), dollars, "would cost");
  return { dollars, description };
}

export async function checkWithFigures({ run, brief }: Session, figures: object): Promise<void> {
  if (!run.ceiling?.description) return;
  const { options, memoryBytes } = await brief();
  const planner = (await (await import("../commands.ts")).findCommand(run.command).planner()).default;
  const plan = new Forecaster(memoryBytes);
  planner.forecast({ ...run.ceiling.description, ...figures }, options as Record<string, unknown>, plan);
  const cost = forecastCost(plan.stages, { memoryBytes, isDownloaded: isDownloaded(run.out) });
  checkCeiling(cost, run.ceiling.dollars, "would cost");
}

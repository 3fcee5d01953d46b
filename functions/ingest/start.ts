/** Takes a request the way the CLI takes a command: resolve, submit, launch. */
import { InputError } from "../../lib/errors.ts";
import type { OpenStore } from "../../lib/store/open.ts";
import { isWeb } from "../../lib/store/url.ts";
import { readClaim } from "../runtime/claim.ts";
import type { Command } from "../runtime/command.ts";
import type { IngestConfig } from "../runtime/deployment.ts";
import { executionArn } from "../runtime/executions.ts";
import { urlOf } from "../runtime/inputs.ts";
import { latestLaunch } from "../runtime/launch.ts";
import { resolveOptions } from "../runtime/options.ts";
import type { RunRef } from "../runtime/protocol.ts";
import { allFiles, resolveRequest } from "../runtime/request.ts";
import { MEBIBYTE } from "../runtime/settings.ts";
import { submit } from "../runtime/submit.ts";
import { confineFile, confineInput, confineOutput } from "./places.ts";
import type { UploadRequest } from "./request-file.ts";
import type { Outcome, Services } from "./services.ts";

export interface Origin {
  /** The same for every delivery of one event. */
  readonly id: string;
  readonly upload: RunRef["upload"];
  /** It belongs to this upload's key, so a new version of the object may replace what is there. */
  readonly defaultOut: string;
}

export async function start(request: UploadRequest, origin: Origin, services: Services): Promise<Outcome> {
  const { config, openStore } = services;
  const { job, out = origin.defaultOut } = request;
  const { id, upload } = origin;
  const command = services.findCommand(job);
  const stateMachineArn = config.stateMachines[job];
  if (!stateMachineArn) throw new InputError(job, "this stack was deployed without that job.");

  // Asked before submitting, where `overwrite` would take the output from this event's own finished run.
  const execution = `${job}-${id}`;
  if (await services.describe(executionArn(stateMachineArn, execution))) return { outcome: "repeated", execution, out };

  confineOutput(out, config);
  const inputs = request.inputs.map((address) => confineInput(address, config));
  const options = confineOptions(command, request.options ?? {}, config);
  const memoryBytes = config.taskMemory * MEBIBYTE;
  const webPlaces = config.readable.filter(isWeb);
  const openConfined: OpenStore = (location, settings) => openStore(location, { ...settings, webPlaces });
  const resolved = await resolveRequest(job, command, { inputs, options, out, memoryBytes }, openConfined);
  for (const file of allFiles(resolved.inputs)) confineFile(urlOf(file), config);

  const overwrite =
    request.overwrite ?? (out === origin.defaultOut && (await readClaim(await openStore(out)))?.key !== resolved.key);
  const { run, status } = await submit(resolved, { out, overwrite, stackBucket: config.bucket }, openStore);
  if (status === "finished") return { outcome: "repeated", message: "This run has finished already.", out };
  const carrier = status === "resumed" && (await findCarrier(run, stateMachineArn, services));
  if (carrier) return { outcome: "repeated", message: "This run is under way already.", execution: carrier, out };
  const { name, started } = await services.launch({ ...run, upload, webPlaces }, { stateMachineArn, id });
  return { outcome: started ? "started" : "repeated", execution: name, out };
}

/** The execution that is running this very run, as when the same bytes are uploaded twice. */
async function findCarrier(run: RunRef, stateMachineArn: string, services: Services): Promise<string | undefined> {
  const name = await latestLaunch(await services.openStore(run.out));
  const { status, input = "{}" } = (name && (await services.describe(executionArn(stateMachineArn, name)))) || {};
  return status === "RUNNING" && JSON.parse(input).run?.attempt === run.attempt ? name : undefined;
}

function confineOptions(
  command: Command,
  given: Readonly<Record<string, unknown>>,
  config: IngestConfig,
): Readonly<Record<string, unknown>> {
  const options = resolveOptions(command.options, given);
  for (const [name, option] of Object.entries(command.options)) {
    for (const address of option.paths?.(options[name]) ?? []) confineInput(address, config);
  }
  return options;
}

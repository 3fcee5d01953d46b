/** Takes a request the way the CLI takes a command: resolve, price, submit, queue. */

import { InputError } from "../../lib/errors.ts";
import type { OpenStore } from "../../lib/store/open.ts";
import type { Store } from "../../lib/store/store.ts";
import { isWeb } from "../../lib/store/url.ts";
import { readChain } from "../runs/chain.ts";
import { enqueue, figuresOf } from "../runs/queue.ts";
import { now, pointAt, readRecord, writeRecord } from "../runs/records.ts";
import { ceilingAtStart } from "../runtime/ceiling.ts";
import { readClaim } from "../runtime/claim.ts";
import type { Command } from "../runtime/command.ts";
import type { IngestConfig } from "../runtime/deployment.ts";
import { urlOf } from "../runtime/inputs.ts";
import { latestLaunch } from "../runtime/launch.ts";
import { resolveOptions } from "../runtime/options.ts";
import type { RunRef } from "../runtime/protocol.ts";
import { allFiles, resolveRequest } from "../runtime/request.ts";
import { MEBIBYTE } from "../runtime/settings.ts";
import { submit } from "../runtime/submit.ts";
import { announce } from "./endings.ts";
import { confineFile, confineInput, confineOutput } from "./places.ts";
import type { UploadRequest } from "./request-file.ts";
import type { Outcome, Services } from "./services.ts";
import type { Upload } from "./upload.ts";

export async function start(
  request: UploadRequest,
  upload: Upload,
  bucket: Store,
  services: Services,
): Promise<Outcome & { readonly execution: string }> {
  const { job, out = upload.defaultOut, maxCost = services.maxCost } = request;
  const { open } = services;
  const command = services.findCommand(job);
  if (!services.stateMachines[job]) throw new InputError(job, "this stack was deployed without that job.");
  confineOutput(out, services);
  const inputs = request.inputs.map((address) => confineInput(address, services));
  const options = confineOptions(command, request.options ?? {}, services);
  const memoryBytes = services.taskMemory * MEBIBYTE;
  const webPlaces = services.readable.filter(isWeb);
  const openConfined: OpenStore = (location, settings) => open(location, { ...settings, webPlaces });
  const resolved = await resolveRequest(job, command, { inputs, options, out, memoryBytes }, openConfined);
  for (const file of allFiles(resolved.inputs)) confineFile(urlOf(file), services);
  const ceiling = await ceilingAtStart(command, resolved, { dollars: maxCost, isDownloaded: false }, openConfined);

  const overwrite =
    request.overwrite ?? (out === upload.defaultOut && (await readClaim(await open(out)))?.key !== resolved.key);
  const submitted = await submit(resolved, { out, overwrite, stackBucket: services.bucket }, open);
  const run = { ...submitted.run, upload: { key: upload.key, version: upload.version }, webPlaces, ceiling };
  const name = `${job}-${upload.id}`;
  if (submitted.status === "finished") {
    const time = now();
    const { summary } = await figuresOf(services, { run, state: "finished" });
    const about = { name, job, out: run.out, upload: `${bucket.url}/${upload.key}`, requestedAt: time };
    const record = await writeRecord(bucket, { ...about, state: "finished", endedAt: time, summary });
    await pointAt(bucket, name, [run.out]);
    await announce(record, bucket, services);
    return { outcome: "repeated", message: "This run has finished already.", execution: name, out };
  }
  const carrier = submitted.status === "resumed" && (await findCarrier(run, bucket, services));
  if (carrier) {
    await pointAt(bucket, carrier, [run.out]);
    return { outcome: "repeated", message: "This run is under way already.", execution: carrier, out };
  }
  const { state } = await enqueue(services, name, run);
  return { outcome: state === "queued" ? "queued" : "started", execution: name, out };
}

/** The run that is doing this very work, as when the same bytes are uploaded twice. */
async function findCarrier(run: RunRef, bucket: Store, services: Services): Promise<string | undefined> {
  const name = await latestLaunch(await services.open(run.out));
  const record = name === undefined ? undefined : await readRecord(bucket, name);
  if (!record || record.run?.attempt !== run.attempt) return undefined;
  const isGoing = record.state === "queued" || (await readChain(services, record.name))?.state === "running";
  return isGoing ? record.name : undefined;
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

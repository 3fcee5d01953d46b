/** A run on Step Functions: claim the output, upload, launch or join, follow, and download. */
import { randomBytes } from "node:crypto";
import { findCommand } from "../../functions/commands.ts";
import { enqueue } from "../../functions/runs/queue.ts";
import { isLive, type RunRecord } from "../../functions/runs/records.ts";
import { ceilingAtStart } from "../../functions/runtime/ceiling.ts";
import { removeScratch } from "../../functions/runtime/checkpoints.ts";
import { abandonClaim } from "../../functions/runtime/claim.ts";
import { latestLaunch, noteLaunch } from "../../functions/runtime/launch.ts";
import { RESULT_KEY } from "../../functions/runtime/layout.ts";
import { resolveOptions } from "../../functions/runtime/options.ts";
import type { Ceiling, RunRef } from "../../functions/runtime/protocol.ts";
import { allFiles, type ResolvedRequest, resolveRequest } from "../../functions/runtime/request.ts";
import { openSession } from "../../functions/runtime/session.ts";
import { MEBIBYTE } from "../../functions/runtime/settings.ts";
import { submit } from "../../functions/runtime/submit.ts";
import { CeilingError, InputError } from "../../lib/errors.ts";
import { readJson } from "../../lib/store/objects.ts";
import { isS3 } from "../../lib/store/url.ts";
import { costOptions, resolveOut, resolveSettings } from "../settings.ts";
import type { JobName, JobResult, RunRequest } from "../types.ts";
import { bringDown, releaseFolder, remoteOutOf, retireReplaced } from "./download.ts";
import { follow } from "./follow.ts";
import { checkGrants, checkStack, findStack, type Stack } from "./stack.ts";
import { runInto } from "./status.ts";
import { asUploaded, uploadMissing } from "./upload.ts";

interface Prepared {
  readonly stack: Stack;
  readonly ceiling: Ceiling;
  readonly resolved: ResolvedRequest;
  /** The claim on `out`, if that is a folder which lacks the result. */
  readonly local?: RunRef;
  /** The run in the bucket, if it is unfinished. */
  readonly remote?: RunRef;
  readonly notice?: string;
}

export async function runInCloud<Job extends JobName>(job: Job, request: RunRequest<Job>): Promise<JobResult<Job>> {
  const prepared = await prepare(job, request);
  const { stack, local } = prepared;
  await releasingFolder(prepared, async () => {
    const name = await launchOrJoin(prepared, request);
    if (name !== undefined) await follow(stack, name, request);
  });
  if (local) await bringDown(stack, local, request);
  return readJson(await stack.open(resolveOut(request.out)), RESULT_KEY);
}

export async function startInCloud<Job extends JobName>(
  job: Job,
  request: RunRequest<Job>,
): Promise<string | undefined> {
  const prepared = await prepare(job, request);
  const { stack, local, remote } = prepared;
  if (local && !remote) return latestLaunch(await stack.open(remoteOutOf(stack, local)));
  return releasingFolder(prepared, () => launchOrJoin(prepared, request));
}

/** All that can be refused is refused here, before a byte is uploaded. */
async function prepare<Job extends JobName>(job: Job, request: RunRequest<Job>): Promise<Prepared> {
  const command = findCommand(job);
  const { inputs, options = {}, overwrite = false } = request;
  const { workers } = resolveSettings(request);
  const out = resolveOut(request.out);
  if (workers !== undefined)
    request.onNotice?.("--workers has no effect in the cloud, where the stack sets the concurrency.");
  const stack = await findStack(request);
  const { maxCost = stack.maxCost } = resolveOptions(costOptions, { maxCost: request.maxCost });
  checkStack(stack, job, request.taskMemory);
  const memoryBytes = stack.taskMemory * MEBIBYTE;
  const resolved = await resolveRequest(job, command, { inputs, options, out, memoryBytes }, stack.open);
  if (resolved.update && !isS3(out))
    throw new InputError("--update", "works where the result lies. Give an s3:// --out, or leave out --cloud.");
  checkGrants(stack, allFiles(resolved.inputs), out);

  const ceiling = await ceilingAtStart(command, resolved, { dollars: maxCost, isDownloaded: !isS3(out) }, stack.open);

  const found = { stack, ceiling, resolved };
  const folder = isS3(out) ? undefined : await submit(resolved, { out, overwrite }, stack.open);
  if (folder?.status === "finished") return { ...found, notice: folder.notice };
  const local = folder?.run;
  if (local && overwrite) await retireReplaced(stack, local);
  const destination = local ? { out: remoteOutOf(stack, local), overwrite: false } : { out, overwrite };
  const uploaded = { ...resolved, inputs: asUploaded(resolved.inputs, stack) };
  const { run, status, notice } = await submit(uploaded, { ...destination, stackBucket: stack.bucket }, stack.open);
  if (status !== "finished")
    return {
      ...found,
      local,
      remote: run,
      notice: notice ?? (folder?.status === "restarted" ? folder.notice : undefined),
    };
  return { ...found, local, notice: local ? undefined : notice };
}

/** The name of the chain that now carries the run. `undefined` if there is nothing left to run. */
async function launchOrJoin<Job extends JobName>(
  prepared: Prepared,
  request: RunRequest<Job>,
): Promise<string | undefined> {
  const { stack, local, remote, notice } = prepared;
  const latest = remote && (await runInto(stack, remote.out));
  const joined = latest && isLive(latest) && latest.run?.attempt === remote?.attempt ? latest : undefined;
  if (notice && !joined) request.onNotice?.(notice);
  if (!remote) return undefined;
  const { name, state } = joined ?? (await uploadAndLaunch(prepared, remote, request));
  if (local) await noteLaunch(await stack.open(local.out), name);
  request.onStart?.(name);
  if (state === "queued")
    request.onNotice?.(`Run ${name} is queued: stack ${stack.name} runs ${stack.maxRuns} at once.`);
  else
    request.onNotice?.(
      joined ? `Joining run ${name}, which is under way.` : `Started run ${name} on stack ${stack.name}.`,
    );
  return name;
}

async function uploadAndLaunch<Job extends JobName>(
  { stack, ceiling, resolved }: Prepared,
  run: RunRef,
  request: RunRequest<Job>,
): Promise<RunRecord> {
  try {
    await uploadMissing(resolved.inputs, stack, request);
  } catch (error) {
    if (error instanceof InputError) {
      // A function would let go of the output after bad input, but none will run.
      const { out, scratch } = await openSession(run, "", stack.open);
      await abandonClaim(out, run);
      await removeScratch(scratch);
    }
    throw error;
  }
  request.signal?.throwIfAborted();
  return enqueue(stack, `${run.command}-${randomBytes(6).toString("hex")}`, { ...run, ceiling });
}

async function releasingFolder<T>({ stack, local }: Prepared, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (local && error instanceof InputError && !(error instanceof CeilingError)) await releaseFolder(stack, local);
    throw error;
  }
}

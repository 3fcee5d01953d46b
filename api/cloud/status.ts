/** Finds, describes and stops cloud runs. */
import { setTimeout as sleep } from "node:timers/promises";
import { StopExecutionCommand } from "@aws-sdk/client-sfn";
import { arnOf, readChain } from "../../functions/runs/chain.ts";
import { bucketOf } from "../../functions/runs/cloud.ts";
import { endRun, recordOf, withdraw } from "../../functions/runs/queue.ts";
import { isLive, latestAt, listRecords, type RunRecord, readRecord, statusOf } from "../../functions/runs/records.ts";
import { SCRATCH_DAYS } from "../../functions/runtime/deployment.ts";
import { latestLaunch, sfnClient } from "../../functions/runtime/launch.ts";
import { readProgress } from "../../functions/runtime/progress.ts";
import { InputError, RunError } from "../../lib/errors.ts";
import { isS3, normalizeUrl } from "../../lib/store/url.ts";
import type { RunStatus, StackRequest } from "../types.ts";
import { explainAws } from "./errors.ts";
import { findStack, type Stack } from "./stack.ts";

const STOP_MS = { poll: 250, limit: 60_000 };
const DAY_MS = 24 * 3600_000;

export async function describeRun(run: string, request: StackRequest): Promise<RunStatus> {
  const stack = await findStack(request);
  return withProgress(stack, await findRun(stack, run));
}

export async function stopRun(run: string, request: StackRequest): Promise<RunStatus> {
  const stack = await findStack(request);
  return withProgress(stack, await halt(stack, await findRun(stack, run)));
}

export async function listRuns(request: StackRequest): Promise<RunStatus[]> {
  const stack = await findStack(request);
  const records = await listRecords(await bucketOf(stack));
  const recent = records.filter(({ requestedAt }) => Date.now() - Date.parse(requestedAt) < SCRATCH_DAYS * DAY_MS);
  return recent.map((record) => statusOf(stack, record));
}

/** A run as it stands: the record, and for a running one also its executions, which may know more. */
export async function runNamed(stack: Stack, name: string): Promise<RunRecord | undefined> {
  const record = await readRecord(await bucketOf(stack), name);
  if (record && record.state !== "running") return record;
  const chain = await readChain(stack, record?.name ?? name);
  if (!chain) return record;
  if (!record) return recordOf(stack, chain);
  return chain.state === "running" ? { ...record, tail: chain.tail } : endRun(stack, chain);
}

/** The run that was launched last for an output. */
export async function runInto(stack: Stack, out: string): Promise<RunRecord | undefined> {
  const name = await latestLaunch(await stack.open(out));
  return name === undefined ? undefined : runNamed(stack, name);
}

/** Returns once the run is neither queued nor running, even if it was handing over meanwhile. */
export async function halt(stack: Stack, run: RunRecord): Promise<RunRecord> {
  const deadline = performance.now() + STOP_MS.limit;
  let record = run;
  while (isLive(record)) {
    const { name, tail = name } = record;
    if (performance.now() > deadline)
      throw new RunError(`Run ${name} was told to stop, and is still going after a minute. Try again.`);
    if (record.state === "queued") await withdraw(stack, name);
    else await stopExecution(stack, tail);
    await sleep(STOP_MS.poll);
    record = (await runNamed(stack, name)) ?? record;
  }
  return record;
}

async function stopExecution(stack: Stack, name: string): Promise<void> {
  const command = new StopExecutionCommand({ executionArn: arnOf(stack, name), cause: "Stopped by sheaf stop" });
  await sfnClient(stack.endpoint)
    .send(command)
    .catch((error: unknown) => {
      throw explainAws(error, `Cannot stop ${name}`);
    });
}

export async function findRun(stack: Stack, run: string): Promise<RunRecord> {
  const found = isS3(run) ? await runAt(stack, normalizeUrl(run)) : await runCalled(stack, run);
  if (found) return found;
  throw new InputError(
    run,
    `stack ${stack.name} has no run of that name or with that output. Give the name that --detach printed, the run's --out or the upload's address, and check --stack.`,
  );
}

async function runAt(stack: Stack, address: string): Promise<RunRecord | undefined> {
  const latest = await latestAt(await bucketOf(stack), address);
  return latest ? runNamed(stack, latest.name) : runInto(stack, address);
}

/** By its name or its folder. A run that was resumed goes on under a new name, to which its older names lead. */
async function runCalled(stack: Stack, nameOrFolder: string): Promise<RunRecord | undefined> {
  const named = await runNamed(stack, nameOrFolder);
  if (!named) return runInto(stack, nameOrFolder);
  if (isLive(named) || !named.run) return named;
  const latest = await runInto(stack, named.out);
  return latest?.run?.attempt === named.run.attempt ? latest : named;
}

async function withProgress(stack: Stack, record: RunRecord): Promise<RunStatus> {
  const { run, state } = record;
  return statusOf(stack, record, run && state !== "finished" ? await readProgress(run, stack.open) : undefined);
}

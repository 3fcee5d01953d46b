import { readProgress } from "../../functions/runtime/progress.ts";
import { InputError } from "../../lib/errors.ts";
import type { RunStatus, StackRequest } from "../types.ts";
import { type Chain, chainAt, lengthOf, readChain, stopChain } from "./chain.ts";
import { findStack, type Stack } from "./stack.ts";

export async function statusOf(run: string, request: StackRequest): Promise<RunStatus> {
  const stack = await findStack(request);
  return describe(stack, await findChain(stack, run));
}

export async function stopRun(run: string, request: StackRequest): Promise<RunStatus> {
  const stack = await findStack(request);
  return describe(stack, await stopChain(stack, await findChain(stack, run)));
}

/** A run that was resumed goes on under a new name, to which its older names lead. */
async function findChain(stack: Stack, run: string): Promise<Chain> {
  const named = await readChain(stack, run);
  if (named?.state === "running") return named;
  const latest = await chainAt(stack, named?.run.out ?? run);
  const chain = named && latest?.run.attempt !== named.run.attempt ? named : latest;
  if (chain) return chain;
  throw new InputError(
    run,
    `stack ${stack.name} has no run of that name or with that output. Give the name that --detach printed or the run's --out, and check --stack.`,
  );
}

async function describe(stack: Stack, chain: Chain): Promise<RunStatus> {
  const { name, run, state, arn, error } = chain;
  return {
    name,
    job: run.command,
    state,
    out: run.out,
    executions: lengthOf(chain),
    executionArn: arn,
    progress: state === "finished" ? undefined : await readProgress(run, stack.open),
    error: error?.message,
  };
}

/** Reads and stops the chain of executions that carries a run. */
import { setTimeout as sleep } from "node:timers/promises";
import { DescribeExecutionCommand, type DescribeExecutionOutput, StopExecutionCommand } from "@aws-sdk/client-sfn";
import { executionArn, nextExecutionName } from "../../functions/runtime/executions.ts";
import { errorOf } from "../../functions/runtime/failures.ts";
import { latestLaunch, sfnClient } from "../../functions/runtime/launch.ts";
import type { RunRef } from "../../functions/runtime/protocol.ts";
import { RunError } from "../../lib/errors.ts";
import type { RunStatus } from "../types.ts";
import { explainAws } from "./errors.ts";
import type { Stack } from "./stack.ts";

/** A chain, as seen at its newest execution. */
export interface Chain {
  /** Of its first execution. */
  readonly name: string;
  /** Of its newest. */
  readonly tail: string;
  readonly arn: string;
  readonly run: RunRef;
  readonly state: RunStatus["state"];
  readonly error?: Error;
}

const PART = /-part(\d+)$/;
const STOP_MS = { poll: 250, limit: 60_000 };

export function lengthOf({ tail }: Chain): number {
  return Number(PART.exec(tail)?.[1] ?? 1);
}

/** Follows a chain from any of its executions to its newest. `undefined` if there is no such execution. */
export async function readChain(stack: Stack, from: string): Promise<Chain | undefined> {
  let chain: Chain | undefined;
  for (let name = from; ; name = nextExecutionName(name)) {
    const arn = arnOf(stack, name);
    const execution = arn && (await describe(stack, arn));
    if (!execution) return chain;
    const { run } = JSON.parse(execution.input ?? "{}");
    chain = { name: from.replace(PART, ""), tail: name, arn, run, ...outcomeOf(execution) };
    // One that was stopped just as it handed over has a successor too.
    if (execution.status === "RUNNING") return chain;
  }
}

/** The chain that was launched last for an output. */
export async function chainAt(stack: Stack, out: string): Promise<Chain | undefined> {
  const name = await latestLaunch(await stack.open(out));
  return name === undefined ? undefined : readChain(stack, name);
}

/** Returns once no execution of the chain is running, even if it was handing over meanwhile. */
export async function stopChain(stack: Stack, chain: Chain): Promise<Chain> {
  for (const deadline = performance.now() + STOP_MS.limit; chain.state === "running"; ) {
    if (performance.now() > deadline)
      throw new RunError(`Run ${chain.name} was told to stop, and is still going after a minute. Try again.`);
    await sfnClient(stack.endpoint)
      .send(new StopExecutionCommand({ executionArn: chain.arn, cause: "Stopped by sheaf stop" }))
      .catch((error: unknown) => {
        throw explainAws(error, `Cannot stop ${chain.name}`);
      });
    await sleep(STOP_MS.poll);
    chain = (await readChain(stack, chain.tail)) ?? chain;
  }
  return chain;
}

/** An execution's name begins with its command. */
function arnOf({ stateMachines }: Stack, name: string): string | undefined {
  const command = /^([a-z]+)-[\w-]{1,70}$/.exec(name)?.[1] ?? "";
  if (!Object.hasOwn(stateMachines, command)) return undefined;
  return executionArn(stateMachines[command], name);
}

function describe({ endpoint }: Stack, executionArn: string): Promise<DescribeExecutionOutput | undefined> {
  return sfnClient(endpoint)
    .send(new DescribeExecutionCommand({ executionArn }))
    .catch((error: Error) => {
      if (error.name === "ExecutionDoesNotExist") return undefined;
      throw explainAws(error, `Cannot read the execution ${executionArn}`);
    });
}

function outcomeOf({ status, output, error, cause }: DescribeExecutionOutput): Pick<Chain, "state" | "error"> {
  switch (status) {
    case "RUNNING":
      return { state: "running" };
    case "SUCCEEDED":
      // One that handed over ends with its successor's ARN. Step Functions may take a moment to show that one.
      return { state: JSON.parse(output ?? "null")?.ExecutionArn ? "running" : "finished" };
    case "ABORTED":
      return { state: "stopped" };
    case "TIMED_OUT":
      return { state: "failed", error: new RunError("The execution ran out of time. Run again to resume.") };
    default:
      return { state: "failed", error: errorOf({ Error: error ?? "no error", Cause: cause }) };
  }
}

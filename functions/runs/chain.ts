/** Reads the chain of executions that carries a run. */
import { RunError } from "../../lib/errors.ts";
import { executionArn, firstExecutionName, nextExecutionName } from "../runtime/executions.ts";
import { errorOf } from "../runtime/failures.ts";
import type { RunRef } from "../runtime/protocol.ts";
import type { Cloud, Described } from "./cloud.ts";

/** A chain, as seen at its newest execution. */
export interface Chain {
  /** Of its first execution. */
  readonly name: string;
  /** Of its newest. */
  readonly tail: string;
  readonly run: RunRef;
  readonly state: "running" | "finished" | "failed" | "stopped";
  readonly error?: Error;
}

/** Follows a chain from any of its executions to its newest. `undefined` if there is no such execution. */
export async function readChain(cloud: Cloud, from: string): Promise<Chain | undefined> {
  let chain: Chain | undefined;
  for (let name = from; ; name = nextExecutionName(name)) {
    const arn = arnOf(cloud, name);
    const execution = arn && (await cloud.executions.describe(arn));
    if (!execution) return chain;
    chain = chainOf(name, execution);
    // One that was stopped just as it handed over has a successor too.
    if (execution.status === "RUNNING") return chain;
  }
}

export function chainOf(tail: string, execution: Described): Chain {
  return {
    name: firstExecutionName(tail),
    tail,
    run: JSON.parse(execution.input ?? "{}").run,
    ...outcomeOf(execution),
  };
}

/** An execution's name begins with its command. */
export function arnOf({ stateMachines }: Cloud, name: string): string | undefined {
  const command = /^([a-z]+)-[\w-]{1,70}$/.exec(name)?.[1] ?? "";
  return Object.hasOwn(stateMachines, command) ? executionArn(stateMachines[command], name) : undefined;
}

function outcomeOf({ status, output, error, cause }: Described): Pick<Chain, "state" | "error"> {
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
      return { state: "failed", error: errorOf({ Error: error ?? "no error", Cause: cause ?? undefined }) };
  }
}

/** The function that EventBridge calls when an object arrives in the stack's bucket, or an execution fails. */
import { DescribeExecutionCommand } from "@aws-sdk/client-sfn";
import { openStore } from "../../lib/store/open.ts";
import { findCommand } from "../commands.ts";
import { INGEST_VARIABLE } from "../runtime/deployment.ts";
import { launch, sfnClient } from "../runtime/launch.ts";
import type { IngestEvent } from "./events.ts";
import { ingest } from "./ingest.ts";
import type { Outcome, Services } from "./services.ts";

export async function handler(event: IngestEvent): Promise<Outcome> {
  const config = process.env[INGEST_VARIABLE];
  if (!config) throw new Error(`${INGEST_VARIABLE} is not set. The stack sets it on this function.`);
  const outcome = await ingest(event, {
    config: JSON.parse(config),
    openStore,
    findCommand,
    launch: (run, settings) => launch(run, settings, openStore),
    describe,
  });
  console.log(JSON.stringify(outcome));
  return outcome;
}

async function describe(executionArn: string): ReturnType<Services["describe"]> {
  try {
    return await sfnClient().send(new DescribeExecutionCommand({ executionArn }));
  } catch (error) {
    if ((error as Error).name === "ExecutionDoesNotExist") return undefined;
    throw error;
  }
}

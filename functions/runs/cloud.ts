/** What the CLI and the ingest function need of a deployed stack in order to queue and follow runs. */
import { DescribeExecutionCommand, StartExecutionCommand } from "@aws-sdk/client-sfn";
import type { OpenStore } from "../../lib/store/open.ts";
import type { Store } from "../../lib/store/store.ts";
import type { Deployment } from "../runtime/deployment.ts";
import { sfnClient } from "../runtime/launch.ts";

export interface Described {
  readonly status?: string;
  readonly input?: string | null;
  readonly output?: string | null;
  readonly error?: string | null;
  readonly cause?: string | null;
}

export interface Executions {
  /** A name that is taken is no error, so starting twice starts one. */
  start(stateMachineArn: string, name: string, input: object): Promise<void>;
  /** `undefined` if there is no such execution. */
  describe(executionArn: string): Promise<Described | undefined>;
}

export interface Cloud extends Pick<Deployment, "bucket" | "stateMachines" | "maxRuns" | "taskMemory"> {
  readonly open: OpenStore;
  readonly executions: Executions;
}

export function bucketOf({ bucket, open }: Cloud): Promise<Store> {
  return open(`s3://${bucket}`);
}

/** `explain` puts any other error into words. */
export function stepFunctions(
  endpoint?: string,
  explain = (error: Error, _attempt: string): Error => error,
): Executions {
  const unless =
    (expected: string, attempt: string) =>
    (error: Error): undefined => {
      if (error.name !== expected) throw explain(error, attempt);
    };
  return {
    async start(stateMachineArn, name, input) {
      await sfnClient(endpoint)
        .send(new StartExecutionCommand({ stateMachineArn, name, input: JSON.stringify(input) }))
        .catch(unless("ExecutionAlreadyExists", `Cannot start an execution of ${stateMachineArn}`));
    },
    describe: (executionArn) =>
      sfnClient(endpoint)
        .send(new DescribeExecutionCommand({ executionArn }))
        .catch(unless("ExecutionDoesNotExist", `Cannot read the execution ${executionArn}`)),
  };
}

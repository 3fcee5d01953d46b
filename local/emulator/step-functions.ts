/** Step Functions' StartExecution, DescribeExecution and StopExecution, on the local interpreter. */
import { setTimeout as sleep } from "node:timers/promises";
import { executionArn as arnOf } from "../../functions/runtime/executions.ts";
import { DEFAULT_SETTINGS } from "../../functions/runtime/settings.ts";
import { messageOf } from "../../lib/errors.ts";
import { readJson } from "../../lib/store/objects.ts";
import type { OpenStore } from "../../lib/store/open.ts";
import type { StateMachine } from "../../workflows/builder/language.ts";
import type { Answer } from "../answer.ts";
import { execute, type Services } from "../interpreter/interpreter.ts";
import { StatesError } from "../interpreter/paths.ts";

export interface Machine {
  readonly definition: StateMachine;
  invoke(event: unknown): Promise<Answer>;
}

export interface StepFunctionsSettings {
  /** By ARN. */
  readonly machines: ReadonlyMap<string, Machine>;
  readonly openStore: OpenStore;
  /** The most children of a Map at once. */
  readonly concurrency: number;
  onEnd(execution: Description): void;
}

/** As DescribeExecution gives it. Times are in epoch seconds. */
export interface Description {
  readonly executionArn: string;
  readonly stateMachineArn: string;
  readonly name: string;
  readonly input: string;
  readonly startDate: number;
  readonly status: "RUNNING" | "SUCCEEDED" | "FAILED" | "ABORTED";
  readonly stopDate?: number;
  readonly output?: string;
  readonly error?: string;
  readonly cause?: string;
}

/** A refusal, under the name that the SDK gives its error. */
export class ServiceError extends Error {
  constructor(
    override readonly name: string,
    message: string,
  ) {
    super(message);
  }
}

interface Execution {
  description: Description;
  readonly stopper: AbortController;
}

export class StepFunctions {
  private readonly executions = new Map<string, Execution>();

  constructor(private readonly settings: StepFunctionsSettings) {}

  call(action: string, request: Readonly<Record<string, string>>): object {
    switch (action) {
      case "StartExecution":
        return this.start(request.stateMachineArn, request.name ?? crypto.randomUUID(), request.input ?? "{}");
      case "DescribeExecution":
        return this.find(request.executionArn).description;
      case "StopExecution":
        return this.end(this.find(request.executionArn), {
          status: "ABORTED",
          error: request.error,
          cause: request.cause,
        });
      default:
        throw new ServiceError("UnknownOperationException", `Sheaf's emulator has no ${action}.`);
    }
  }

  stopAll(): void {
    for (const execution of this.executions.values()) this.end(execution, { status: "ABORTED" });
  }

  private find(arn: string): Execution {
    const execution = this.executions.get(arn);
    if (!execution) throw new ServiceError("ExecutionDoesNotExist", `There is no execution ${arn}.`);
    return execution;
  }

  private start(stateMachineArn: string, name: string, input: string): Description {
    const machine = this.settings.machines.get(stateMachineArn);
    if (!machine) throw new ServiceError("StateMachineDoesNotExist", `There is no state machine ${stateMachineArn}.`);
    const executionArn = arnOf(stateMachineArn, name);
    const earlier = this.executions.get(executionArn)?.description;
    if (earlier?.status === "RUNNING" && earlier.input === input) return earlier;
    if (earlier) throw new ServiceError("ExecutionAlreadyExists", `The name of ${executionArn} is taken.`);

    const execution: Execution = {
      description: { executionArn, stateMachineArn, name, input, startDate: Date.now() / 1000, status: "RUNNING" },
      stopper: new AbortController(),
    };
    this.executions.set(executionArn, execution);
    void this.carry(machine, execution);
    return execution.description;
  }

  private async carry(machine: Machine, execution: Execution): Promise<void> {
    const { name, input } = execution.description;
    try {
      const output = await execute(machine.definition, name, JSON.parse(input), this.servicesOf(machine, execution));
      this.end(execution, { status: "SUCCEEDED", output: JSON.stringify(output) });
    } catch (thrown) {
      const { name, cause } =
        thrown instanceof StatesError ? thrown : { name: "States.Runtime", cause: messageOf(thrown) };
      this.end(execution, { status: "FAILED", error: name, cause });
    }
  }

  private end(execution: Execution, ending: Partial<Description>): Description {
    if (execution.description.status === "RUNNING") {
      execution.description = { ...execution.description, ...ending, stopDate: Date.now() / 1000 };
      execution.stopper.abort();
      this.settings.onEnd(execution.description);
    }
    return execution.description;
  }

  private servicesOf(machine: Machine, { description, stopper: { signal } }: Execution): Services {
    const { openStore, concurrency } = this.settings;
    return {
      concurrency,
      historyLimit: DEFAULT_SETTINGS.historyLimit,
      sleep: (seconds) => sleep(seconds * 1000, undefined, { signal }),
      async invoke(event) {
        signal.throwIfAborted();
        const answer = await machine.invoke(event);
        if ("errorType" in answer) throw new StatesError(answer.errorType, JSON.stringify(answer));
        return answer.payload;
      },
      async readItems(bucket, key) {
        return readJson<unknown[]>(await openStore(`s3://${bucket}`), key).catch((error: unknown) => {
          throw new StatesError("States.ItemReaderFailed", messageOf(error));
        });
      },
      startExecution: async (name, input) => {
        signal.throwIfAborted();
        try {
          this.start(description.stateMachineArn, name, JSON.stringify(input));
        } catch (error) {
          throw new StatesError(`StepFunctions.${(error as Error).name}Exception`, messageOf(error));
        }
      },
    };
  }
}

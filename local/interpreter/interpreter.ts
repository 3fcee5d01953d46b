/** Runs one execution of a state machine, within Step Functions' limits on payload and history. */
import { mapConcurrently } from "../../lib/concurrent.ts";
import {
  type ChoiceState,
  INVOKE_LAMBDA,
  type MapState,
  type State,
  type StateMachine,
  type TaskState,
} from "../../workflows/builder/language.ts";
import { fill, place, StatesError, select } from "./paths.ts";
import { assertInterpretable } from "./subset.ts";

const PAYLOAD_LIMIT = 256 * 1024;
const EVENTS: Readonly<Record<State["Type"] | "retry", number>> = {
  Task: 5,
  Map: 6,
  Choice: 2,
  Wait: 2,
  Succeed: 2,
  Fail: 1,
  retry: 3,
};
/** `States.ALL` does not match these. */
const FATAL = ["States.Runtime", "States.DataLimitExceeded"];

/** What a definition calls on. A `StatesError` from these can be retried and caught; any other ends the execution. */
export interface Services {
  invoke(payload: unknown): Promise<unknown>;
  readItems(bucket: string, key: string): Promise<readonly unknown[]>;
  startExecution(name: string, input: unknown): Promise<void>;
  sleep(seconds: number): Promise<void>;
  /** The most children of a Map at once, whatever the definition allows. */
  readonly concurrency: number;
  readonly historyLimit: number;
}

interface Transition {
  readonly output: unknown;
  readonly next?: string;
}

/** Returns the execution's output, or throws the `StatesError` with which it failed. */
export function execute(machine: StateMachine, name: string, input: unknown, services: Services): Promise<unknown> {
  assertInterpretable(machine);
  return new Execution(name, services).run(machine, input);
}

class Execution {
  private events = 1;

  constructor(
    private readonly name: string,
    private readonly services: Services,
  ) {}

  async run(machine: StateMachine, input: unknown): Promise<unknown> {
    let transition: Transition = { output: withinLimit(input, "The execution's input"), next: machine.StartAt };
    while (transition.next !== undefined) {
      const name = transition.next;
      const { output, next } = await this.enter(name, machine.States[name], transition.output);
      transition = { output: withinLimit(output, `The output of "${name}"`), next };
    }
    return transition.output;
  }

  private async enter(name: string, state: State, input: unknown): Promise<Transition> {
    this.record(EVENTS[state.Type]);
    if (state.Type === "Succeed") return { output: input };
    if (state.Type === "Fail")
      throw new StatesError(state.Error ?? String(select(state.ErrorPath ?? "", input)), state.Cause);
    if (state.Type === "Choice") return { output: input, next: choose(name, state, input) };
    if (state.Type === "Wait") {
      await this.services.sleep(select(state.SecondsPath, input) as number);
      return { output: input, next: state.Next };
    }
    try {
      return {
        output: state.Type === "Task" ? await this.task(name, state, input) : await this.map(name, state, input),
        next: state.Next,
      };
    } catch (error) {
      const catcher = state.Catch?.find(({ ErrorEquals }) => matches(ErrorEquals, error));
      if (!catcher || !(error instanceof StatesError)) throw error;
      return {
        output: place(catcher.ResultPath, input, { Error: error.name, Cause: error.cause }),
        next: catcher.Next,
      };
    }
  }

  private async task(name: string, state: TaskState, input: unknown): Promise<unknown> {
    const attempts = new Map<object, number>();
    for (let retries = 0; ; retries++) {
      try {
        const parameters = withinLimit(
          fill(state.Parameters, input, this.context(name, retries)),
          `The input of "${name}"`,
        );
        const result = withinLimit(await this.call(state, parameters), `The result of "${name}"`);
        return state.OutputPath === null ? {} : select(state.OutputPath ?? "$", result);
      } catch (error) {
        const retrier = state.Retry?.find(({ ErrorEquals }) => matches(ErrorEquals, error));
        const attempt = retrier ? (attempts.get(retrier) ?? 0) : 0;
        if (!retrier || attempt >= retrier.MaxAttempts) throw error;
        attempts.set(retrier, attempt + 1);
        this.record(EVENTS.retry);
        await this.services.sleep(
          Math.random() * Math.min(retrier.MaxDelaySeconds, retrier.IntervalSeconds * retrier.BackoffRate ** attempt),
        );
      }
    }
  }

  private async call({ Resource }: TaskState, parameters: Record<string, unknown>): Promise<object> {
    if (Resource === INVOKE_LAMBDA) return { Payload: await this.services.invoke(parameters.Payload), StatusCode: 200 };
    await this.services.startExecution(parameters.Name as string, parameters.Input);
    return { ExecutionArn: parameters.Name };
  }

  /** Each child is an execution with a history of its own, and the parent learns only that one failed. */
  private async map(name: string, state: MapState, input: unknown): Promise<unknown> {
    const context = this.context(name, 0);
    const { Bucket, Key } = fill(state.ItemReader.Parameters, input, context);
    const items = await this.services.readItems(Bucket as string, Key as string);
    const concurrency = Math.min(this.services.concurrency, select(state.MaxConcurrencyPath, input) as number);
    const outputs = await mapConcurrently(items, concurrency, async (Value, Index) => {
      const assignment = fill(state.ItemSelector, input, { ...context, Map: { Item: { Index, Value } } });
      return new Execution(`${this.name}/${Index}`, this.services)
        .run(state.ItemProcessor, assignment)
        .catch((error: unknown) => {
          if (!(error instanceof StatesError)) throw error;
          throw new StatesError(
            "States.ExceedToleratedFailureThreshold",
            FATAL.includes(error.name) ? error.message : "",
          );
        });
    });
    withinLimit(outputs, `The outputs of the children of "${name}"`);
    return input;
  }

  private context(state: string, retries: number): object {
    return {
      Execution: { Name: this.name },
      StateMachine: { Id: "local" },
      State: { Name: state, RetryCount: retries },
    };
  }

  private record(events: number): void {
    this.events += events;
    const { historyLimit } = this.services;
    if (this.events > historyLimit)
      throw new StatesError("States.Runtime", `The execution's history has passed ${historyLimit} events`);
  }
}

export function choose(name: string, state: ChoiceState, input: unknown): string {
  const rule = state.Choices.find(
    ({ Variable, BooleanEquals, StringEquals }) => select(Variable, input) === (BooleanEquals ?? StringEquals),
  );
  const next = rule?.Next ?? state.Default;
  if (next === undefined) throw new StatesError("States.NoChoiceMatched", `No rule of "${name}" matches`);
  return next;
}

function matches(names: readonly string[], error: unknown): boolean {
  return (
    error instanceof StatesError &&
    (names.includes(error.name) || (names.includes("States.ALL") && !FATAL.includes(error.name)))
  );
}

/** The value as it comes out of JSON, which is how it travels in the cloud. */
function withinLimit<T>(value: T, what: string): T {
  const text = JSON.stringify(value);
  const bytes = Buffer.byteLength(text);
  if (bytes > PAYLOAD_LIMIT)
    throw new StatesError("States.DataLimitExceeded", `${what} is ${bytes} bytes, and the limit is ${PAYLOAD_LIMIT}`);
  return JSON.parse(text) as T;
}

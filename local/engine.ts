/** Stands in for Step Functions: carries a run through its chain of executions. */
import { randomUUID } from "node:crypto";
import { isAbsolute } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { errorOf } from "../functions/runtime/failures.ts";
import type { Progress } from "../functions/runtime/progress.ts";
import type { Invocation, RunRef } from "../functions/runtime/protocol.ts";
import type { Settings } from "../functions/runtime/settings.ts";
import { messageOf } from "../lib/errors.ts";
import { readJson } from "../lib/store/objects.ts";
import type { StateMachine } from "../workflows/builder/language.ts";
import type { Answer } from "./answer.ts";
import { execute, type Services } from "./interpreter/interpreter.ts";
import { StatesError } from "./interpreter/paths.ts";

export interface EngineSettings extends Pick<Settings, "openStore" | "historyLimit"> {
  invoke(event: Invocation): Promise<Answer>;
  /** The most invocations at once. */
  readonly workers: number;
  readonly signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  /** Waits before a retry. */
  sleep?(seconds: number): Promise<void>;
}

/** Returns the number of executions that it took. Throws the same errors as a run in the cloud. */
export async function runLocally(machine: StateMachine, run: RunRef, settings: EngineSettings): Promise<number> {
  const executions: { name: string; input: unknown }[] = [{ name: randomUUID(), input: { run } }];
  const services = servicesOf(settings, async (name, input) => void executions.push({ name, input }));
  try {
    for (const { name, input } of executions) await execute(machine, name, input, services);
  } catch (error) {
    throw error instanceof StatesError ? errorOf({ Error: error.name, Cause: error.cause }) : error;
  }
  return executions.length;
}

function servicesOf(settings: EngineSettings, startExecution: Services["startExecution"]): Services {
  const { signal, onProgress } = settings;
  const tasks = { done: 0, total: 0 };
  return {
    startExecution,
    concurrency: settings.workers,
    historyLimit: settings.historyLimit,
    sleep: settings.sleep ?? ((seconds) => sleep(seconds * 1000, undefined, { signal })),

    async readItems(bucket, key) {
      try {
        const items = await readJson<unknown[]>(
          await settings.openStore(isAbsolute(bucket) ? bucket : `s3://${bucket}`),
          key,
        );
        Object.assign(tasks, { done: 0, total: items.length });
        return items;
      } catch (error) {
        throw new StatesError("States.ItemReaderFailed", messageOf(error));
      }
    },

    async invoke(payload) {
      signal?.throwIfAborted();
      const event = payload as Invocation;
      const isAlone = event.op === "step" || event.op === "finish";
      const isWork = event.op === "task" && "units" in event.input.item;
      if (isAlone) onProgress?.({ stage: event.name, done: 0, total: 1 });
      if (isWork && event.input.index === 0) onProgress?.({ stage: event.name, ...tasks });
      const answer = await settings.invoke(event);
      if ("errorType" in answer) throw new StatesError(answer.errorType, JSON.stringify(answer));
      if (isAlone) onProgress?.({ stage: event.name, done: 1, total: 1 });
      if (isWork) onProgress?.({ stage: event.name, done: ++tasks.done, total: tasks.total });
      return answer.payload;
    },
  };
}

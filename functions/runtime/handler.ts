import { control } from "./control.ts";
import { firstExecutionName } from "./executions.ts";
import { nameError } from "./failures.ts";
import { type AnyFanOut, recordFailure, runTask } from "./fan-out.ts";
import { collectGarbage } from "./garbage.ts";
import type { Cursor, Invocation, StageCall } from "./protocol.ts";
import { loadStage } from "./relay/sealing.ts";
import { resume } from "./resume.ts";
import { openSession, type Session } from "./session.ts";
import { type Settings, settingsFromEnvironment } from "./settings.ts";
import type { StageTable } from "./stage.ts";
import { UNPACK_STAGE, unpackStage } from "./unpack.ts";

/** Lambda's signature. */
export type Handler = (event: Invocation) => Promise<Cursor | null>;

/** The one function that serves all of a job's states. */
export function createHandler(stages: StageTable, settings: Settings = settingsFromEnvironment()): Handler {
  return async (event) => {
    collectGarbage();
    const logEnd = settings.logsTasks ? logStart(event) : undefined;
    try {
      const session = await openSession(event.input.run, executionOf(event), settings.openStore);
      const answer = await dispatch(event, settings.keepsScratch ? keepingScratch(session) : session);
      logEnd?.();
      return answer;
    } catch (error) {
      const named = nameError(error, "name" in event ? event.name : event.op);
      logEnd?.(named);
      throw named;
    }
  };

  async function dispatch(event: Invocation, session: Session): Promise<Cursor | null> {
    switch (event.op) {
      case "resume":
        return resume(event, session, settings);
      case "task":
        await runTask(session, (await stageOf(stages, event, session)) as AnyFanOut, event.input);
        return null;
      case "recordFailure":
        await recordFailure(session, event.input);
        return null;
      default:
        return control(event, await stageOf(stages, event, session), session, settings);
    }
  }
}

export async function stageOf(stages: StageTable, call: StageCall, session: Session): Promise<object> {
  return call.stage === UNPACK_STAGE ? unpackStage(session) : loadStage(stages, call);
}

/** Returns what logs the end. Lambda would put text before a line of `console.log`. */
function logStart(event: Invocation): (error?: Error) => void {
  const began = performance.now();
  const stage = "name" in event ? event.name : event.op;
  const item = event.op === "task" ? event.input.index : event.op;
  const log = (fields: object): void => {
    const line = {
      run: firstExecutionName(executionOf(event)),
      stage,
      item,
      time: new Date(),
      ...fields,
      memoryBytes: process.memoryUsage.rss(),
    };
    process.stdout.write(`${JSON.stringify(line)}\n`);
  };
  log({ event: "start" });
  return (error) => log({ event: "end", seconds: Math.round(performance.now() - began) / 1000, error: error?.message });
}

function keepingScratch(session: Session): Session {
  return { ...session, scratch: { ...session.scratch, delete: async () => {} } };
}

function executionOf(event: Invocation): string {
  if (event.op === "resume") return event.execution;
  const { execution } = event.input;
  return typeof execution === "string" ? execution : execution.name;
}

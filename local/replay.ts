/** Runs one task of a run whose scratch was kept, in this thread, and throws away what it writes. */
import { type CommandName, findCommand } from "../functions/commands.ts";
import type { StoredCheckpoint } from "../functions/runtime/checkpoints.ts";
import type { AnyFanOut } from "../functions/runtime/fan-out.ts";
import { stageOf } from "../functions/runtime/handler.ts";
import { PRIVATE_PREFIX, scratchKeys } from "../functions/runtime/layout.ts";
import type { Checkpoint, Invocation, MapItem, ResumeCall, StageCall } from "../functions/runtime/protocol.ts";
import { type Brief, openSession, type Session } from "../functions/runtime/session.ts";
import type { Coordinator, Finish, Step } from "../functions/runtime/stage.ts";
import { perform } from "../functions/runtime/task.ts";
import { InputError } from "../lib/errors.ts";
import { modifiedAt } from "../lib/store/file-facts.ts";
import { listAll, readJson } from "../lib/store/objects.ts";
import { openStore } from "../lib/store/open.ts";
import type { Store } from "../lib/store/store.ts";
import { joinUrl } from "../lib/store/url.ts";
import type { StateMachine, TaskState } from "../workflows/builder/language.ts";
import { definitionOf } from "../workflows/index.ts";
import { choose } from "./interpreter/interpreter.ts";

/** A step, or a pass of a Map, with the checkpoint that it started from. */
interface Turn {
  readonly call: StageCall & Pick<Invocation, "op">;
  readonly from: Pick<Checkpoint, "sequence" | "at" | "state" | "map">;
}

/** `stage` is a name of the result's `stages`. Turns and tasks count from 0. Returns what the task returned. */
export async function replay(out: string, stage: string, which: { turn: number; task: number }): Promise<unknown> {
  const session = await openKept(out);
  const turns = await turnsOf(session);
  const turn = turns.filter(({ call }) => call.name === stage)[which.turn];
  if (!turn) {
    const names = [...new Set(turns.map(({ call }) => call.name))].join(", ");
    throw new InputError(stage, `the run has no turn ${which.turn} of such a stage. It reached ${names}.`);
  }
  const { call, from } = turn;
  const { stages } = await import(`../functions/${session.run.job}/stages.ts`);
  const code = await stageOf(stages, call, session);
  const work = async (task: Coordinator<object>): Promise<unknown> => {
    if (call.op === "step") return (code as Step<object, object, object>).run(from.state, task);
    if (call.op === "finish") return (await (code as Finish<object, object>).conclude(from.state, task)).summary;
    const items = await readJson<MapItem[]>(session.scratch, scratchKeys.manifest(from.sequence));
    const item = items[which.task];
    if (!item || !("units" in item)) throw new InputError("--task", `must be below ${items.length} in this turn.`);
    const results: unknown[] = [];
    for (const unit of item.units) results.push(await (code as AnyFanOut).each(unit, from.state, task));
    return results;
  };
  return (await perform(session, { names: ["**"] }, true, work)).value;
}

/** The latest run that has left scratch in the folder. */
async function openKept(folder: string): Promise<Session> {
  const store = await openStore(folder);
  const age = (key: string): bigint => modifiedAt(joinUrl(store.url, key));
  const keys = (await listAll(store, PRIVATE_PREFIX)).map(({ key }) => key);
  const [brief] = keys.filter((key) => key.endsWith(`/${scratchKeys.brief}`)).sort((a, b) => Number(age(b) - age(a)));
  if (brief === undefined)
    throw new InputError(folder, "holds no scratch. Run into a folder with SHEAF_KEEP_SCRATCH=1.");
  const [, key, attempt] = brief.split("/");
  const { command } = await readJson<Brief>(store, brief);
  const run = { command, job: findCommand(command).job, key, attempt, out: store.url, scratch: store.url };
  const session = await openSession(run, "replay", openStore);
  const readOnly = (kept: Store): Store => ({ ...kept, write: async () => {} });
  return { ...session, out: readOnly(session.out), scratch: readOnly(session.scratch) };
}

async function turnsOf({ run, scratch }: Session): Promise<Turn[]> {
  const machine = definitionOf(run.command as CommandName);
  const { first } = payloadAt(machine, machine.StartAt, {}) as ResumeCall;
  const starts: Turn["from"][] = [{ sequence: 0, at: first, state: {} }];
  for (const { key } of await listAll(scratch, scratchKeys.checkpoints))
    starts.push((await readJson<StoredCheckpoint>(scratch, key)).checkpoint);
  return starts.flatMap((from) => {
    const call = payloadAt(machine, from.at, { checkpoint: from, execution: { full: false } }) as
      | Turn["call"]
      | undefined;
    return call && call.op !== "plan" && !from.map?.merges ? [{ call, from }] : [];
  });
}

/** What the function is asked next from this state on. For a Map, what each of its tasks is asked. */
function payloadAt(machine: StateMachine, name: string, input: object): unknown {
  const state = machine.States[name];
  if (state.Type === "Choice") return payloadAt(machine, choose(name, state, input), input);
  if (state.Type === "Map") return payloadAt(state.ItemProcessor, state.ItemProcessor.StartAt, input);
  return (state as TaskState).Parameters?.Payload;
}

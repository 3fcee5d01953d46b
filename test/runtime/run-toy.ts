import { join } from "node:path";
import { createHandler } from "../../functions/runtime/handler.ts";
import { resolveRequest } from "../../functions/runtime/request.ts";
import { DEFAULT_SETTINGS } from "../../functions/runtime/settings.ts";
import { submit } from "../../functions/runtime/submit.ts";
import { readJson } from "../../lib/store/objects.ts";
import { openStore } from "../../lib/store/open.ts";
import { answerOf } from "../../local/answer.ts";
import { runLocally } from "../../local/engine.ts";
import { compile } from "../../workflows/builder/compile.ts";
import "../support/no-sync.ts";
import { toyCommand, toyStages, toyWorkflow } from "./toy-job.ts";

export class Killed extends Error {}

/**
 * Runs the toy job on `folder/in` into `folder/out`, in this thread. `around(event, call)` stands between the state
 * machine and the function, `stages` replaces stages, and the rest are the runtime's settings.
 */
export async function runToy(
  folder,
  { options = {}, overwrite = false, workers = 2, inputs = ["in"], out = "out", around, stages, ...overrides } = {},
) {
  const settings = { ...DEFAULT_SETTINGS, ...overrides };
  const request = {
    inputs: inputs.map((input) => (/^(\/|http:)/.test(input) ? input : `${folder}/${input}`)),
    options,
    out: join(folder, out),
    memoryBytes: 2 ** 30,
  };
  const resolved = await resolveRequest("toy", toyCommand, request, openStore);
  const { run, status, notice } = await submit(resolved, { out: request.out, overwrite }, settings.openStore);
  const table = Object.entries({ ...toyStages, ...stages }).map(([name, stage]) => [
    name,
    async () => ({ default: stage }),
  ]);
  const handler = createHandler(Object.fromEntries(table), settings);
  const invoke = (event) => (around ? around(event, () => answerOf(handler, event)) : answerOf(handler, event));
  const executions =
    status === "finished"
      ? 0
      : await runLocally(compile(toyWorkflow), run, { ...settings, invoke, workers, sleep: async () => {} });
  return { status, notice, executions, ...(await readJson(await openStore(request.out), "result.json")) };
}

/** Kills the run at the first call that `when` picks, before the call or after it. */
export function killAt(when, side = "before") {
  let isDead = false;
  return async (event, call) => {
    if (isDead) throw new Killed();
    if (!when(event)) return call();
    isDead = true;
    if (side === "after") await call();
    throw new Killed();
  };
}

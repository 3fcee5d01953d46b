import { findCommand } from "../functions/commands.ts";
import { RESULT_KEY } from "../functions/runtime/layout.ts";
import { flagOf } from "../functions/runtime/options.ts";
import { resolveRequest } from "../functions/runtime/request.ts";
import { MEBIBYTE, settingsFromEnvironment } from "../functions/runtime/settings.ts";
import { submit } from "../functions/runtime/submit.ts";
import { InputError } from "../lib/errors.ts";
import { readJson } from "../lib/store/objects.ts";
import { openStoreAt } from "../lib/store/open.ts";
import { explainLimit } from "../local/address-limit.ts";
import { runLocally } from "../local/engine.ts";
import { defaultWorkers, Pool } from "../local/pool.ts";
import { definitionOf } from "../workflows/index.ts";
import { resolveOut, resolveSettings } from "./settings.ts";
import type { JobName, JobResult, RunRequest } from "./types.ts";

/**
 * Runs a job and returns its `result.json`. Making the same request again resumes an unfinished run.
 * Throws `InputError` for bad input or options.
 */
export async function run<Job extends JobName>(job: Job, request: RunRequest<Job>): Promise<JobResult<Job>> {
  if (request.cloud) return (await import("./cloud/run.ts")).runInCloud(job, request);
  for (const name of ["stack", "maxCost"] as const) {
    if (request[name] !== undefined)
      throw new InputError(flagOf(name), "is for runs on AWS. Add --cloud, or leave it out.");
  }
  const command = findCommand(job);
  const { inputs, options = {}, overwrite = false, signal, onProgress } = request;
  const { taskMemory, endpoint, ...settings } = resolveSettings(request);
  const out = resolveOut(request.out);
  const memoryBytes = taskMemory * MEBIBYTE;
  const workers = settings.workers ?? defaultWorkers(memoryBytes);
  const openStore = openStoreAt(endpoint);

  const resolved = await resolveRequest(job, command, { inputs, options, out, memoryBytes }, openStore);
  const { run, status, notice } = await submit(resolved, { out, overwrite }, openStore);
  if (notice) request.onNotice?.(notice);
  if (status !== "finished") {
    const pool = new Pool(workers, { job: command.job, endpoint, memoryBytes });
    const { historyLimit } = settingsFromEnvironment();
    try {
      await runLocally(definitionOf(job), run, {
        invoke: (event) => pool.invoke(event, signal),
        openStore,
        historyLimit,
        workers,
        signal,
        onProgress,
      });
    } catch (error) {
      throw explainLimit(error);
    } finally {
      await pool.close();
    }
  }
  return readJson(await openStore(out), RESULT_KEY);
}

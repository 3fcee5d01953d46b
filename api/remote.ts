/** Cloud runs that nobody waits for. The AWS SDK loads when one of these is called. */
import type { JobName, RunRequest, RunStatus, StackRequest } from "./types.ts";

/**
 * Starts a run on Step Functions, or joins it if it is under way, and returns its name without waiting.
 * `undefined` if the result is at `out` already. `run` with `cloud` and the same request waits for it.
 */
export async function start<Job extends JobName>(
  job: Job,
  request: Omit<RunRequest<Job>, "cloud">,
): Promise<string | undefined> {
  return (await import("./cloud/run.ts")).startInCloud(job, request);
}

/** Where a cloud run stands. `run` is its name, its `out`, or the address of its upload. */
export async function status(run: string, request: StackRequest = {}): Promise<RunStatus> {
  return (await import("./cloud/status.ts")).describeRun(run, request);
}

/** The runs of the last 14 days, newest first. */
export async function runs(request: StackRequest = {}): Promise<RunStatus[]> {
  return (await import("./cloud/status.ts")).listRuns(request);
}

/** Stops a cloud run and tells where it stands then. Making its request again resumes it. */
export async function stop(run: string, request: StackRequest = {}): Promise<RunStatus> {
  return (await import("./cloud/status.ts")).stopRun(run, request);
}

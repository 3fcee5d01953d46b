/** Waits for a run by polling its execution and its checkpoint. */
import { setTimeout as sleep } from "node:timers/promises";
import { type Progress, readProgress } from "../../functions/runtime/progress.ts";
import { RunError } from "../../lib/errors.ts";
import type { JobName, RunRequest } from "../types.ts";
import { readChain, stopChain } from "./chain.ts";
import type { Stack } from "./stack.ts";

type Watcher = Pick<RunRequest<JobName>, "signal" | "onProgress">;

/** A pause is a twentieth of the time so far, within these bounds: short runs end promptly, long ones cost little. */
const PAUSE_MS = { least: 250, most: 5000 };
/** How long an execution that was started may stay out of sight. */
const APPEAR_MS = 60_000;

/** Returns when the run has finished, and throws what a local run would. */
export async function follow(stack: Stack, name: string, { signal, onProgress }: Watcher): Promise<void> {
  const began = performance.now();
  const report = onProgress && completing(onProgress);
  for (let tail = name; ; ) {
    const chain = await readChain(stack, tail);
    const elapsed = performance.now() - began;
    if (chain) {
      if (chain.state === "finished") return report?.(undefined);
      if (signal?.aborted) await stopChain(stack, chain);
      signal?.throwIfAborted();
      if (chain.state !== "running")
        throw chain.error ?? new RunError(`Run ${name} was stopped. Run the same command again to resume.`);
      tail = chain.tail;
      // A run must not fail for want of a progress bar.
      const progress = report && (await readProgress(chain.run, stack.open).catch(() => undefined));
      if (progress) report?.(progress);
    } else if (elapsed > APPEAR_MS) {
      throw new RunError(`Stack ${stack.name} no longer has the execution ${tail}. Run again to resume.`);
    }
    const pause = Math.min(PAUSE_MS.most, Math.max(PAUSE_MS.least, elapsed / 20));
    await sleep(pause, undefined, { signal }).catch(() => undefined);
  }
}

/** Polling misses a stage's last tasks, so a stage is shown complete when another follows it or the run ends. */
function completing(onProgress: (progress: Progress) => void): (progress: Progress | undefined) => void {
  let last: Progress | undefined;
  return (progress) => {
    const isSameStage = progress?.stage === last?.stage;
    // Once a fan-out is gathered, its checkpoint counts as one finished task.
    const isGathered = isSameStage && progress?.done === 1 && progress.total === 1;
    if (last && last.done < last.total && (!isSameStage || isGathered)) {
      last = { ...last, done: last.total };
      onProgress(last);
    }
    if (!progress || isGathered) return;
    last = progress;
    onProgress(progress);
  };
}

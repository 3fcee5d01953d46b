/** Waits for a run by polling its execution and its checkpoint. */

import { setTimeout as sleep } from "node:timers/promises";
import { readChain } from "../../functions/runs/chain.ts";
import { bucketOf } from "../../functions/runs/cloud.ts";
import { advanceQueue, endRun } from "../../functions/runs/queue.ts";
import { readRecord } from "../../functions/runs/records.ts";
import { type Progress, readProgress } from "../../functions/runtime/progress.ts";
import { RunError } from "../../lib/errors.ts";
import type { JobName, RunRequest } from "../types.ts";
import type { Stack } from "./stack.ts";
import { halt } from "./status.ts";

type Watcher = Pick<RunRequest<JobName>, "signal" | "onProgress">;

/** A pause is a twentieth of the time so far, within these bounds: short runs end promptly, long ones cost little. */
const PAUSE_MS = { least: 250, queued: 2000, most: 5000 };
/** How long an execution that was started may stay out of sight. */
const APPEAR_MS = 60_000;

/** Returns when the run has finished, and throws what a local run would. */
export async function follow(stack: Stack, name: string, { signal, onProgress }: Watcher): Promise<void> {
  let began = performance.now();
  const report = onProgress && completing(onProgress);
  const bucket = await bucketOf(stack);
  for (let tail = name; ; ) {
    const record = await readRecord(bucket, name);
    const chain = await readChain(stack, tail);
    const elapsed = performance.now() - began;
    if (chain && chain.state !== "running") await endRun(stack, chain);
    if (chain?.state === "finished") return report?.(undefined);
    if (signal?.aborted && record) await halt(stack, record);
    signal?.throwIfAborted();
    if ((chain ?? record)?.state === "stopped")
      throw new RunError(`Run ${name} was stopped. Run the same command again to resume.`);
    if (chain?.error) throw chain.error;
    if (chain) {
      tail = chain.tail;
      // A run must not fail for want of a progress bar.
      const progress = report && (await readProgress(chain.run, stack.open).catch(() => undefined));
      if (progress) report?.(progress);
    } else if (record?.state === "queued") {
      await advanceQueue(stack);
      began = performance.now();
    } else if (elapsed > APPEAR_MS) {
      throw new RunError(`Stack ${stack.name} no longer has the execution ${tail}. Run again to resume.`);
    }
    const pause = Math.min(PAUSE_MS.most, Math.max(PAUSE_MS.least, elapsed / 20, chain ? 0 : PAUSE_MS.queued));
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

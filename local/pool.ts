/** Stands in for Lambda: worker threads that each run one invocation at a time. */
import { availableParallelism, freemem, totalmem } from "node:os";
import { Piscina } from "piscina";
import type { Invocation } from "../functions/runtime/protocol.ts";
import { MEBIBYTE } from "../functions/runtime/settings.ts";
import { messageOf } from "../lib/errors.ts";
import { addressLimit, workersWithin } from "./address-limit.ts";
import type { Answer } from "./answer.ts";

export interface WorkerData {
  readonly job: string;
  readonly endpoint?: string;
  /** The budget of one task. */
  readonly memoryBytes: number;
}

export function defaultWorkers(memoryBytes: number): number {
  // macOS counts its file cache as used, so its figure for free memory says nothing.
  const free =
    process.platform === "darwin" ? totalmem() / 2 : Math.min(freemem(), process.constrainedMemory() || Infinity);
  return Math.max(1, Math.min(availableParallelism(), Math.floor(free / memoryBytes), workersWithin(addressLimit())));
}

export class Pool {
  private readonly threads: Piscina<Invocation, Answer>;

  constructor(workers: number, workerData: WorkerData) {
    this.threads = new Piscina({
      filename: new URL("./worker.js", import.meta.url).href,
      workerData,
      minThreads: 1,
      maxThreads: workers,
      idleTimeout: Infinity,
      recordTiming: false,
      // A thread that sleeps in `Atomics.wait` would not see its connections close, nor free its garbage.
      atomics: "disabled",
      resourceLimits: { maxOldGenerationSizeMb: Math.floor(workerData.memoryBytes / MEBIBYTE) },
    });
    // A thread that dies between tasks is replaced, and nothing is lost.
    this.threads.on("error", () => undefined);
  }

  async invoke(event: Invocation, signal?: AbortSignal): Promise<Answer> {
    try {
      return await this.threads.run(event, { signal });
    } catch (error) {
      signal?.throwIfAborted();
      const isHeapFull = (error as NodeJS.ErrnoException).code === "ERR_WORKER_OUT_OF_MEMORY";
      return { errorType: isHeapFull ? "Runtime.OutOfMemory" : "Runtime.ExitError", errorMessage: messageOf(error) };
    }
  }

  close(): Promise<void> {
    return this.threads.destroy();
  }
}

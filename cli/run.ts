import { constants } from "node:os";
import { run } from "../api/run.ts";
import type { JobName, RunRequest } from "../api/types.ts";
import { InputError } from "../lib/errors.ts";
import type { Flags } from "./flags.ts";
import { openDisplay } from "./progress.ts";
import { printResult } from "./summary.ts";
import { printError } from "./terminal.ts";

const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;

export async function runJob(job: JobName, inputs: readonly string[], options: Flags, flags: Flags): Promise<void> {
  if (flags.out === undefined) throw new InputError(job, "needs --out, a folder or s3://bucket/prefix for the result.");
  const started = performance.now();
  const display = await openDisplay();
  // Every write is atomic, so there is nothing to wind down.
  const stop = (signal: NodeJS.Signals): never => {
    display.close();
    printError("sheaf: stopped. Run the same command again to resume.");
    process.exit(128 + constants.signals[signal]);
  };
  for (const signal of STOP_SIGNALS) process.once(signal, stop);
  const request = {
    ...flags,
    inputs,
    options,
    onProgress: display.update,
    onNotice: display.notice,
  } as unknown as RunRequest<JobName>;
  const result = await run(job, request).finally(() => {
    display.close();
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  });
  printResult(result, { ...request, json: flags.json === true, seconds: (performance.now() - started) / 1000 });
}

import { constants } from "node:os";
import { start } from "../api/remote.ts";
import { run } from "../api/run.ts";
import { resolveOut } from "../api/settings.ts";
import type { JobName, RunRequest } from "../api/types.ts";
import { findCommand } from "../functions/commands.ts";
import { InputError } from "../lib/errors.ts";
import type { Flags } from "./flags.ts";
import { openDisplay } from "./progress.ts";
import { howToFollow } from "./status.ts";
import { printResult } from "./summary.ts";
import { print, printError, printJson } from "./terminal.ts";

const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;

type Request = RunRequest<JobName>;

export async function runJob(job: JobName, inputs: readonly string[], options: Flags, flags: Flags): Promise<void> {
  if (flags.out === undefined) throw new InputError(job, "needs --out, a folder or s3://bucket/prefix for the result.");
  if (flags.detach && !flags.cloud)
    throw new InputError("--detach", "is for runs on AWS. Add --cloud, or leave it out.");
  const request = { ...flags, inputs, options } as unknown as Request;
  const json = flags.json === true;
  if (flags.detach) {
    const name = await displaying(request, (watched) => start(job, watched));
    if (name !== undefined) printError(howToFollow(name, request));
    if (json) printJson({ name: name ?? null });
    else if (name !== undefined) print(name);
    return;
  }
  const started = performance.now();
  const result = await displaying(request, (watched) => run(job, watched));
  printResult(result, {
    ...request,
    out: resolveOut(request.out),
    json,
    listing: findCommand(job).listing,
    seconds: (performance.now() - started) / 1000,
  });
}

/** Shows the progress of `work`, and on Ctrl-C says what has become of the run. */
async function displaying<T>(request: Request, work: (request: Request) => Promise<T>): Promise<T> {
  const display = await openDisplay(request.cloud === true);
  let farewell = "stopped. Run the same command again to resume.";
  const onStart = (name: string): void => {
    farewell = `run ${name} goes on in the cloud.\n${howToFollow(name, request)}`;
  };
  // Every write is atomic, so there is nothing to wind down.
  const stop = (signal: NodeJS.Signals): never => {
    display.close();
    printError(`sheaf: ${farewell}`);
    process.exit(128 + constants.signals[signal]);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  try {
    return await work({ ...request, onStart, onProgress: display.update, onNotice: display.notice });
  } finally {
    display.close();
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}

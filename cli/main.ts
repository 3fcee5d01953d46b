#!/usr/bin/env node
import { CommanderError } from "commander";
import { InputError, RunError, TransientError } from "../lib/errors.ts";
import { lacksNodeFlags } from "../local/address-limit.ts";
import { createProgram } from "./program.ts";
import { printError } from "./terminal.ts";

const EXIT = { failed: 1, badInput: 2 };

// A reader that has seen enough, such as `head`, is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : EXIT.failed));

if (process.env.SHEAF_RESTARTED) {
  process.on("disconnect", () => process.exit(EXIT.failed));
  process.channel?.unref();
}

try {
  if (lacksNodeFlags()) process.exitCode = await (await import("./restart.ts")).restartWithinLimit();
  else await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput;
  } else {
    const isExplained = error instanceof InputError || error instanceof RunError || error instanceof TransientError;
    printError(`sheaf: ${isExplained ? error.message : ((error as Error).stack ?? String(error))}`);
    process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.failed;
  }
}

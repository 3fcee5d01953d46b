#!/usr/bin/env node
import { CommanderError } from "commander";
import { InputError, RunError, TransientError } from "../lib/errors.ts";
import { createProgram } from "./program.ts";
import { printError } from "./terminal.ts";

const EXIT = { failed: 1, badInput: 2 };

// A reader that has seen enough, such as `head`, is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : EXIT.failed));

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput;
  } else {
    const isExplained = error instanceof InputError || error instanceof RunError || error instanceof TransientError;
    printError(`sheaf: ${isExplained ? error.message : ((error as Error).stack ?? String(error))}`);
    process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.failed;
  }
}

/** `sheaf plan JOB --describe FILE`. */

import { readFile, stat } from "node:fs/promises";
import { type Plan, type PlanRequest, plan } from "../api/plan.ts";
import { planOptions, resolveSettings } from "../api/settings.ts";
import type { JobName } from "../api/types.ts";
import { findCommand } from "../functions/commands.ts";
import { isObject } from "../functions/runtime/json.ts";
import { flagOf, resolveOptions } from "../functions/runtime/options.ts";
import { InputError, messageOf } from "../lib/errors.ts";

const LARGEST_BYTES = 2 ** 20;
const FORM = 'The file is { "command", "options", "description" }, as `sheaf plan JOB INPUT --json` prints them.';

export async function planDescribed(job: JobName, file: string, typed: PlanRequest<JobName>): Promise<Plan> {
  checkTyped(job, file, typed);
  const content = await readDescribed(file);
  if (!isObject(content)) throw new InputError(file, `holds no JSON object. ${FORM}`);
  const { command, options, description } = content;
  if (typeof command !== "string") throw new InputError(file, `has no "command". ${FORM}`);
  if (command !== job) throw new InputError(file, `describes an input of "${command}", not of ${job}.`);
  if (!isObject(options)) throw new InputError(file, `has no object "options", which may be {}. ${FORM}`);
  if (!isObject(description)) throw new InputError(file, `has no object "description". ${FORM}`);
  return plan(job, { ...typed, options, description }).catch((error: unknown) => {
    throw error instanceof InputError ? new InputError(file, error.message) : error;
  });
}

/** The command line's faults come first, so that none is laid at the file's door. */
function checkTyped(job: JobName, file: string, typed: PlanRequest<JobName>): void {
  if (typed.inputs?.length) throw new InputError("--describe", `stands for the input. Leave out ${typed.inputs[0]}.`);
  resolveSettings({ ...typed, inputs: [] });
  resolveOptions(planOptions, { concurrency: typed.concurrency });
  // A description may hold figures that follow from its options, so the two change together.
  const table = findCommand(job).options;
  for (const [name, value] of Object.entries(typed.options ?? {})) {
    if (value !== undefined && !(value === true && table[name].default === true))
      throw new InputError(flagOf(name, table[name]), `with --describe, set "${name}" in the options of ${file}.`);
  }
}

async function readDescribed(file: string): Promise<unknown> {
  const unreadable = ({ code }: NodeJS.ErrnoException): never => {
    throw new InputError(
      file,
      `${code === "ENOENT" ? "there is no such file" : `cannot be read (${code})`}. Check the path.`,
    );
  };
  if ((await stat(file).catch(unreadable)).size > LARGEST_BYTES)
    throw new InputError(file, `is too large to be a description. ${FORM}`);
  const bytes = await readFile(file).catch(unreadable);
  const { decodeText } = await import("../lib/formats/text/encoding.ts");
  try {
    return JSON.parse(decodeText(bytes));
  } catch (error) {
    throw new InputError(file, `is not JSON (${messageOf(error).replace(/\s+/g, " ")}). ${FORM}`);
  }
}

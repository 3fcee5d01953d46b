/** Checks the parts of a request that are the same for every job. */

import { homedir } from "node:os";
import { DEFAULT_STACK_NAME } from "../functions/runtime/deployment.ts";
import { integer, number, resolveOptions, text } from "../functions/runtime/options.ts";
import { DEFAULT_SETTINGS, DEFAULT_TASK_MEBIBYTES } from "../functions/runtime/settings.ts";
import { InputError } from "../lib/errors.ts";

export const settingOptions = {
  workers: integer({
    description: "Tasks at once on this machine. Default: as cores and free memory allow",
    min: 1,
    max: 1024,
  }),
  taskMemory: integer({
    description: "Memory budget of one task, in MiB",
    placeholder: "MIB",
    min: 256,
    default: DEFAULT_TASK_MEBIBYTES,
  }),
  endpoint: text({
    description: "MinIO, LocalStack or another stand-in for AWS",
    placeholder: "URL",
    pattern: /^https?:\/\/[^\s/@]+(\/\S*)?$/,
    expects: "a URL such as http://127.0.0.1:9000",
  }),
};

export const stackOptions = {
  stack: text({
    description: `The CloudFormation stack that holds Sheaf. Default: ${DEFAULT_STACK_NAME}`,
    placeholder: "NAME",
    pattern: /^[A-Za-z][A-Za-z0-9-]*$/,
    expects: "a stack's name, of letters, digits and hyphens",
  }),
  endpoint: settingOptions.endpoint,
};

export const costOptions = {
  maxCost: number({
    description: "With --cloud: the most that the run may cost. Default: the stack's ceiling",
    placeholder: "DOLLARS",
    above: 0,
  }),
};

export const planOptions = {
  concurrency: integer({
    description: "Tasks at once in the cloud",
    min: 1,
    max: 10_000,
    default: DEFAULT_SETTINGS.concurrency,
  }),
};

interface Given {
  readonly inputs: unknown;
  readonly workers?: unknown;
  readonly taskMemory?: unknown;
  readonly endpoint?: unknown;
}

export function resolveSettings({ inputs, workers, taskMemory, endpoint }: Given): {
  workers?: number;
  taskMemory: number;
  endpoint?: string;
} {
  if (!Array.isArray(inputs) || inputs.some((input) => typeof input !== "string"))
    throw new InputError("inputs", "must be a list of paths.");
  return resolveOptions(settingOptions, { workers, taskMemory, endpoint });
}

/** A shell leaves the `~` of `--out=~/x` as it is, and a script that joins paths turns `s3://` into `s3:/`. */
export function resolveOut(out: unknown): string {
  if (typeof out !== "string" || out === "") throw new InputError("--out", "must be a folder or an s3:// address.");
  if (/^~([/\\]|$)/.test(out)) return homedir() + out.slice(1);
  if (/^s3:\/\/[^/]/i.test(out)) return `s3${out.slice(2)}`;
  if (/^(s3[an]?|gs|https?|file):|^s3\/\/|^~[\w.-]+\//i.test(out)) {
    throw new InputError(
      "--out",
      `${out} is neither an address of the form s3://bucket/prefix nor a plain path. For a folder of that name, write ./${out}.`,
    );
  }
  return out;
}

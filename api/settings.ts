/** Checks the parts of a request that are the same for every job. */
import { DEFAULT_STACK_NAME } from "../functions/runtime/deployment.ts";
import { integer, resolveOptions, text } from "../functions/runtime/options.ts";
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

export function checkOut(out: unknown): void {
  if (typeof out !== "string" || out === "") throw new InputError("--out", "must be a folder or an s3:// address.");
}

/** Fills in the props' defaults, and refuses at synthesis what would fail or loop once deployed. */
import { SizeRoundingBehavior, Stack } from "aws-cdk-lib";
import { RetentionDays } from "aws-cdk-lib/aws-logs";
import { CfnBucket, type IBucket } from "aws-cdk-lib/aws-s3";
import type { Construct } from "constructs";
import { commandNames, findCommand } from "../functions/commands.ts";
import {
  ERRORS_PREFIX,
  INBOX_PREFIX,
  RESULTS_PREFIX,
  type Trigger,
  UPLOADS_PREFIX,
} from "../functions/runtime/deployment.ts";
import { S3_SCRATCH_PREFIX } from "../functions/runtime/layout.ts";
import { resolveOptions } from "../functions/runtime/options.ts";
import { DEFAULT_SETTINGS, DEFAULT_TASK_MEBIBYTES } from "../functions/runtime/settings.ts";
import { InputError, messageOf } from "../lib/errors.ts";
import { isS3 } from "../lib/store/url.ts";
import type { Place, SheafProps } from "./props.ts";

export interface StackSettings {
  readonly bucket: IBucket;
  /** Everything writable is here too. */
  readonly readable: readonly Place[];
  /** Where results may go. */
  readonly writable: readonly Place[];
  readonly triggers: readonly Trigger[];
  /** The prefixes of the bucket under which an upload starts a run. */
  readonly watched: readonly string[];
  /** In MiB. */
  readonly taskMemory: number;
  readonly maxConcurrency: number;
  readonly logRetention: RetentionDays;
}

/** The prefixes under which Sheaf writes without being told to. */
const WRITTEN = [RESULTS_PREFIX, ERRORS_PREFIX, UPLOADS_PREFIX, S3_SCRATCH_PREFIX];
/** Events carry keys URL-encoded, so a watched prefix keeps to the characters that this leaves alone. */
const WATCHABLE = /^([\w.-]+\/)+$/;
/** A policy would read `*`, `?` and `$` as wildcards and variables. */
const GRANTABLE = /^([^/*?$]+\/)*$/;

export function resolveSettings(scope: Construct, bucket: IBucket, props: SheafProps): StackSettings {
  const { readFrom = [], writeTo = [] } = props;
  const triggers = resolveTriggers(props.triggers);
  const watched = [INBOX_PREFIX, ...triggers.map(({ prefix }) => prefix)];
  for (const place of readFrom) checkPlace("readFrom", place);
  for (const place of writeTo) checkPlace("writeTo", place);
  const isElsewhere = (place: Place): boolean => !isSameBucket(Stack.of(scope), bucket, place.bucket);
  for (const place of writeTo) if (!isElsewhere(place)) checkOutputPrefix(place.prefix ?? "", watched);
  const mebibytes = props.taskMemory?.toMebibytes({ rounding: SizeRoundingBehavior.NONE });
  return {
    bucket,
    readable: [{ bucket }, ...[...readFrom, ...writeTo].filter(isElsewhere)],
    writable: [{ bucket, prefix: RESULTS_PREFIX }, ...writeTo],
    triggers,
    watched,
    taskMemory: within("taskMemory", mebibytes ?? DEFAULT_TASK_MEBIBYTES, 256, 10_240, " MiB"),
    maxConcurrency: within("maxConcurrency", props.maxConcurrency ?? DEFAULT_SETTINGS.concurrency, 1, 10_000),
    logRetention: props.logRetention ?? RetentionDays.ONE_MONTH,
  };
}

function resolveTriggers(given: SheafProps["triggers"]): Trigger[] {
  const defaults = commandNames.filter(startsOnOneFile).map((job) => [`${job}/`, { job }]);
  const table: Record<string, Omit<Trigger, "prefix"> | false> = { ...Object.fromEntries(defaults), ...given };
  const triggers: Trigger[] = [];
  for (const [prefix, trigger] of Object.entries(table)) {
    if (!trigger) continue;
    try {
      checkTriggerPrefix(prefix, triggers);
      checkTriggerOptions(trigger);
    } catch (error) {
      throw new InputError(`triggers["${prefix}"]`, messageOf(error));
    }
    triggers.push({ prefix, job: trigger.job, options: trigger.options });
  }
  return triggers;
}

function startsOnOneFile(job: string): boolean {
  const command = findCommand(job);
  try {
    command.check?.(resolveOptions(command.options, {}));
  } catch (error) {
    // It needs an option, which only the user can give.
    if (error instanceof InputError) return false;
    throw error;
  }
  return command.inputs.standsAlone !== undefined;
}

function checkTriggerPrefix(prefix: string, earlier: readonly Trigger[]): void {
  const written = WRITTEN.find((other) => overlap(prefix, other));
  if (written) {
    throw new Error(`Sheaf writes under ${written}, so its own files would start runs. Choose another prefix.`);
  }
  if (!WATCHABLE.test(prefix)) {
    throw new Error('a prefix has only letters, digits, "_", "-" and "." and ends in a slash, as in "dem/alps/".');
  }
  if (overlap(prefix, INBOX_PREFIX)) throw new Error(`${INBOX_PREFIX} is for request files. Choose another prefix.`);
  const rival = earlier.find((other) => overlap(prefix, other.prefix))?.prefix;
  if (rival) throw new Error(`it overlaps the trigger "${rival}". Choose another prefix, or set that one to false.`);
}

function checkTriggerOptions({ job, options = {} }: Omit<Trigger, "prefix">): void {
  const command = findCommand(job);
  const values = resolveOptions(command.options, options);
  command.check?.(values);
  for (const [name, { paths }] of Object.entries(command.options)) {
    const local = paths?.(values[name]).find((path) => !isS3(path));
    if (local !== undefined)
      throw new Error(`${name} is "${local}", which a function cannot read. Give an s3:// address.`);
  }
}

function checkPlace(prop: string, { prefix = "" }: Place): void {
  if (GRANTABLE.test(prefix)) return;
  throw new InputError(prop, `the prefix "${prefix}" must be a folder with no *, ? or $, written as in "data/2024/".`);
}

function checkOutputPrefix(prefix: string, watched: readonly string[]): void {
  const place = prefix === "" ? "the whole of the stack's bucket" : `"${prefix}"`;
  const loop = watched.find((other) => overlap(prefix, other));
  if (loop) {
    throw new InputError("writeTo", `${place} overlaps ${loop}, so outputs would start runs. Choose another prefix.`);
  }
  const kept = [ERRORS_PREFIX, UPLOADS_PREFIX, S3_SCRATCH_PREFIX].find((other) => overlap(prefix, other));
  if (kept) throw new InputError("writeTo", `${place} overlaps Sheaf's own ${kept}. Choose another prefix.`);
}

function overlap(a: string, b: string): boolean {
  return a.startsWith(b) || b.startsWith(a);
}

/** A bucket may be known by reference in one prop and by its name in another. */
function isSameBucket(stack: Stack, a: IBucket, b: IBucket): boolean {
  const namesOf = ({ bucketName, node: { defaultChild } }: IBucket): string[] =>
    [bucketName, CfnBucket.isCfnBucket(defaultChild) ? defaultChild.bucketName : undefined]
      .filter((name) => name !== undefined)
      .map((name) => JSON.stringify(stack.resolve(name)));
  return namesOf(a).some((name) => namesOf(b).includes(name));
}

function within(prop: string, value: number, min: number, max: number, unit = ""): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new InputError(prop, `must be a whole number from ${min} to ${max}${unit}, not ${value}.`);
}

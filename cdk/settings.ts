/** Fills in the props' defaults, and refuses at synthesis what would fail or loop once deployed. */

import { SizeRoundingBehavior } from "aws-cdk-lib";
import { RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { OWN_PREFIXES } from "../functions/ingest/places.ts";
import { overlap, resolveTriggers } from "../functions/ingest/triggers.ts";
import {
  DATA_PREFIX,
  DEFAULT_MAX_COST,
  DEFAULT_MAX_RUNS,
  INBOX_PREFIX,
  RESULTS_PREFIX,
  type Trigger,
} from "../functions/runtime/deployment.ts";
import { DEFAULT_SETTINGS, DEFAULT_TASK_MEBIBYTES } from "../functions/runtime/settings.ts";
import { InputError } from "../lib/errors.ts";
import { webPlaceOf } from "../lib/store/url.ts";
import { isSameBucket, type Place, spellingsOf } from "./places.ts";
import type { SheafProps } from "./props.ts";

export interface StackSettings {
  readonly bucket: IBucket;
  /** Everything writable is here too. */
  readonly readable: readonly Place[];
  /** The web addresses that a run started by upload may read. */
  readonly webPlaces: readonly string[];
  /** Where results may go. */
  readonly writable: readonly Place[];
  readonly triggers: readonly Trigger[];
  /** Where users may put files. */
  readonly uploadable: readonly Place[];
  readonly maxCost: number;
  readonly maxRuns: number;
  /** In MiB. */
  readonly taskMemory: number;
  readonly maxConcurrency: number;
  readonly logRetention: RetentionDays;
}

/** A policy would read `*`, `?` and `$` as wildcards and variables. */
const GRANTABLE = /^([^/*?$]+\/)*$/;

export function resolveSettings(bucket: IBucket, props: SheafProps): StackSettings {
  const { readFrom: sources = [], writeTo = [] } = props;
  const readFrom = sources.filter((place) => typeof place !== "string");
  const webPlaces = sources.filter((place) => typeof place === "string").map(webPlaceOf);
  for (const place of readFrom) checkPlace("readFrom", place);
  for (const place of writeTo) checkPlace("writeTo", place);
  const isElsewhere = (place: Place): boolean => !isSameBucket(bucket, place.bucket);
  const isGiven = props.bucket !== undefined;
  const inBucket = (prefix: string): Place => ({ bucket, prefix });
  const triggered = Object.entries(props.triggers ?? {}).flatMap(([prefix, trigger]) => (trigger ? [prefix] : []));
  const readable = isGiven
    ? [...[INBOX_PREFIX, RESULTS_PREFIX, ...OWN_PREFIXES, ...triggered].map(inBucket), ...readFrom, ...writeTo]
    : [{ bucket }, ...[...readFrom, ...writeTo].filter(isElsewhere)];
  const writable = [inBucket(RESULTS_PREFIX), ...writeTo];
  const reach = {
    bucket: bucket.bucketName,
    readable: [...readable.flatMap(spellingsOf), ...webPlaces],
    writable: writable.flatMap(spellingsOf),
  };
  const triggers = resolveTriggers(props.triggers, reach, !isGiven);
  const watched = [INBOX_PREFIX, ...triggers.map(({ prefix }) => prefix)];
  const { maxCost = DEFAULT_MAX_COST } = props;
  if (!(maxCost > 0 && Number.isFinite(maxCost)))
    throw new InputError("maxCost", `must be a number of dollars above 0, not ${maxCost}.`);
  for (const place of writeTo) if (!isElsewhere(place)) checkOutputPrefix(place.prefix ?? "", watched);
  const mebibytes = props.taskMemory?.toMebibytes({ rounding: SizeRoundingBehavior.NONE });
  return {
    bucket,
    readable,
    webPlaces,
    writable,
    triggers,
    uploadable: (isGiven ? watched : [DATA_PREFIX, ...watched]).map(inBucket),
    maxCost,
    maxRuns: within("maxRuns", props.maxRuns ?? DEFAULT_MAX_RUNS, 1, 1000),
    taskMemory: within("taskMemory", mebibytes ?? DEFAULT_TASK_MEBIBYTES, 256, 10_240, " MiB"),
    maxConcurrency: within("maxConcurrency", props.maxConcurrency ?? DEFAULT_SETTINGS.concurrency, 1, 10_000),
    logRetention: props.logRetention ?? RetentionDays.ONE_MONTH,
  };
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
  const kept = OWN_PREFIXES.find((other) => overlap(prefix, other));
  if (kept) throw new InputError("writeTo", `${place} overlaps Sheaf's own ${kept}. Choose another prefix.`);
}

function within(prop: string, value: number, min: number, max: number, unit = ""): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new InputError(prop, `must be a whole number from ${min} to ${max}${unit}, not ${value}.`);
}

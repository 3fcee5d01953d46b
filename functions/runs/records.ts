/**
 * One record for each run or refusal, in the stack's bucket. They expire with scratch. Step Functions allows too few
 * calls a second to ask it about every run.
 */
import { createHash } from "node:crypto";
import { mapConcurrently } from "../../lib/concurrent.ts";
import { encodeJson, findJson, listAll } from "../../lib/store/objects.ts";
import type { Store } from "../../lib/store/store.ts";
import { firstExecutionName } from "../runtime/executions.ts";
import { S3_SCRATCH_PREFIX } from "../runtime/layout.ts";
import type { Progress } from "../runtime/progress.ts";
import type { RunRef } from "../runtime/protocol.ts";
import { arnOf } from "./chain.ts";
import type { Cloud } from "./cloud.ts";
import type { RunStatus } from "./status.ts";

export interface RunRecord extends Omit<RunStatus, "executions" | "executionArn" | "progress"> {
  readonly requestedAt: string;
  /** Its execution's input. A refusal has none, and a mosaic has none during its quiet time. */
  readonly run?: RunRef;
  /** The last execution of its chain, once it has ended. */
  readonly tail?: string;
  readonly summary?: object;
  readonly dollars?: number;
}

const RECORDS = `${S3_SCRATCH_PREFIX}runs/`;
const LATEST = `${S3_SCRATCH_PREFIX}latest/`;
const READS_AT_ONCE = 32;

export const now = (): string => new Date().toISOString();

export function hash(...parts: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 24);
}

export function isLive({ state }: Pick<RunRecord, "state">): boolean {
  return state === "queued" || state === "running";
}

/** A run is named `COMMAND-ID`, and kept by its id: that is known of a request even if its command is not. */
function keyOf(name: string): string {
  return `${RECORDS}${firstExecutionName(name).replace(/^[a-z]+-/, "")}.json`;
}

/** By the run's name, that of any of its executions, or its id. */
export async function readRecord(bucket: Store, name: string): Promise<RunRecord | undefined> {
  return /^[\w-]+$/.test(name) ? findJson(bucket, keyOf(name)) : undefined;
}

export async function writeRecord(bucket: Store, record: RunRecord): Promise<RunRecord> {
  await bucket.write(keyOf(record.name), encodeJson(record));
  return record;
}

/** Unless there is one already. */
export function createRecord(bucket: Store, record: RunRecord): Promise<boolean> {
  return bucket.create(keyOf(record.name), encodeJson(record));
}

/** Newest first. */
export async function listRecords(bucket: Store): Promise<RunRecord[]> {
  const read = await mapConcurrently(await listAll(bucket, RECORDS), READS_AT_ONCE, ({ key }) =>
    findJson<RunRecord>(bucket, key),
  );
  return read
    .filter((record) => record !== undefined)
    .sort((a, b) => Date.parse(b.requestedAt) - Date.parse(a.requestedAt));
}

const latestKey = (address: string): string => LATEST + hash(address.replace(/\/+$/, ""));

/** From now on, these addresses of uploads and outputs lead to this run. */
export async function pointAt(bucket: Store, name: string, addresses: readonly string[]): Promise<void> {
  await Promise.all(addresses.map((address) => bucket.write(latestKey(address), encodeJson({ name }))));
}

export async function latestAt(bucket: Store, address: string): Promise<RunRecord | undefined> {
  const latest = await findJson<{ name: string }>(bucket, latestKey(address));
  return latest && readRecord(bucket, latest.name);
}

export function statusOf(cloud: Cloud, record: RunRecord, progress?: Progress): RunStatus {
  const { name, job, state, out, upload, startedAt, endedAt, error, tail = name } = record;
  const isCarried = startedAt !== undefined || record.tail !== undefined;
  const executions = isCarried ? Number(/-part(\d+)$/.exec(tail)?.[1] ?? 1) : 0;
  const executionArn = (isCarried && arnOf(cloud, tail)) || "";
  return { name, job, state, out, upload, startedAt, endedAt, executions, executionArn, progress, error };
}

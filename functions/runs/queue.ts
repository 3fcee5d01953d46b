/**
 * At most `maxRuns` runs go at once, and the others wait in order. A waiting run is a ticket in the bucket, and one
 * object lists those that have a place. Nothing polls: whoever adds a ticket or ends a run starts the next. One writes
 * its ticket and then reads the places, and the other writes the places and then lists the tickets, so no run is missed.
 */
import { encodeJson, findJson, listAll } from "../../lib/store/objects.ts";
import type { Store } from "../../lib/store/store.ts";
import { latestCheckpoint } from "../runtime/checkpoints.ts";
import { costSoFar } from "../runtime/cost.ts";
import { isDownloaded, NOTICES_PREFIX } from "../runtime/deployment.ts";
import { noteLaunch } from "../runtime/launch.ts";
import { RESULT_KEY, S3_SCRATCH_PREFIX } from "../runtime/layout.ts";
import { readSealed } from "../runtime/output/record.ts";
import type { RunRef } from "../runtime/protocol.ts";
import type { Result } from "../runtime/result.ts";
import { openSession } from "../runtime/session.ts";
import { MEBIBYTE } from "../runtime/settings.ts";
import { type Chain, readChain } from "./chain.ts";
import { bucketOf, type Cloud } from "./cloud.ts";
import { withLock } from "./lock.ts";
import { isLive, now, pointAt, type RunRecord, readRecord, writeRecord } from "./records.ts";

interface Places {
  /** The names of the runs that have one. */
  readonly taken: readonly string[];
  /** When they were last all known to be running, in epoch milliseconds. */
  readonly checkedAt: number;
}

const TICKETS = `${S3_SCRATCH_PREFIX}queue/waiting/`;
export const PLACES_KEY = `${S3_SCRATCH_PREFIX}queue/places.json`;
/** A laptop may hold it, and its clock may be far off. */
const LEASE = { milliseconds: 60_000, skewMilliseconds: 24 * 3600_000 };
/** The event that tells of a run's end can be lost, so a full queue asks Step Functions, at most this often. */
const CHECK_MS = 60_000;

const ticketOf = ({ requestedAt, name }: RunRecord): string => `${TICKETS}${Date.parse(requestedAt)}.${name}`;

async function readPlaces(bucket: Store): Promise<Places> {
  return (await findJson<Places>(bucket, PLACES_KEY)) ?? { taken: [], checkedAt: 0 };
}

/** Puts a submitted run in the queue, and starts it if there is room. Returns where it stands then. */
export async function enqueue(cloud: Cloud, name: string, run: RunRef, requestedAt = now()): Promise<RunRecord> {
  const bucket = await bucketOf(cloud);
  const upload = run.upload && `${bucket.url}/${run.upload.key}`;
  const record: RunRecord = { name, job: run.command, state: "queued", out: run.out, upload, requestedAt, run };
  await writeRecord(bucket, record);
  await pointAt(bucket, name, [run.out]);
  await noteLaunch(await cloud.open(run.out), name);
  await requeue(cloud, record);
  return (await readRecord(bucket, name)) ?? record;
}

/** Does no harm to a run that has its ticket already, or has left the queue. */
export async function requeue(cloud: Cloud, record: RunRecord): Promise<void> {
  await (await bucketOf(cloud)).write(ticketOf(record), new Uint8Array(0));
  await advanceQueue(cloud);
}

/** Starts waiting runs while there is room. */
export async function advanceQueue(cloud: Cloud): Promise<void> {
  const bucket = await bucketOf(cloud);
  const { taken, checkedAt } = await readPlaces(bucket);
  if (taken.length < cloud.maxRuns) return underLock(bucket, (places) => startWaiting(cloud, bucket, places));
  if (Math.abs(Date.now() - checkedAt) < CHECK_MS) return;
  await underLock(bucket, (places) => bucket.write(PLACES_KEY, encodeJson({ ...places, checkedAt: Date.now() })));
  for (const name of taken) {
    const chain = await readChain(cloud, name);
    if (!chain || chain.state === "running") continue;
    await endRun(cloud, chain);
    await leaveNotice(bucket, name);
  }
}

function underLock<T>(bucket: Store, work: (places: Places) => Promise<T>): Promise<T> {
  return withLock(bucket, "queue", LEASE, async () => work(await readPlaces(bucket)));
}

/** Each step can be repeated, and the ticket goes last, so whoever comes after a crash completes the start. */
async function startWaiting(cloud: Cloud, bucket: Store, places: Places): Promise<void> {
  const taken = new Set(places.taken);
  for (const { key } of await listAll(bucket, TICKETS)) {
    const name = key.slice(key.lastIndexOf(".") + 1);
    const record = await readRecord(bucket, name);
    if (record?.run && isLive(record)) {
      if (taken.size >= cloud.maxRuns && !taken.has(name)) return;
      await cloud.executions.start(cloud.stateMachines[record.job], name, { run: record.run });
      taken.add(name);
      await bucket.write(PLACES_KEY, encodeJson({ taken: [...taken], checkedAt: places.checkedAt || Date.now() }));
      await writeRecord(bucket, { ...record, state: "running", startedAt: record.startedAt ?? now() });
    }
    await bucket.delete([key]);
  }
}

/** Records how a chain ended, frees its place and starts the next run. A second call changes nothing. */
export async function endRun(cloud: Cloud, chain: Chain): Promise<RunRecord> {
  const bucket = await bucketOf(cloud);
  const known = await readRecord(bucket, chain.name);
  const figures = known && !isLive(known) ? {} : await figuresOf(cloud, chain);
  return underLock(bucket, async ({ taken, checkedAt }) => {
    let record = (await readRecord(bucket, chain.name)) ?? recordOf(cloud, chain);
    if (!record.endedAt) {
      const { state, tail, error } = chain;
      record = await writeRecord(bucket, { ...record, ...figures, state, tail, error: error?.message, endedAt: now() });
    }
    const places = { taken: taken.filter((name) => name !== chain.name), checkedAt };
    await bucket.write(PLACES_KEY, encodeJson(places));
    await startWaiting(cloud, bucket, places);
    return record;
  });
}

/** For a run whose record has expired. */
export function recordOf({ bucket }: Cloud, { name, tail, run, state, error }: Chain): RunRecord {
  const upload = run.upload && `s3://${bucket}/${run.upload.key}`;
  return { name, job: run.command, state, out: run.out, upload, requestedAt: now(), run, tail, error: error?.message };
}

/** Takes a run out of the queue. `undefined` if it has left it already. */
export async function withdraw(cloud: Cloud, name: string): Promise<RunRecord | undefined> {
  const bucket = await bucketOf(cloud);
  const stopped = await underLock(bucket, async ({ taken }) => {
    const record = await readRecord(bucket, name);
    if (record?.state !== "queued" || taken.includes(name)) return undefined;
    await bucket.delete([ticketOf(record)]);
    return writeRecord(bucket, { ...record, state: "stopped", endedAt: now() });
  });
  if (stopped) await leaveNotice(bucket, name);
  return stopped;
}

function leaveNotice(bucket: Store, name: string): Promise<void> {
  return bucket.write(NOTICES_PREFIX + name, new Uint8Array(0));
}

/** The summary of a finished run, and what the run has cost by its own measurements. */
export async function figuresOf(
  cloud: Cloud,
  { run, state }: Pick<Chain, "run" | "state">,
): Promise<Pick<RunRecord, "summary" | "dollars">> {
  const { out, scratch } = await openSession(run, "", cloud.open);
  const pricing = { memoryBytes: cloud.taskMemory * MEBIBYTE, isDownloaded: isDownloaded(run.out) };
  const result = state === "finished" ? await findJson<Result>(out, RESULT_KEY) : undefined;
  if (!result)
    return { dollars: costSoFar((await latestCheckpoint(scratch))?.checkpoint.stages ?? [], 0, pricing).dollars };
  let resultBytes = 0;
  for await (const files of readSealed(out, run.attempt)) for (const [, size] of files ?? []) resultBytes += size;
  return { summary: result.summary as object, dollars: costSoFar(result.stages, resultBytes, pricing).dollars };
}

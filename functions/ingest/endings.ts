/** Nobody watches a terminal when an upload's run ends, so it leaves an event and, if it came to nothing, an object. */
import { encodeJson } from "../../lib/store/objects.ts";
import type { Store } from "../../lib/store/store.ts";
import { withLock } from "../runs/lock.ts";
import { hash, latestAt, now, pointAt, type RunRecord, statusOf, writeRecord } from "../runs/records.ts";
import { OutputTakenError } from "../runtime/claim.ts";
import { ERRORS_PREFIX, RUN_EVENT } from "../runtime/deployment.ts";
import { S3_SCRATCH_PREFIX } from "../runtime/layout.ts";
import type { Outcome, Services } from "./services.ts";

/** The function's time-out. */
const LEASE = { milliseconds: 5 * 60_000, skewMilliseconds: 0 };
/** An event may have 256 kB. */
const LARGEST_SUMMARY_BYTES = 200_000;

/**
 * Lets the events about one thing take turns. Two at once could each replace the other's claim on the output, and
 * leave it with an older version's run, or with one that no execution carries.
 */
export function inTurn<T>(bucket: Store, subject: string, work: () => Promise<T>): Promise<T> {
  return withLock(bucket, hash(subject), LEASE, work);
}

export function errorKey(uploadKey: string): string {
  return `${ERRORS_PREFIX}${uploadKey}.error.json`;
}

/** `at` is the upload's key, unless the object is to outlast the next upload there. */
export function writeError(
  bucket: Store,
  uploadKey: string,
  message: string,
  { execution, at = uploadKey }: { execution?: string; at?: string } = {},
): Promise<void> {
  const error = { formatVersion: 1, upload: `${bucket.url}/${uploadKey}`, message, execution, time: now() };
  return bucket.write(errorKey(at), encodeJson(error, 2), { contentType: "application/json" });
}

/** For a run that an upload started, unless a later upload has taken its place. */
export async function explainFailure({ name, upload, out, state, error }: RunRecord, bucket: Store): Promise<void> {
  if (!upload || state === "finished" || state === "refused" || error === new OutputTakenError(out).message) return;
  const key = upload.slice(bucket.url.length + 1);
  await inTurn(bucket, key, async () => {
    const latest = await latestAt(bucket, upload);
    if (latest && latest.name !== name) return;
    await writeError(bucket, key, error ?? `Run ${name} was stopped. Upload the file again to resume it.`, {
      execution: name,
    });
  });
}

export interface Refusal extends Pick<RunRecord, "name" | "job" | "out"> {
  readonly key: string;
  readonly message: string;
  /** A later upload at the same key stands for it, so `status` does not speak of this one. */
  readonly isReplaced?: boolean;
}

export async function refuse(
  { name, job, out, key, message, isReplaced }: Refusal,
  bucket: Store,
  services: Services,
): Promise<Outcome> {
  const upload = `${bucket.url}/${key}`;
  const time = now();
  const record: RunRecord = {
    name,
    job,
    state: "refused",
    out,
    upload,
    requestedAt: time,
    endedAt: time,
    error: message,
  };
  await writeError(bucket, key, message, { at: isReplaced ? `${key}.replaced` : key });
  await writeRecord(bucket, record);
  if (!isReplaced) await pointAt(bucket, name, [upload, out]);
  await announce(record, bucket, services);
  return { outcome: "refused", message };
}

/** Sends the run's one event. Only a crash between sending and noting it makes a second. */
export function announce(record: RunRecord, bucket: Store, services: Services): Promise<void> {
  const note = `${S3_SCRATCH_PREFIX}announced/${record.name}`;
  return inTurn(bucket, note, async () => {
    if (await bucket.stat(note)) return;
    const { state, summary, dollars = 0 } = record;
    const fits = summary && encodeJson(summary).length <= LARGEST_SUMMARY_BYTES;
    const detail = {
      ...statusOf(services, record),
      stack: services.stack,
      summary: fits ? summary : undefined,
      dollars,
    };
    await services.publish(state === "finished" ? RUN_EVENT.finished : RUN_EVENT.failed, detail);
    await bucket.write(note, new Uint8Array(0));
  });
}

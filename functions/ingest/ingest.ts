/** Turns an upload into a run, or into an error object that says why not. */
import { createHash } from "node:crypto";
import { InputError, messageOf } from "../../lib/errors.ts";
import { ChangedError, MissingError, type Store } from "../../lib/store/store.ts";
import { OutputTakenError } from "../runtime/claim.ts";
import { errorOf } from "../runtime/failures.ts";
import type { RunRef } from "../runtime/protocol.ts";
import { errorKey, writeError } from "./error-object.ts";
import { type ExecutionChanged, type IngestEvent, type ObjectCreated, spellingsOf } from "./events.ts";
import { withLock } from "./lock.ts";
import { isPlainKey } from "./places.ts";
import { route } from "./route.ts";
import type { Outcome, Services } from "./services.ts";
import { start } from "./start.ts";

const ignored = (message: string): Outcome => ({ outcome: "ignored", message });
const REPLACED = ignored("The object has been replaced or removed since.");

const hash = (...parts: unknown[]): string =>
  createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 24);
const unquote = (etag: string): string => etag.replaceAll('"', "");

/** Throws only what a later try may mend. Lambda then tries again, and at last hands the event to the dead-letter queue. */
export async function ingest({ detail }: IngestEvent, services: Services): Promise<Outcome> {
  const bucket = await services.openStore(`s3://${services.config.bucket}`);
  if ("executionArn" in detail) return explainFailure(detail, bucket, services);
  if (detail.bucket.name !== services.config.bucket) return ignored("It lies in another bucket.");
  for (const key of spellingsOf(detail.object.key).filter(isPlainKey)) {
    const entry = await bucket.stat(key);
    if (entry && unquote(entry.version) === unquote(detail.object.etag))
      return { ...(await takeUpload({ key, version: entry.version }, detail, bucket, services)), key };
  }
  return ignored("The object is a folder, or has been replaced or removed since.");
}

async function takeUpload(
  upload: NonNullable<RunRef["upload"]>,
  { object }: ObjectCreated,
  bucket: Store,
  services: Services,
): Promise<Outcome> {
  const { key, version } = upload;
  const way = await route(key, bucket, services.config, services.findCommand);
  if ("ignored" in way) return ignored(way.ignored);
  const origin = { id: hash(bucket.url, key, version, object.sequencer), upload, defaultOut: way.defaultOut };
  return withLock(bucket, hash(key), async () => {
    const entry = await bucket.stat(key);
    if (entry?.version !== version) return REPLACED;
    try {
      const outcome = await start(await way.request(entry), origin, services);
      // A second delivery must leave the error of its own failed run.
      if (outcome.outcome === "started" || !outcome.execution) await bucket.delete([errorKey(key)]);
      return outcome;
    } catch (error) {
      if (error instanceof ChangedError || error instanceof MissingError) return REPLACED;
      await writeError(bucket, key, messageOf(error));
      if (error instanceof InputError) return { outcome: "refused", message: error.message };
      throw error;
    }
  });
}

/** The event itself may lack the execution's input and cause, when they are large. */
async function explainFailure({ executionArn }: ExecutionChanged, bucket: Store, services: Services): Promise<Outcome> {
  const { status, input = "{}", error = "an unknown error", cause } = (await services.describe(executionArn)) ?? {};
  const run: RunRef | undefined = JSON.parse(input)?.run;
  if (status !== "FAILED" || !run?.upload) return ignored("It is not the failure of a run that an upload started.");
  const { key, version } = run.upload;
  const { message } = errorOf({ Error: error, Cause: cause });
  if (message === new OutputTakenError(run.out).message) return ignored("A later run has taken over.");
  const execution = executionArn.slice(executionArn.lastIndexOf(":") + 1);
  return withLock(bucket, hash(key), async () => {
    const entry = await bucket.stat(key);
    if (entry && entry.version !== version) return REPLACED;
    await writeError(bucket, key, message, execution);
    return { outcome: "failed", key, message, execution };
  });
}

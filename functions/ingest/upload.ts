/** Turns an uploaded file or request into a run, or into an error object that says why not. */
import { posix } from "node:path";
import { InputError, messageOf } from "../../lib/errors.ts";
import { FORMATS } from "../../lib/formats/detect.ts";
import { ChangedError, type Entry, MissingError, type Store } from "../../lib/store/store.ts";
import { requeue } from "../runs/queue.ts";
import { hash, pointAt, readRecord } from "../runs/records.ts";
import type { Command } from "../runtime/command.ts";
import { INBOX_PREFIX, RESULTS_PREFIX, type Trigger } from "../runtime/deployment.ts";
import { ZIP_ENDING } from "../runtime/input-places.ts";
import { LITTER } from "../runtime/inputs.ts";
import { CLAIM_KEY } from "../runtime/layout.ts";
import { announce, errorKey, inTurn, refuse, writeError } from "./endings.ts";
import { type ObjectChanged, spellingsOf } from "./events.ts";
import { isPlainKey, OWN_PREFIXES } from "./places.ts";
import { checkRequestSize, parseRequest, type UploadRequest } from "./request-file.ts";
import { ignored, type Outcome, type Services } from "./services.ts";
import { start } from "./start.ts";

/** What one event asks for. */
export interface Upload {
  /** The same for every delivery of the event. */
  readonly id: string;
  /** The request, or the main file of the input. */
  readonly key: string;
  readonly version: string;
  /** If the key tells it. */
  readonly job?: string;
  /** It belongs to the key, so a new upload there may replace what it holds. */
  readonly defaultOut: string;
  /** The keys of side files. */
  readonly companions?: readonly string[];
  readonly isReplaced?: boolean;
  /** Throws `InputError` if the upload can start nothing. */
  request(): Promise<UploadRequest>;
}

const REQUEST_FILE = /(?<=[^/])\.json$/i;
const STORE_MEMBER = /(?<=\.zarr)\/.*/i;
const REPLACED = ignored("The object has been replaced or removed since.");

export async function takeUpload(object: ObjectChanged["object"], bucket: Store, services: Services): Promise<Outcome> {
  const spellings = spellingsOf(object.key).filter(isPlainKey);
  const entries = await Promise.all(spellings.map((key) => bucket.stat(key)));
  const entry = entries.find((one) => one?.version.replaceAll('"', "") === object.etag?.replaceAll('"', ""));
  const key = (entry ?? entries.find(Boolean))?.key ?? spellings[0];
  if (key === undefined || LITTER.test(key)) return ignored("It is a folder, or has no usable name.");
  if (await isOutput(key, bucket)) return { ...ignored("It lies among Sheaf's own files."), key };
  const id = hash(bucket.url, key, object.etag, object.sequencer);
  const trigger = services.triggers.find(({ prefix }) => key.startsWith(prefix));
  if (key.startsWith(INBOX_PREFIX)) {
    return {
      ...(await admit(requestAt(id, key, entry, object["version-id"], bucket, services), bucket, services)),
      key,
    };
  }
  if (!trigger) return { ...ignored("Its prefix is not watched."), key };
  // The file that has taken its place has an event of its own.
  if (!entry) return REPLACED;
  return { ...(await takeFile(id, entry, trigger, bucket, services)), key };
}

/** A request that was replaced may have asked for other work than the one in its place, so it is not passed over. */
function requestAt(
  id: string,
  key: string,
  entry: Entry | undefined,
  versionId: string | undefined,
  bucket: Store,
  services: Services,
): Upload {
  const defaultOut = `${bucket.url}/${RESULTS_PREFIX}${key.replace(REQUEST_FILE, "")}`;
  const request = async (): Promise<UploadRequest> => {
    if (!REQUEST_FILE.test(key))
      throw new InputError(key, "is no request, since its name does not end in .json. Put data elsewhere.");
    if (entry) {
      checkRequestSize(key, entry.size);
      return parseRequest(key, await bucket.read(key, { version: entry.version }));
    }
    const bytes = versionId ? await services.readVersion(key, versionId) : undefined;
    const earlier = bytes && parseRequest(key, bytes);
    if (earlier?.out !== undefined) return earlier;
    throw new InputError(
      key,
      "a request at this key was replaced before it was read, and did not run. Give each request a name of its own.",
    );
  };
  return { id, key, version: entry?.version ?? "", defaultOut, isReplaced: !entry, request };
}

async function takeFile(
  id: string,
  entry: Entry,
  { job, options }: Trigger,
  bucket: Store,
  services: Services,
): Promise<Outcome> {
  const { inputs } = services.findCommand(job);
  const candidates = mainFilesOf(entry.key, inputs);
  const found = (await Promise.all(candidates.map((key) => bucket.stat(key)))).find(Boolean) ?? entry;
  // Of two files that are each other's side file, as TetGen's are, one names the result.
  const main = inputs.accepts(entry.key) && found.key < entry.key ? entry : found;
  const key = main.key.replace(STORE_MEMBER, "");
  const url = `${bucket.url}/${main.key}`;
  const companions = (inputs.companions?.(posix.basename(key)) ?? []).map((name) =>
    posix.join(posix.dirname(key), name),
  );
  const request = async (): Promise<UploadRequest> => {
    // An archive arrives whole, with the side files of all that it holds.
    const isArchive = ZIP_ENDING.test(key);
    if (!isArchive && !inputs.accepts(url))
      throw new InputError(key, `is not an input of ${job}, which takes ${inputs.description}.`);
    const isWhole = key === main.key && (inputs.standsAlone?.(url) !== false || companions.length > 0);
    if (isArchive || isWhole) return { job, inputs: [url], options };
    throw new InputError(
      key,
      `is part of an input of many files, and nothing tells when all have arrived. Upload a request to ${INBOX_PREFIX}, or a zip.`,
    );
  };
  // All the members of a store share one refusal.
  const ownId = key === main.key ? id : hash(bucket.url, key);
  const upload = {
    id: ownId,
    key,
    version: main.version,
    job,
    defaultOut: `${bucket.url}/${RESULTS_PREFIX}${key}`,
    companions,
    request,
  };
  if (main !== entry || candidates.length === 0 || inputs.accepts(url)) return admit(upload, bucket, services);
  // Side files often come first. The run of their main file removes this object, so it is no refusal.
  const message = `${key}: is a side file, and its main file has not arrived.`;
  await writeError(bucket, key, message);
  const hasArrived = (await Promise.all(candidates.map((other) => bucket.stat(other)))).some(Boolean);
  return hasArrived
    ? takeFile(id, entry, { prefix: "", job, options }, bucket, services)
    : { outcome: "waiting", message };
}

/** The keys of the files whose side file this would be. */
function mainFilesOf(key: string, { formats = [], companions }: Command["inputs"]): string[] {
  const name = posix.basename(key);
  const stems = [...name.matchAll(/\./g)].map(({ index }) => name.slice(0, index));
  const endings = formats
    .flatMap((format) => FORMATS[format].endings ?? [])
    .flatMap((ending) => [ending, ending.toUpperCase()]);
  const names = new Set(stems.flatMap((stem) => [stem, ...endings.map((ending) => stem + ending)]));
  return [...names]
    .filter((main) => companions?.(main).includes(name))
    .map((main) => posix.join(posix.dirname(key), main));
}

/** Starts the run, or refuses it. A second delivery of the event completes what the first began. */
export function admit(upload: Upload, bucket: Store, services: Services): Promise<Outcome> {
  const { id, key, isReplaced } = upload;
  return inTurn(bucket, key, async () => {
    const known = await readRecord(bucket, id);
    if (known?.endedAt) await announce(known, bucket, services);
    if (known?.state === "queued" && known.run) {
      await requeue(services, known);
      await bucket.delete([errorKey(key)]);
    }
    if (known?.run || known?.endedAt) return { outcome: "repeated", execution: known.name, out: known.out };
    let request: UploadRequest | undefined;
    try {
      request = await upload.request();
      const outcome = await start(request, upload, bucket, services);
      if (isReplaced) return outcome;
      const keys = [key, ...(upload.companions ?? [])];
      await pointAt(
        bucket,
        outcome.execution,
        keys.map((one) => `${bucket.url}/${one}`),
      );
      await bucket.delete(keys.map(errorKey));
      return outcome;
    } catch (error) {
      const message = messageOf(error);
      if (error instanceof InputError) {
        const job = request?.job ?? upload.job ?? "";
        const name = `${Object.hasOwn(services.stateMachines, job) ? job : "request"}-${id}`;
        return refuse(
          { name, job, out: request?.out ?? upload.defaultOut, key, message, isReplaced },
          bucket,
          services,
        );
      }
      // The next delivery finds an object that has changed, and takes it for replaced.
      if (!(error instanceof ChangedError || error instanceof MissingError)) await writeError(bucket, key, message);
      throw error;
    }
  });
}

/** The CLI may be given any `--out`. A run claims its output before it writes there, so the claim gives it away. */
async function isOutput(key: string, bucket: Store): Promise<boolean> {
  if ([RESULTS_PREFIX, ...OWN_PREFIXES].some((prefix) => key.startsWith(prefix))) return true;
  const folders = [...key.matchAll(/\//g)].map(({ index }) => key.slice(0, index + 1));
  return (await Promise.all(folders.map((folder) => bucket.stat(folder + CLAIM_KEY)))).some(Boolean);
}

/** Holds what a run has left against its records. A repeated command does this once, before it trusts any of it. */
import { dirname } from "node:path/posix";
import { crc32 } from "node:zlib";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { findWholeJson, listAll } from "../../../lib/store/objects.ts";
import { MissingError, type Store } from "../../../lib/store/store.ts";
import { isS3 } from "../../../lib/store/url.ts";
import { latestKey, type StoredCheckpoint } from "../checkpoints.ts";
import type { TaskRecord } from "../fan-out.ts";
import { REPORT_KEY, RESULT_KEY, scratchKeys } from "../layout.ts";
import type { Ledger } from "../ledger.ts";
import type { Session } from "../session.ts";
import { decodeValue } from "../values.ts";
import { type Batches, HEAD_BYTES, type RecordedFile, readJournal, readSealed } from "./record.ts";

const REQUESTS_AT_ONCE = 32;
/** On S3, a folder with this many files to check is listed. Fewer are asked for one by one. */
const WORTH_LISTING = 16;

type Place = Pick<Session, "out" | "scratch" | "run">;

export interface ResultDamage {
  /** What is wrong, as a clause. */
  readonly damage?: string;
  /** A file that differs from what was written, and is not merely cut short. */
  readonly edited?: string;
}

export async function inspectResult(out: Store, attempt: string): Promise<ResultDamage> {
  // These two hold measurements, so twins of the last task may write them at different sizes.
  const report = await findBytes(out, REPORT_KEY);
  let damage: string | undefined;
  if (!(await findWholeJson(out, RESULT_KEY))) damage = `${RESULT_KEY} is missing or cut short`;
  if (!report || !Buffer.from(report).includes("</html>")) damage ??= `${REPORT_KEY} is missing or cut short`;
  for await (const files of readSealed(out, attempt)) {
    if (!files) damage ??= "The record of its files is lost";
    for (const { file, size } of await misfits(out, files ?? [])) {
      if (size && (await isEdited(out, file, size))) return { edited: file[0] };
      damage ??= describe(file[0], size);
    }
  }
  return { damage };
}

async function isEdited(out: Store, [key, written, head]: RecordedFile, size: number): Promise<boolean> {
  if (size > written) return true;
  // JSON that has lost only its last line break still parses.
  if (key.endsWith(".json") && size < written - 1 && (await findWholeJson(out, key))) return true;
  return size >= HEAD_BYTES && crc32(await out.read(key, { end: HEAD_BYTES })) !== head;
}

export interface WorkDamage {
  /** What is wrong, as a clause, if the run must start afresh. */
  readonly damage?: string;
  /** The records of the tasks that must run again, if that is enough. */
  readonly spoilt?: readonly string[];
}

/** Checks an unfinished run: all that its checkpoint counts on, and the work of each task that is done since. */
export async function inspectWork(place: Place): Promise<WorkDamage> {
  const { scratch } = place;
  const key = await latestKey(scratch);
  const sizes = new Map((await listAll(scratch, "")).map((entry) => [entry.key, entry.size]));
  if (!sizes.has(scratchKeys.marker)) return { damage: "Its working data is gone" };
  const stored = key === undefined ? undefined : await findWholeJson<StoredCheckpoint>(scratch, key);
  const { sequence = 0, map } = stored?.checkpoint ?? {};
  const isAhead = (name: string): boolean => Number(/^maps\/(\d+)\/done\//.exec(name)?.[1]) > sequence;
  if ((key !== undefined && !stored) || [...sizes.keys()].some(isAhead)) return { damage: "Its checkpoint is lost" };
  if (!stored) return {};

  const damage = await damageIn(place, stored.ledger, sizes);
  if (damage) return { damage };
  const records = [...sizes.keys()].filter((name) => name.startsWith(scratchKeys.records(sequence)));
  const spoilt = await spoiltAmong(place, records, sizes);
  if (map?.merges === undefined) return { spoilt };
  const prefix = scratchKeys.records(map.merges.sequence);
  const merged = Array.from({ length: map.merges.count }, (_, index) => prefix + index);
  const [lost] = await spoiltAmong(place, merged, sizes);
  return lost === undefined ? { spoilt } : { damage: "The work of a finished task is missing or cut short" };
}

async function spoiltAmong(place: Place, records: readonly string[], sizes: Map<string, number>): Promise<string[]> {
  const verdicts = await mapConcurrently(records, REQUESTS_AT_ONCE, async (key) => {
    const record = decodeRecord(await findBytes(place.scratch, key));
    return !record || (await damageIn(place, record.ledger, sizes)) !== undefined;
  });
  return records.filter((_, index) => verdicts[index]);
}

function decodeRecord(bytes: Uint8Array | undefined): TaskRecord | undefined {
  try {
    return bytes && decodeValue<TaskRecord>(bytes);
  } catch {
    return undefined;
  }
}

async function damageIn({ out, run }: Place, ledger: Ledger, sizes: Map<string, number>): Promise<string | undefined> {
  for (const [key, size] of ledger.scratch)
    if (sizes.get(key) !== size) return describe(`Its working file ${key}`, sizes.get(key));
  return firstMisfit(out, readJournal(out, run.attempt, ledger.journal));
}

async function firstMisfit(out: Store, record: Batches): Promise<string | undefined> {
  for await (const files of record) {
    if (!files) return "The record of its files is lost";
    const [first] = await misfits(out, files);
    if (first) return describe(first.file[0], first.size);
  }
  return undefined;
}

/** The files that are missing or of another size, with the size that they have. */
async function misfits(out: Store, files: readonly RecordedFile[]): Promise<{ file: RecordedFile; size?: number }[]> {
  const folders = new Map<string, string[]>();
  for (const [key] of files) {
    const keys = folders.get(dirname(key)) ?? [];
    keys.push(key);
    folders.set(dirname(key), keys);
  }
  const sizes = new Map<string, number | undefined>();
  await mapConcurrently([...folders], REQUESTS_AT_ONCE, async ([folder, keys]) => {
    if (isS3(out.url) && keys.length >= WORTH_LISTING) {
      for (const { key, size } of await listAll(out, folder === "." ? "" : `${folder}/`, true)) sizes.set(key, size);
    } else {
      for (const key of keys) sizes.set(key, (await out.stat(key))?.size);
    }
  });
  return files.filter(([key, size]) => sizes.get(key) !== size).map((file) => ({ file, size: sizes.get(file[0]) }));
}

function describe(name: string, size: number | undefined): string {
  if (size === undefined) return `${name} is missing`;
  return size === 0 ? `${name} is empty` : `${name} is cut short or changed`;
}

async function findBytes(store: Store, key: string): Promise<Uint8Array | undefined> {
  try {
    return await store.read(key);
  } catch (error) {
    if (error instanceof MissingError) return undefined;
    throw error;
  }
}

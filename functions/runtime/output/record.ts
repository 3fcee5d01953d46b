/**
 * The record of a run's output files, which lies beside the claim.
 *
 * While the run goes on it is a journal: a task writes a page that names a batch of files before it writes them, so
 * that even a task that dies halfway leaves no file unrecorded. The last stage seals it into a few large pages.
 * Nothing here holds more than a page of names at once.
 */
import { hash } from "node:crypto";
import { crc32 } from "node:zlib";
import { ranges } from "../../../lib/arrays.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { deleteUnder, encodeJson, findWholeJson, listAll, readJson } from "../../../lib/store/objects.ts";
import { type Body, piecesOf, type Store, sizeOf } from "../../../lib/store/store.ts";
import { syncFiles } from "../../../lib/store/sync.ts";
import { recordKeys } from "../layout.ts";

/** `head` is the checksum of the first bytes. It tells a file that was cut short from one that was written anew. */
export type RecordedFile = readonly [key: string, size: number, head: number];

interface Page {
  readonly files: readonly RecordedFile[];
  /** On the first sealed page, which is written last: how many there are. */
  readonly pages?: number;
}

export const HEAD_BYTES = 256;
const FILES_PER_SEALED_PAGE = 50_000;
const JOURNAL_PAGES_AT_ONCE = 32;
/** The journal's first page, which names no file. Without it, an empty journal is one that was lost. */
const OPENING_PAGE = "begun";

export function describeFile(key: string, body: Body): RecordedFile {
  const size = sizeOf(body);
  const head = Buffer.concat(piecesOf(body), Math.min(size, HEAD_BYTES));
  return [key, size, crc32(head)];
}

export function openJournal(out: Store, attempt: string): Promise<void> {
  return out.write(recordKeys.journal(attempt) + OPENING_PAGE, encodeJson({ files: [] }));
}

/** Returns the page's name. It follows from the content, so a task that runs twice adds no second page. */
export async function addToJournal(out: Store, attempt: string, files: readonly RecordedFile[]): Promise<string> {
  const page = encodeJson({ files });
  const name = hash("sha256", page).slice(0, 20);
  await out.write(recordKeys.journal(attempt) + name, page);
  return name;
}

/** Copies the named pages of the journal into the sealed record, and flushes it and all its files to disk. */
export async function sealRecord(out: Store, attempt: string, journal: readonly string[]): Promise<void> {
  const seal = async (index: number, page: Page): Promise<void> => {
    const key = recordKeys.sealed(attempt, index);
    await out.write(key, encodeJson(page));
    await syncFiles(out.url, [key, ...page.files.map(([file]) => file)]);
  };
  let files: RecordedFile[] = [];
  let pages = 1;
  for (const { from, to } of ranges(journal.length, JOURNAL_PAGES_AT_ONCE)) {
    const read = await mapConcurrently(journal.slice(from, to), JOURNAL_PAGES_AT_ONCE, (name) =>
      readJson<Page>(out, recordKeys.journal(attempt) + name),
    );
    for (const page of read) for (const file of page.files) files.push(file);
    if (files.length >= FILES_PER_SEALED_PAGE) {
      await seal(pages++, { files });
      files = [];
    }
  }
  await seal(0, { files, pages });
}

export async function removeJournal(out: Store, attempt: string): Promise<void> {
  await out.delete([recordKeys.journal(attempt) + OPENING_PAGE]);
  await deleteUnder(out, recordKeys.journal(attempt));
}

/** The files of some pages, a batch at a time. `undefined` stands for a batch with a missing or damaged page. */
export type Batches = AsyncGenerator<readonly RecordedFile[] | undefined>;

export async function* readJournal(out: Store, attempt: string, names: readonly string[]): Batches {
  for (const { from, to } of ranges(names.length, JOURNAL_PAGES_AT_ONCE)) {
    const pages = await mapConcurrently(names.slice(from, to), JOURNAL_PAGES_AT_ONCE, (name) =>
      findWholeJson<Page>(out, recordKeys.journal(attempt) + name),
    );
    yield pages.flatMap((page) => page?.files ?? []);
    if (pages.some((page) => !page?.files)) yield undefined;
  }
}

export async function* readSealed(out: Store, attempt: string): Batches {
  const first = await findWholeJson<Page>(out, recordKeys.sealed(attempt, 0));
  yield first?.files;
  for (let index = 1; index < (first?.pages ?? 1); index++)
    yield (await findWholeJson<Page>(out, recordKeys.sealed(attempt, index)))?.files;
}

/** All that the run has written, or was about to. `expected` names pages that the journal is known to have had. */
export async function* readRecord(out: Store, attempt: string, expected: readonly string[] = []): Batches {
  if (await out.stat(recordKeys.sealed(attempt, 0))) return yield* readSealed(out, attempt);
  const prefix = recordKeys.journal(attempt);
  const found = (await listAll(out, prefix)).map(({ key }) => key.slice(prefix.length));
  yield* readJournal(out, attempt, [...new Set([OPENING_PAGE, ...expected, ...found])]);
}

/** A test for the keys in a record, or `undefined` if part of it is lost. It keeps an 8-byte hash of each key. */
export async function keysIn(record: Batches): Promise<((key: string) => boolean) | undefined> {
  const hashOf = (key: string): number => Number.parseInt(hash("sha1", key).slice(0, 13), 16);
  const hashes: number[] = [];
  for await (const files of record) {
    if (!files) return undefined;
    for (const [key] of files) hashes.push(hashOf(key));
  }
  const sorted = Float64Array.from(hashes).sort();
  return (key) => {
    const wanted = hashOf(key);
    let low = 0;
    for (let high = sorted.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (sorted[middle] < wanted) low = middle + 1;
      else high = middle;
    }
    return sorted[low] === wanted;
  };
}

/**
 * One run owns an output, through a claim that lists what it may write. Its record says what it did write, and
 * nothing else there is ever removed.
 *
 * A claim that replaces another keeps it until the first stage that writes output. Only then are the old files
 * removed, so a run that stops on bad input before that gives the old result back whole.
 */

import { setTimeout as sleep } from "node:timers/promises";
import picomatch from "picomatch";
import { InputError, RunError } from "../../lib/errors.ts";
import { deleteUnder, encodeJson, findWholeJson, listAll, listPages } from "../../lib/store/objects.ts";
import type { Entry, Store } from "../../lib/store/store.ts";
import { syncFiles } from "../../lib/store/sync.ts";
import { BUILD } from "./build.ts";
import { CLAIM_KEY, REPORT_KEY, RESULT_KEY, recordKeys } from "./layout.ts";
import { openJournal, type RecordedFile, readRecord } from "./output/record.ts";
import type { RunRef } from "./protocol.ts";

export interface Claim {
  readonly formatVersion: 1;
  readonly key: string;
  readonly build?: string;
  readonly attempt: string;
  /** The command and its options as the result has them, which an update must repeat. */
  readonly command?: string;
  readonly options?: Readonly<Record<string, unknown>>;
  /** Set for an update. It is incremental if it may keep earlier files. Their record fills `inheritedPages` of its journal. */
  readonly update?: { readonly isIncremental: boolean; readonly inheritedPages?: number };
  /** Globs of all that the run writes. */
  readonly names: readonly string[];
  /** Absent from the claims of the first release, which kept no record. */
  readonly isRecorded?: boolean;
  /** The user's files, and folders ending in a slash, that match the globs. They are neither removed nor replaced. */
  readonly foreign?: readonly string[];
  /** Those that may be the user's. They are not removed. */
  readonly spared?: readonly string[];
  /** The replaced run has no whole record, so its files are found by its globs. */
  readonly clearsByGlobs?: boolean;
  /** `abandoned`: it met bad input after it began to write, and can never finish. */
  readonly phase: "reading" | "writing" | "abandoned";
  /** The earlier claim, while its files are still there. */
  readonly replaces?: Claim;
  /** If the earlier run may be alive: the time by which its tasks will have noticed, in epoch milliseconds. */
  readonly quietAt?: number;
}

/** A task that writes output looks at the claim again when this long has passed. */
export const CLAIM_CHECK_MS = 1000;
export const TAKEOVER_MS = 2 * CLAIM_CHECK_MS;

/** The run's claim is gone. */
export class OutputTakenError extends InputError {
  constructor(out: string) {
    super(out, "another run has taken over this output, or it was deleted. Give each run its own --out.");
  }
}

/** `null` if it is damaged. */
async function parseClaim(out: Store, key: string): Promise<Claim | undefined | null> {
  const claim = await findWholeJson<Claim>(out, key);
  if (claim?.formatVersion === 1 && Array.isArray(claim.names)) return claim;
  if ((claim?.formatVersion ?? 0) > 1) {
    throw new InputError(
      out.url,
      `${CLAIM_KEY} was written by a newer Sheaf (format ${claim?.formatVersion}). Upgrade, or choose another --out.`,
    );
  }
  const entry = await out.stat(key);
  // Another command may have created it between the two requests.
  return entry && ((claim === undefined && (await findWholeJson<Claim>(out, key))) || null);
}

/** `undefined` if there is none, or it is damaged. */
export async function readClaim(out: Store): Promise<Claim | undefined> {
  return (await parseClaim(out, CLAIM_KEY)) ?? undefined;
}

/**
 * The claim, mended from its copy if it is missing or damaged. A damaged one without a copy is taken for that of an
 * abandoned run, which wrote the names that the user has agreed to overwrite.
 */
export async function recoverClaim(out: Store, overwritten: readonly string[] | undefined): Promise<Claim | undefined> {
  const claim = await parseClaim(out, CLAIM_KEY);
  if (claim) return claim;
  const records = await listAll(out, recordKeys.all);
  const attempts = new Set(records.map(({ key }) => key.slice(recordKeys.all.length).split("/")[0]));
  for (const attempt of attempts) {
    const copy = await parseClaim(out, recordKeys.claim(attempt));
    if (!copy) continue;
    if (claim === null) await writeClaim(out, copy);
    else await createClaim(out, copy);
    return readClaim(out);
  }
  if (claim === undefined && records.length === 0) return undefined;
  const created = await readClaim(out);
  if (created) return created;
  if (!overwritten && (await hasOtherFiles(out))) {
    throw new InputError(
      out.url,
      `${CLAIM_KEY} is damaged, so it is not known which run wrote here. Add --overwrite, or choose another --out.`,
    );
  }
  return { formatVersion: 1, key: "lost", attempt: "lost", names: overwritten ?? [], phase: "abandoned" };
}

async function hasOtherFiles(out: Store): Promise<boolean> {
  for await (const entries of listPages(out, "")) if (entries.some(({ key }) => !key.startsWith("."))) return true;
  return false;
}

export async function writeClaim(out: Store, claim: Claim): Promise<void> {
  await out.write(CLAIM_KEY, encodeJson(claim));
  await syncFiles(out.url, [CLAIM_KEY]);
}

/** False if another run has claimed the output first. */
export async function createClaim(out: Store, claim: Claim): Promise<boolean> {
  const isCreated = await out.create(CLAIM_KEY, encodeJson(claim));
  await syncFiles(out.url, [CLAIM_KEY]);
  // A create whose answer was lost and that was repeated finds its own object.
  return isCreated || (await readClaim(out))?.attempt === claim.attempt;
}

export async function checkClaim(out: Store, run: RunRef): Promise<Claim> {
  const claim = await readClaim(out);
  if (claim?.attempt !== run.attempt) throw new OutputTakenError(run.out);
  if (claim.build === BUILD) return claim;
  throw new RunError(
    "The stack was updated while this run was under way, and the new build cannot use its working data. Start it again with --overwrite.",
  );
}

export async function isFinished(out: Store, claim: Claim): Promise<boolean> {
  return claim.phase === "writing" && !claim.replaces && (await out.stat(RESULT_KEY)) !== undefined;
}

/** A claim and those that it replaces. */
export function lineage(claim: Claim | undefined): Claim[] {
  return claim ? [claim, ...lineage(claim.replaces)] : [];
}

export function matcher(names: readonly string[]): (key: string) => boolean {
  const matches = picomatch([...names], { dot: true });
  return (key) => matches(key);
}

/** The run whose files are in the output, if one has begun to write. */
export function ownerOf(claim: Claim | undefined): Claim | undefined {
  const oldest = lineage(claim).at(-1);
  return oldest?.phase === "reading" ? undefined : oldest;
}

/** A test for a list of keys, and of folders that end in a slash. */
export function listed(entries: readonly string[] = []): (key: string) => boolean {
  const keys = new Set(entries);
  const folders = entries.filter((entry) => entry.endsWith("/"));
  return (key) => keys.has(key) || folders.some((folder) => key.startsWith(folder));
}

/** The objects in the output that match `names`, a page at a time. Only the folders that can hold them are listed. */
export async function* listMatching(out: Store, names: readonly string[]): AsyncGenerator<Entry[]> {
  const scans = [...new Set(names)].map((name) => picomatch.scan(name));
  for (const { isGlob, input } of scans) {
    const entry = isGlob ? undefined : await out.stat(input);
    if (entry) yield [entry];
  }
  const globs = scans.filter((scan) => scan.isGlob);
  for (const base of new Set(globs.map((scan) => scan.base))) {
    const matches = matcher(globs.filter((scan) => scan.base === base).map((scan) => scan.input));
    for await (const entries of listPages(out, base === "" ? "" : `${base}/`))
      yield entries.filter((entry) => matches(entry.key));
  }
}

/** Makes the output ready for the run's first write, by removing what the replaced runs wrote. Returns those runs. */
export async function beginWriting(out: Store, run: RunRef, claim: Claim): Promise<Claim[]> {
  const replaced = lineage(claim.replaces);
  if (claim.phase === "writing" && replaced.length === 0) return [];
  if (replaced.length > 0) {
    await sleep(Math.min(TAKEOVER_MS, Math.max(0, (claim.quietAt ?? 0) - Date.now())));
    if (!(await checkClaim(out, run)).replaces) return [];
    await writeClaim(out, { ...claim, phase: "writing" });
    for await (const keys of replacedKeys(out, claim)) {
      // A twin of this run may have got ahead, and these may be its new files.
      if (!(await checkClaim(out, run)).replaces) return [];
      await out.delete(keys);
    }
    if (!(await checkClaim(out, run)).replaces) return [];
    for (const { attempt } of replaced) await deleteUnder(out, recordKeys.of(attempt));
  }
  await startJournal(out, claim);
  return replaced;
}

/** From here on, the claim's run owns the output. */
export async function startJournal(out: Store, claim: Claim): Promise<void> {
  const writing: Claim = { ...claim, phase: "writing", replaces: undefined, quietAt: undefined };
  await openJournal(out, claim.attempt);
  await out.write(recordKeys.claim(claim.attempt), encodeJson(writing));
  await writeClaim(out, writing);
}

/** The keys to remove, a batch at a time. */
async function* replacedKeys(out: Store, claim: Claim): AsyncGenerator<string[]> {
  const owner = ownerOf(claim.replaces);
  if (!owner) return;
  yield [RESULT_KEY];
  yield [REPORT_KEY];
  for await (const files of replacedFiles(out, claim)) yield files.map(([key]) => key);
  // The claim that would name its record is lost.
  if (!owner.isRecorded) yield (await listAll(out, recordKeys.all)).map(({ key }) => key);
}

/** The data files of the run that the claim replaces, a batch at a time. */
export async function* replacedFiles(out: Store, claim: Claim): AsyncGenerator<readonly RecordedFile[]> {
  const owner = ownerOf(claim.replaces);
  if (!owner) return;
  const isLeft = listed([...(claim.foreign ?? []), ...(claim.spared ?? [])]);
  let needsGlobs = claim.clearsByGlobs;
  if (!needsGlobs) {
    for await (const files of readRecord(out, owner.attempt)) {
      if (files) yield files;
      else needsGlobs = true;
    }
  }
  if (!needsGlobs) return;
  for await (const entries of listMatching(out, owner.names))
    yield entries.filter(({ key }) => !isLeft(key)).map(({ key, size }) => [key, size, 0]);
}

/** Lets go of the output after bad input, so that the corrected command needs no `--overwrite`. */
export async function abandonClaim(out: Store, run: RunRef): Promise<void> {
  const claim = await readClaim(out);
  if (claim?.attempt !== run.attempt) return;
  if (claim.phase !== "reading") await writeClaim(out, { ...claim, phase: "abandoned" });
  else if (claim.replaces) await writeClaim(out, claim.replaces);
  else await out.delete([CLAIM_KEY]);
}

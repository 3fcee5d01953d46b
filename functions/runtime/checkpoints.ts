/**
 * Checkpoints are numbered, created once and never changed, and the highest counts. So a slow twin of an execution
 * cannot move a run back to a place whose scratch has been released.
 */
import { mapConcurrently } from "../../lib/concurrent.ts";
import { deleteUnder, encodeJson, findJson, listAll, readJson } from "../../lib/store/objects.ts";
import type { Store } from "../../lib/store/store.ts";
import { scratchKeys } from "./layout.ts";
import { EMPTY_LEDGER, type Ledger } from "./ledger.ts";
import type { Checkpoint } from "./protocol.ts";

/** A checkpoint's object. Its lists grow with the input, so they stay here and do not travel in the state. */
export interface StoredCheckpoint {
  readonly checkpoint: Checkpoint;
  /** Scratch to delete now that this checkpoint stands. */
  readonly release: readonly string[];
  readonly ledger: Ledger;
}

/** The run has gone on without this execution, which must look where it stands now. */
export class Superseded extends Error {
  override readonly name = "Superseded";
}

export async function latestKey(scratch: Store): Promise<string | undefined> {
  return (await listAll(scratch, scratchKeys.checkpoints)).at(-1)?.key;
}

export async function latestCheckpoint(scratch: Store): Promise<StoredCheckpoint | undefined> {
  for (;;) {
    const key = await latestKey(scratch);
    if (key === undefined) return undefined;
    const stored = await findJson<StoredCheckpoint>(scratch, key);
    if (stored) return stored;
  }
}

export async function ledgerAt(scratch: Store, { sequence }: Checkpoint): Promise<Ledger> {
  if (sequence === 0) return EMPTY_LEDGER;
  return (await readJson<StoredCheckpoint>(scratch, scratchKeys.checkpoint(sequence))).ledger;
}

export async function isLatest(scratch: Store, { sequence }: Checkpoint): Promise<boolean> {
  return (await latestKey(scratch)) === (sequence === 0 ? undefined : scratchKeys.checkpoint(sequence));
}

export async function writeCheckpoint(scratch: Store, stored: StoredCheckpoint): Promise<void> {
  if (!(await scratch.create(scratchKeys.checkpoint(stored.checkpoint.sequence), encodeJson(stored))))
    throw new Superseded();
  await releaseScratch(scratch, stored);
}

/** Deletes what the checkpoint has made needless. Resuming does it again, in case it was cut short. */
export async function releaseScratch(scratch: Store, { checkpoint, release }: StoredCheckpoint): Promise<void> {
  await mapConcurrently(release, 8, (key) => deleteUnder(scratch, `${key}/`));
  await scratch.delete([...release, scratchKeys.checkpoint(checkpoint.sequence - 1)]);
}

/** The marker goes first, so that what an interruption leaves is never taken for a run to resume. */
export async function removeScratch(scratch: Store): Promise<void> {
  await scratch.delete([scratchKeys.marker]);
  await deleteUnder(scratch, "");
}

/**
 * Checkpoints are numbered, created once and never changed, and the highest counts. So a slow twin of an execution
 * cannot move a run back to a place whose scratch has been released.
 */
import { mapConcurrently } from "../../lib/concurrent.ts";
import { deleteUnder, encodeJson, findJson, listAll } from "../../lib/store/objects.ts";
import type { Store } from "../../lib/store/store.ts";
import { scratchKeys } from "./layout.ts";
import type { Checkpoint } from "./protocol.ts";

/** The run has gone on without this execution, which must look where it stands now. */
export class Superseded extends Error {
  override readonly name = "Superseded";
}

async function latestKey(scratch: Store): Promise<string | undefined> {
  return (await listAll(scratch, scratchKeys.checkpoints)).at(-1)?.key;
}

export async function latestCheckpoint(scratch: Store): Promise<Checkpoint | undefined> {
  for (;;) {
    const key = await latestKey(scratch);
    if (key === undefined) return undefined;
    const checkpoint = await findJson<Checkpoint>(scratch, key);
    if (checkpoint) return checkpoint;
  }
}

export async function isLatest(scratch: Store, { sequence }: Checkpoint): Promise<boolean> {
  return (await latestKey(scratch)) === (sequence === 0 ? undefined : scratchKeys.checkpoint(sequence));
}

export async function writeCheckpoint(scratch: Store, checkpoint: Checkpoint): Promise<void> {
  if (!(await scratch.create(scratchKeys.checkpoint(checkpoint.sequence), encodeJson(checkpoint))))
    throw new Superseded();
  await releaseScratch(scratch, checkpoint);
}

/** Deletes what the checkpoint has made needless. Resuming does it again, in case it was cut short. */
export async function releaseScratch(scratch: Store, { sequence, release }: Checkpoint): Promise<void> {
  await mapConcurrently(release, 8, (key) => deleteUnder(scratch, `${key}/`));
  await scratch.delete([...release, scratchKeys.checkpoint(sequence - 1)]);
}

/** The marker goes first, so that what an interruption leaves is never taken for a run to resume. */
export async function removeScratch(scratch: Store): Promise<void> {
  await scratch.delete([scratchKeys.marker]);
  await deleteUnder(scratch, "");
}

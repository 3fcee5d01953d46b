import { RunError } from "../../lib/errors.ts";
import { findJson } from "../../lib/store/objects.ts";
import { latestCheckpoint, releaseScratch, removeScratch } from "./checkpoints.ts";
import { checkClaim, isFinished } from "./claim.ts";
import { EVENTS, executionAfter } from "./executions.ts";
import { bucketOf, scratchKeys } from "./layout.ts";
import { removeJournal } from "./output/record.ts";
import type { Checkpoint, Cursor, ResumeCall } from "./protocol.ts";
import { NO_REMARKS } from "./remarks.ts";
import type { InputLists } from "./request.ts";
import type { Session } from "./session.ts";
import type { Settings } from "./settings.ts";
import { hasPackedInputs } from "./unpack.ts";

/** Every execution starts here, and comes back here when it finds that the run has gone on without it. */
export async function resume(call: ResumeCall, session: Session, settings: Settings): Promise<Cursor> {
  const earlier = call.input.execution ? call.input.execution.events + EVENTS.map + EVENTS.task : 0;
  const execution = executionAfter(call.execution, earlier + EVENTS.task, settings);
  return { run: session.run, execution, checkpoint: await findPosition(call, session) };
}

async function findPosition({ first, unpack, done }: ResumeCall, { out, scratch, run }: Session): Promise<Checkpoint> {
  const start: Checkpoint = { sequence: 0, at: first, state: {}, stages: [], remarks: NO_REMARKS };
  const stored = await latestCheckpoint(scratch);
  const inputs = stored ? undefined : await findJson<InputLists>(scratch, scratchKeys.inputs);
  const hasScratch = (await scratch.stat(scratchKeys.marker)) !== undefined;
  // Asked last: a twin that finishes writes its result before it removes scratch.
  if (await isFinished(out, await checkClaim(out, run))) {
    await removeJournal(out, run.attempt);
    await removeScratch(scratch);
    return { ...start, at: done };
  }
  if (!hasScratch) throw new RunError(`The working data in ${scratch.url} is gone. Run again to start afresh.`);
  if (!stored) return hasPackedInputs(inputs ?? {}) ? { ...start, at: unpack } : start;
  await releaseScratch(scratch, stored);
  const { checkpoint } = stored;
  // The folder may have been moved since.
  return checkpoint.map ? { ...checkpoint, map: { ...checkpoint.map, bucket: bucketOf(run) } } : checkpoint;
}

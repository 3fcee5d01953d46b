import { listAll } from "../../lib/store/objects.ts";
import type { OpenStore } from "../../lib/store/open.ts";
import { latestCheckpoint } from "./checkpoints.ts";
import { scratchKeys } from "./layout.ts";
import type { RunRef } from "./protocol.ts";
import { openSession } from "./session.ts";

export interface Progress {
  readonly stage: string;
  /** Tasks of the stage's current turn. */
  readonly done: number;
  readonly total: number;
}

/** Where a run stands, from its checkpoint. `undefined` before the first one and after the run has ended. */
export async function readProgress(run: RunRef, open: OpenStore): Promise<Progress | undefined> {
  const { scratch } = await openSession(run, "", open);
  const checkpoint = (await latestCheckpoint(scratch))?.checkpoint;
  if (!checkpoint?.map) {
    const last = checkpoint?.last;
    return last === undefined ? undefined : { stage: last, done: 1, total: 1 };
  }
  const records = await listAll(scratch, scratchKeys.records(checkpoint.sequence));
  return { stage: checkpoint.map.name, done: records.length, total: checkpoint.map.count };
}

import { setTimeout as sleep } from "node:timers/promises";
import { encodeJson, findJson } from "../../lib/store/objects.ts";
import type { Store } from "../../lib/store/store.ts";
import { S3_SCRATCH_PREFIX } from "../runtime/layout.ts";

/** The function's time-out: the holder of an older lock is dead. */
const LEASE_MS = 5 * 60_000;
const POLL_MS = 200;

/**
 * Lets the events of one object take turns. Two at once could each replace the other's claim on the output,
 * and leave it with an older version's run, or with one that no execution carries.
 */
export async function withLock<T>(bucket: Store, name: string, work: () => Promise<T>): Promise<T> {
  const key = `${S3_SCRATCH_PREFIX}locks/${name}`;
  const holder = crypto.randomUUID();
  while (!(await bucket.create(key, encodeJson({ holder, until: Date.now() + LEASE_MS })))) {
    const held = await findJson<{ holder: string; until: number }>(bucket, key);
    // A create whose answer was lost and that was repeated finds its own object.
    if (held?.holder === holder) break;
    if (held && held.until < Date.now()) await bucket.delete([key]);
    else await sleep(POLL_MS);
  }
  try {
    return await work();
  } finally {
    await bucket.delete([key]);
  }
}

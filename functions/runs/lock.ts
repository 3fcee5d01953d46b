/** A lock that is an object in the stack's bucket. */
import { setTimeout as sleep } from "node:timers/promises";
import { encodeJson, findJson } from "../../lib/store/objects.ts";
import type { Store } from "../../lib/store/store.ts";
import { S3_SCRATCH_PREFIX } from "../runtime/layout.ts";

export interface Lease {
  /** A holder that has kept the lock for this long is dead. */
  readonly milliseconds: number;
  /** How far the holders' clocks may be off. A waiter can always time the lease by its own. */
  readonly skewMilliseconds: number;
}

const POLL_MS = { first: 50, most: 2000 };

export async function withLock<T>(bucket: Store, name: string, lease: Lease, work: () => Promise<T>): Promise<T> {
  const key = `${S3_SCRATCH_PREFIX}locks/${name}`;
  const holder = crypto.randomUUID();
  let watched = { holder, since: 0 };
  let pause = POLL_MS.first;
  while (!(await bucket.create(key, encodeJson({ holder, until: Date.now() + lease.milliseconds })))) {
    const held = await findJson<{ holder: typeof holder; until: number }>(bucket, key);
    // A create whose answer was lost and that was repeated finds its own object.
    if (held?.holder === holder) break;
    if (!held) continue;
    if (held.holder !== watched.holder) watched = { holder: held.holder, since: performance.now() };
    const isDead =
      performance.now() - watched.since > lease.milliseconds || Date.now() > held.until + lease.skewMilliseconds;
    if (isDead) await bucket.delete([key]);
    else await sleep(Math.random() * pause);
    pause = Math.min(POLL_MS.most, 2 * pause);
  }
  try {
    return await work();
  } finally {
    await bucket.delete([key]);
  }
}

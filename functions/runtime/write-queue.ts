import { type Body, piecesOf, type Store, sizeOf, type WriteOptions } from "../../lib/store/store.ts";
import { isS3 } from "../../lib/store/url.ts";

const SMALL_BYTES = 2 ** 20;
const WRITES_AT_ONCE = 32;

/**
 * Lets a task go on computing while its small objects travel to S3, where each takes tens of milliseconds.
 * They are copied first, so the caller may reuse its buffer as soon as `write` returns.
 */
export class WriteQueue {
  private readonly pending = new Set<Promise<void>>();
  private failure: { error: unknown } | undefined;

  async write(store: Store, key: string, body: Body, options?: WriteOptions): Promise<void> {
    if (!isS3(store.url) || sizeOf(body) > SMALL_BYTES) return store.write(key, body, options);
    const copy = Buffer.concat(piecesOf(body));
    while (this.pending.size >= WRITES_AT_ONCE) await Promise.race(this.pending);
    if (this.failure) throw this.failure.error;
    const write: Promise<void> = store
      .write(key, copy, options)
      .catch((error: unknown) => {
        this.failure ??= { error };
      })
      .finally(() => this.pending.delete(write));
    this.pending.add(write);
    // A kernel blocks the thread, so the request needs a turn of the event loop to get going.
    await new Promise(setImmediate);
  }

  /** Waits for all writes, and throws if one failed. */
  async flush(): Promise<void> {
    await Promise.all(this.pending);
    if (this.failure) throw this.failure.error;
  }
}

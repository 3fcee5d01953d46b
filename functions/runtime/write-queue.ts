import pLimit from "p-limit";
import { type Body, piecesOf, type Store, sizeOf, type WriteOptions } from "../../lib/store/store.ts";
import { isS3 } from "../../lib/store/url.ts";

export const SMALL_BYTES = 2 ** 20;
const WRITES_AT_ONCE = 32;

/**
 * Lets a task go on computing while its small objects travel to S3, where each takes tens of milliseconds.
 * They are copied first, so the caller may reuse its buffer as soon as `write` returns.
 */
export class WriteQueue {
  private readonly limit = pLimit(WRITES_AT_ONCE);
  private readonly writes: Promise<void>[] = [];
  private failure: { error: unknown } | undefined;

  async write(store: Store, key: string, body: Body, options?: WriteOptions): Promise<void> {
    if (!isS3(store.url) || sizeOf(body) > SMALL_BYTES) return store.write(key, body, options);
    const copy = Buffer.concat(piecesOf(body));
    // The caller waits until its write has started, which bounds the copies that are held.
    await new Promise<void>((started) => {
      const write = this.limit(async () => {
        started();
        try {
          if (!this.failure) await store.write(key, copy, options);
        } catch (error) {
          this.failure ??= { error };
        }
      });
      this.writes.push(write);
    });
    if (this.failure) throw this.failure.error;
    // A kernel blocks the thread, so the request needs a turn of the event loop to get going.
    await new Promise(setImmediate);
  }

  /** Waits for all writes, and throws if one failed. */
  async flush(): Promise<void> {
    await Promise.all(this.writes);
    if (this.failure) throw this.failure.error;
  }
}

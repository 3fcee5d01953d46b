/** Between sources, which are read by range, and streams, which are read from their start. */
import pLimit from "p-limit";
import type { Source } from "./source.ts";

export type Chunks = AsyncGenerator<Uint8Array, void>;

const FIRST_READ_BYTES = 2 ** 18;
const LARGEST_READ_BYTES = 2 ** 23;
/** How far a reader may step back in a stream before that must begin again. */
export const WINDOW_BYTES = 2 ** 23;
const LEAST_IDLE_MS = 1000;

/** Reads grow, so that a look at the head is cheap and a whole file takes few requests. */
export async function* readInOrder(source: Source): Chunks {
  let size = FIRST_READ_BYTES;
  for (let at = 0; at < source.size; at += size, size = Math.min(LARGEST_READ_BYTES, size * 4)) {
    yield await source.read(at, at + size);
  }
}

/** The first chunk, and the whole stream still. */
export async function peek(chunks: Chunks): Promise<[Uint8Array, Chunks]> {
  const { value } = await chunks.next();
  async function* again(): Chunks {
    try {
      if (value) yield value;
      yield* chunks;
    } finally {
      await chunks.return();
    }
  }
  return [value ?? new Uint8Array(0), again()];
}

/** A stream as a source. It is quick for reads that go forward, and `begin` is called again for one that goes back. */
export function sequentialSource(name: string, size: number, begin: () => Chunks): Source {
  const inTurn = pLimit(1);
  let chunks: Chunks | undefined;
  /** The latest chunks, each with its offset. They end at `reached`. */
  let window: { at: number; bytes: Uint8Array }[] = [];
  let reached = 0;
  let spentMs = 0;
  let idle: NodeJS.Timeout | undefined;

  async function close(): Promise<void> {
    const open = chunks;
    chunks = undefined;
    window = [];
    reached = 0;
    await open?.return().catch(() => undefined);
  }

  async function read(start: number, end: number): Promise<Uint8Array> {
    if (start < (window[0]?.at ?? 0)) await close();
    const result = new Uint8Array(end - start);
    const copy = (at: number, bytes: Uint8Array): void => {
      if (at >= end || at + bytes.length <= start) return;
      result.set(bytes.subarray(Math.max(0, start - at), end - at), Math.max(0, at - start));
    };
    for (const { at, bytes } of window) copy(at, bytes);
    chunks ??= begin();
    while (reached < end) {
      const { value } = await chunks.next();
      if (!value) return result.subarray(0, Math.max(0, reached - start));
      copy(reached, value);
      while (window.length > 1 && reached - window[1].at > WINDOW_BYTES) window.shift();
      window.push({ at: reached, bytes: value });
      reached += value.length;
    }
    return result;
  }

  async function readAndWait(start: number, end: number): Promise<Uint8Array> {
    clearTimeout(idle);
    const began = performance.now();
    try {
      return await read(start, end);
    } catch (error) {
      await close();
      throw error;
    } finally {
      // No reader says when it is done. So the stream is kept for as long as it would take to get here again.
      spentMs += performance.now() - began;
      idle = setTimeout(() => inTurn(close), LEAST_IDLE_MS + spentMs).unref();
    }
  }

  return {
    name,
    size,
    read: async (start, end) =>
      start >= Math.min(end, size) ? new Uint8Array(0) : inTurn(readAndWait, start, Math.min(end, size)),
  };
}

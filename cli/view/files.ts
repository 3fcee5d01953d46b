/** Which objects of a store may be served, and sending them. */
import { realpath } from "node:fs/promises";
import type { OutgoingHttpHeaders, ServerResponse } from "node:http";
import { join, relative, sep } from "node:path";
import { pipeline } from "node:stream/promises";
import type { Entry, Store } from "../../lib/store/store.ts";
import { isS3 } from "../../lib/store/url.ts";

const CHUNK_BYTES = 8 << 20;

/** Names that start with a dot cover `..`, Sheaf's scratch, and the user's own `.env` or `.git` beside a result. */
function isPublic(names: readonly string[]): boolean {
  return names.every((name) => name !== "" && !name.startsWith(".") && !/[\\:\0]/.test(name));
}

/** The object at `key`, unless it is missing, hidden, or a link to something hidden or outside the store. */
export async function findPublic(store: Store, key: string): Promise<Entry | undefined> {
  if (!isPublic(key.split("/"))) return undefined;
  if (!isS3(store.url)) {
    const [root, file] = await Promise.all(
      [store.url, join(store.url, key)].map((path) => realpath(path).catch(() => undefined)),
    );
    if (!root || !file || !isPublic(relative(root, file).split(sep))) return undefined;
  }
  return store.stat(key);
}

/** Sends it in pieces, so that a large table needs little memory. */
export async function send(
  response: ServerResponse,
  store: Store,
  { key, size, version }: Entry,
  headers: OutgoingHttpHeaders,
): Promise<void> {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let start = 0; start < size; start += CHUNK_BYTES) {
      yield await store.read(key, { start, end: start + CHUNK_BYTES, version });
    }
  }
  response.writeHead(200, { ...headers, "Content-Length": size });
  await pipeline(response.req.method === "HEAD" ? [] : chunks(), response);
}

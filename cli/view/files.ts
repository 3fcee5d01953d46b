/** Sending an object of a store. */
import type { OutgoingHttpHeaders, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import parseRange from "range-parser";
import type { Entry, Store } from "../../lib/store/store.ts";

const CHUNK_BYTES = 8 << 20;
const UNSATISFIABLE = -1;

/** Sends the object, or the one range that is asked for, in pieces, so that a large table needs little memory. */
export async function send(
  response: ServerResponse,
  store: Store,
  { key, size, version }: Entry,
  headers: OutgoingHttpHeaders,
): Promise<void> {
  const request = response.req;
  const tag = `"${version.replaceAll('"', "")}"`;
  const { range: asked = "", "if-range": condition = tag } = request.headers;
  const ranges = asked.startsWith("bytes=") && condition === tag ? parseRange(size, asked, { combine: true }) : [];
  const common = { ...headers, "Accept-Ranges": "bytes", ETag: tag };
  if (ranges === UNSATISFIABLE) {
    response.writeHead(416, { ...common, "Content-Range": `bytes */${size}` }).end();
    return;
  }
  const range = typeof ranges !== "number" && ranges.length === 1 ? ranges[0] : undefined;
  const first = range?.start ?? 0;
  const end = range ? range.end + 1 : size;
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let start = first; start < end; start += CHUNK_BYTES) {
      yield await store.read(key, { start, end: Math.min(end, start + CHUNK_BYTES), version });
    }
  }
  response.writeHead(range ? 206 : 200, {
    ...common,
    ...(range && { "Content-Range": `bytes ${range.start}-${range.end}/${size}` }),
    "Content-Length": end - first,
  });
  await pipeline(request.method === "HEAD" ? [] : chunks(), response);
}

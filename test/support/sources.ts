import { createHash } from "node:crypto";
import { createServer } from "node:http";
import { Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } from "@zip.js/zip.js";
import { onTestFinished } from "vitest";

/** A zip of `files` (path → content). `level` 0 stores them. */
export async function zipOf(files, options = {}) {
  const writer = new ZipWriter(new Uint8ArrayWriter(), { useWebWorkers: false, ...options });
  for (const [path, content] of Object.entries(files))
    await writer.add(path, new Uint8ArrayReader(new Uint8Array(Buffer.from(content))));
  return Buffer.from(await writer.close());
}

/** Serves `files` on loopback until the test ends. `before` may answer a request itself, and then returns true. */
export async function serve(files, { ranges = true, isDynamic = false, before } = {}) {
  const seen = { bytes: 0, paths: [] };
  const server = createServer((request, response) => {
    const path = decodeURIComponent(new URL(request.url, "http://localhost").pathname.slice(1));
    seen.paths.push(path);
    if (before?.(path, request, response)) return;
    if (files[path] === undefined) return void response.writeHead(404).end();
    const whole = Buffer.from(files[path]);
    const [, from, to] = (ranges && /bytes=(\d+)-(\d*)/.exec(request.headers.range ?? "")) || [];
    const body = from ? whole.subarray(Number(from), to ? Number(to) + 1 : undefined) : whole;
    if (from && body.length === 0) return void response.writeHead(416).end();
    seen.bytes += body.length;
    response.writeHead(from ? 206 : 200, {
      ...(!isDynamic && { ETag: `"${createHash("md5").update(whole).digest("hex")}"`, "Content-Length": body.length }),
      ...(from && { "Content-Range": `bytes ${from}-${Number(from) + body.length - 1}/${whole.length}` }),
    });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { url: `http://127.0.0.1:${server.address().port}`, seen };
}

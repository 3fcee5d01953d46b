/** Serves one result to browsers on this machine. */
import { timingSafeEqual } from "node:crypto";
import {
  createServer,
  type IncomingMessage,
  type OutgoingHttpHeaders,
  type Server,
  type ServerResponse,
} from "node:http";
import mime from "mime/lite";
import { findPublic } from "../../api/results/stored.ts";
import { REPORT_KEY } from "../../functions/runtime/layout.ts";
import { InputError, messageOf } from "../../lib/errors.ts";
import { QUERY_PATH } from "../../lib/result-queries.ts";
import { send } from "./files.ts";
import type { Site } from "./site.ts";

/** Any other name is a web page that has pointed its own domain at this machine. The port may be a forwarded one. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const CORS = {
  "Access-Control-Allow-Origin": "*",
  "Access-Control-Allow-Headers": "*",
  "Access-Control-Expose-Headers": "Content-Range, ETag",
};

export function createSiteServer(site: Site): Server {
  return createServer((request, response) => {
    response.setHeader("Cache-Control", "no-cache").setHeader("X-Content-Type-Options", "nosniff");
    response.setHeader("Referrer-Policy", "no-referrer");
    respond(site, request, response).catch((error) => {
      if (response.headersSent) response.destroy();
      else refuse(response, error instanceof InputError ? 400 : 500, messageOf(error));
    });
  });
}

async function respond(site: Site, request: IncomingMessage, response: ServerResponse): Promise<void> {
  if (!LOOPBACK_HOST.test(request.headers.host ?? "")) return refuse(response, 403, "Use 127.0.0.1 or localhost.");
  if (!["GET", "HEAD", "OPTIONS"].includes(request.method ?? "")) {
    return refuse(response, 405, "The result is read-only.", { Allow: "GET, HEAD, OPTIONS" });
  }
  const path = pathOf(request);
  if (path === undefined) return refuse(response, 400, "The address is malformed.");
  if (!startsWithSecret(`${path}/`, site.root))
    return refuse(response, 404, "Use the whole address that sheaf view printed.");
  const name = path.slice(site.root.length);
  if (name === "") {
    response.writeHead(302, { Location: site.root + (site.page?.path ?? REPORT_KEY) }).end();
    return;
  }
  if (name.startsWith(QUERY_PATH)) {
    const { answerQuery } = await import("./queries.ts");
    return answerQuery(site.contents, name.slice(QUERY_PATH.length), response);
  }
  const page = site.page && name.startsWith(site.page.path) ? site.page : undefined;
  const store = page?.files ?? site.result;
  const key = page ? name.slice(page.path.length) || "index.html" : name;
  const cors = !page && site.viewer.isShared?.(key) ? CORS : {};
  if (request.method === "OPTIONS") {
    response.writeHead(204, cors).end();
    return;
  }
  if (!page && !site.isOwn(key) && site.viewer.isShared?.(key)) await site.followUpdate();
  const entry = page || site.isOwn(key) ? await findPublic(store, key) : undefined;
  if (!entry) return refuse(response, 404, "There is no such file in the result.", cors);
  const {
    contentType = mime.getType(key),
    contentEncoding,
    cacheControl,
  } = (!page && site.viewer.headers?.(key)) || {};
  await send(response, store, entry, {
    ...cors,
    "Content-Type": contentType ?? "application/octet-stream",
    ...(contentEncoding && { "Content-Encoding": contentEncoding }),
    ...(cacheControl && { "Cache-Control": cacheControl }),
  });
}

function startsWithSecret(path: string, root: string): boolean {
  return timingSafeEqual(Buffer.concat([Buffer.from(path)], root.length), Buffer.from(root));
}

function pathOf({ url = "" }: IncomingMessage): string | undefined {
  try {
    return url.startsWith("/") ? decodeURIComponent(url.split("?")[0]) : undefined;
  } catch {
    return undefined;
  }
}

function refuse(response: ServerResponse, status: number, reason: string, headers: OutgoingHttpHeaders = {}): void {
  response.writeHead(status, { ...headers, "Content-Type": "text/plain; charset=utf-8" }).end(`${reason}\n`);
}

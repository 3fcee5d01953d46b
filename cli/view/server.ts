/** Serves one result to browsers on this machine. */
import {
  createServer,
  type IncomingMessage,
  type OutgoingHttpHeaders,
  type Server,
  type ServerResponse,
} from "node:http";
import { extname } from "node:path";
import { messageOf } from "../../lib/errors.ts";
import type { Store } from "../../lib/store/store.ts";
import { findPublic, send } from "./files.ts";

export interface Site {
  /** Served at the root. */
  readonly result: Store;
  /** The globe's own files, served under `GLOBE_PATH`, if Cesium can show the result. */
  readonly globe?: Store;
  readonly gzippedTiles: boolean;
}

export const GLOBE_PATH = "/_globe/";

/** Any other name is a web page that has pointed its own domain at this machine. The port may be a forwarded one. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const TILE = /^\d+\/\d+\/\d+\.terrain$/;

/** A Cesium page from any origin may read the terrain, and nothing else. */
const CORS = { "Access-Control-Allow-Origin": "*", "Access-Control-Allow-Headers": "*" };

const HTML = "text/html; charset=utf-8";
const TEXT = "text/plain; charset=utf-8";
const BINARY = "application/octet-stream";
const GLOBE_TYPES: Readonly<Record<string, string>> = {
  ".css": "text/css",
  ".html": HTML,
  ".js": "text/javascript",
  ".json": "application/json",
  ".md": TEXT,
  ".png": "image/png",
};

export function createSiteServer(site: Site): Server {
  return createServer((request, response) => {
    response.setHeader("Cache-Control", "no-cache").setHeader("X-Content-Type-Options", "nosniff");
    respond(site, request, response).catch((error) => {
      if (response.headersSent) response.destroy();
      else refuse(response, 500, messageOf(error));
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
  if (path === "/") {
    response.writeHead(302, { Location: site.globe ? GLOBE_PATH : "/report.html" }).end();
    return;
  }
  const globe = path.startsWith(GLOBE_PATH) ? site.globe : undefined;
  const store = globe ?? site.result;
  const key = globe ? path.slice(GLOBE_PATH.length) || "index.html" : path.slice(1);
  const cors = !globe && (key === "layer.json" || TILE.test(key)) ? CORS : {};
  if (request.method === "OPTIONS") {
    response.writeHead(204, cors).end();
    return;
  }
  const entry = await findPublic(store, key);
  if (!entry) return refuse(response, 404, "There is no such file in the result.", cors);
  const content = globe ? { "Content-Type": GLOBE_TYPES[extname(key)] ?? BINARY } : contentHeaders(key, site);
  await send(response, store, entry, { ...cors, ...content });
}

function pathOf({ url = "" }: IncomingMessage): string | undefined {
  try {
    return url.startsWith("/") ? decodeURIComponent(url.split("?")[0]) : undefined;
  } catch {
    return undefined;
  }
}

/** The report is the folder's only file that may run as a page. */
function contentHeaders(key: string, site: Site): OutgoingHttpHeaders {
  if (TILE.test(key)) {
    return {
      "Content-Type": "application/vnd.quantized-mesh",
      ...(site.gzippedTiles && { "Content-Encoding": "gzip" }),
    };
  }
  return { "Content-Type": key === "report.html" ? HTML : key.endsWith(".json") ? "application/json" : BINARY };
}

function refuse(response: ServerResponse, status: number, reason: string, headers: OutgoingHttpHeaders = {}): void {
  response.writeHead(status, { ...headers, "Content-Type": TEXT }).end(`${reason}\n`);
}

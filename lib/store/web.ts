/**
 * A web server as a store that can only be read. It uses `node:http`, because `fetch` decodes a body that has a
 * `Content-Encoding`, and ranges count the encoded bytes.
 */
import { createHash } from "node:crypto";
import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { LRUCache } from "lru-cache";
import pRetry from "p-retry";
import { type Chunks, sequentialSource } from "../chunks.ts";
import { InputError, messageOf, TransientError } from "../errors.ts";
import type { Source } from "../source.ts";
import { collect, roomFor } from "./room.ts";
import { AccessError, ChangedError, type Entry, MissingError, type ReadOptions, type Store } from "./store.ts";
import { isWeb, isWithinWeb, shownUrl } from "./url.ts";

const MOST_REDIRECTS = 10;
const SILENCE_MS = 60_000;
const PROBE_BYTES = 512;
/** A server that answers "busy" gets two minutes, and a lost connection two seconds, before the task is retried. */
const RETRIES = { busy: 12, lost: 4, minTimeout: 100, maxTimeout: 30_000 };
const WEB_PAGE = /^\s*<(!doctype html|html|head)/i;
/** Marks a version that was made from the content, which a later response cannot confirm. */
const HASHED = "sha256:";

/** The downloads under way from servers without ranges, so that the next read goes on where the last one ended. */
const downloads = new LRUCache<string, Source>({ max: 32 });

class BusyError extends TransientError {}

export class WebStore implements Store {
  /** `url` is an origin, and a key is a path with its query. If `places` are given, no request leaves them. */
  constructor(
    readonly url: string,
    private readonly places?: readonly string[],
  ) {}

  /** A page of HTML counts as no file: many servers send one for a folder, or for any name that they lack. */
  async stat(key: string): Promise<Entry | undefined> {
    try {
      return await this.retrying(key, () => this.probe(key));
    } catch (error) {
      if (error instanceof MissingError) return undefined;
      const isUnreachable = error instanceof TransientError && !(error instanceof BusyError);
      throw isUnreachable ? new InputError(undefined, `${error.message} Check the address and the network.`) : error;
    }
  }

  read(key: string, { start = 0, end = Infinity, version, into }: ReadOptions = {}): Promise<Uint8Array> {
    const id = JSON.stringify([this.url, key, version, this.places]);
    return this.retrying(key, async () => {
      const download = version === undefined ? undefined : downloads.get(id);
      if (download) return download.read(start, end);
      const response = await this.get(key, `bytes=${start}-${end === Infinity ? "" : end - 1}`, version);
      const range = rangeOf(response);
      if (range?.start === start) {
        const bytes = await collect(response, roomFor(range.end - start, into));
        // Some servers cap the length of a range.
        if (range.end >= Math.min(end, range.size)) return bytes;
        return new Uint8Array(Buffer.concat([bytes, await this.read(key, { start: range.end, end, version })]));
      }
      if (response.statusCode === 200) {
        const begun = this.download(key, version, response);
        downloads.set(id, begun);
        return begun.read(start, end);
      }
      response.destroy();
      if (response.statusCode === 416) return new Uint8Array(0);
      throw new AccessError(`Cannot read ${this.shown(key)}: the server sent another range than was asked for.`);
    });
  }

  list = refuse;
  write = refuse;
  create = refuse;
  delete = refuse;
  freeBytes = refuse;

  /** One `GET` tells the size, the version and whether ranges work. A signed address allows no `HEAD`. */
  private async probe(key: string): Promise<Entry | undefined> {
    const response = await this.get(key, `bytes=0-${PROBE_BYTES - 1}`);
    const stated = versionOf(response);
    if (response.statusCode === 416) {
      response.destroy();
      return { key, size: 0, version: stated ?? HASHED };
    }
    const isSequential = response.statusCode === 200;
    const size = isSequential ? Number(response.headers["content-length"]) : rangeOf(response)?.size;
    const isDescribed = stated !== undefined && Number.isFinite(size);
    const hash = createHash("sha256");
    let length = 0;
    for await (const chunk of response) {
      if (length === 0 && WEB_PAGE.test(chunk.toString("utf8", 0, PROBE_BYTES))) return undefined;
      if (isSequential && isDescribed) break;
      hash.update(chunk);
      length += chunk.length;
    }
    if (size === undefined) throw new AccessError(`Cannot read ${this.shown(key)}: the server does not tell its size.`);
    if (isDescribed) return { key, size, version: stated, isSequential };
    return { key, size: isSequential ? length : size, version: HASHED + hash.digest("hex"), isSequential };
  }

  private download(key: string, version: string | undefined, first: IncomingMessage | undefined): Source {
    const size = Number(first?.headers["content-length"] ?? Infinity);
    const respond = async (): Promise<IncomingMessage> => first ?? this.get(key, undefined, version);
    return sequentialSource(key, size, async function* (): Chunks {
      const response = await respond();
      first = undefined;
      yield* response;
    });
  }

  private async get(key: string, range?: string, version?: string): Promise<IncomingMessage> {
    const response = await this.follow(key, range);
    const { statusCode: status = 0, statusMessage } = response;
    const isChecked = version !== undefined && !version.startsWith(HASHED);
    const hasChanged = isChecked && (versionOf(response) ?? version) !== version;
    if ([200, 206, 416].includes(status) && !hasChanged) return response;
    response.destroy();
    if (status < 300 || status === 416) throw new ChangedError(this.url, key);
    if (status === 404 || status === 410) throw new MissingError(this.url, key);
    const problem = `Cannot read ${this.shown(key)}: the server answers ${status} ${statusMessage}.`;
    if (status === 408 || status === 429 || status >= 500) throw new BusyError(problem);
    throw new AccessError(`${problem} Check the address, or download the file.`);
  }

  private async follow(key: string, range: string | undefined): Promise<IncomingMessage> {
    let url = new URL(`${this.url}/${key}`);
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      if (!isWeb(url.href) || (this.places && !isWithinWeb(url.href, this.places))) {
        const how = redirects === 0 ? "lies" : `redirects to ${shownUrl(url.href)}, which lies`;
        const places = this.places ? this.places.join(", ") || "none" : "http and https";
        throw new InputError(this.shown(key), `${how} outside the web addresses that may be read: ${places}.`);
      }
      const response = await request(url, range);
      const { location } = response.headers;
      if (location === undefined || ![301, 302, 303, 307, 308].includes(response.statusCode ?? 0)) return response;
      response.destroy();
      url = new URL(location, url);
    }
    throw new AccessError(`Cannot read ${this.shown(key)}: its redirects do not end. Check the address.`);
  }

  private retrying<T>(key: string, attempt: () => Promise<T>): Promise<T> {
    const explained = (): Promise<T> =>
      attempt().catch((error: NodeJS.ErrnoException) => {
        if (error.code === undefined) throw error;
        throw new TransientError(`Cannot read ${this.shown(key)}: ${messageOf(error) || error.code}.`);
      });
    return pRetry(explained, {
      retries: RETRIES.busy,
      minTimeout: RETRIES.minTimeout,
      maxTimeout: RETRIES.maxTimeout,
      shouldRetry: ({ error, attemptNumber }) =>
        error instanceof BusyError || (error instanceof TransientError && attemptNumber <= RETRIES.lost),
    });
  }

  private shown(key: string): string {
    return shownUrl(`${this.url}/${key}`);
  }
}

async function refuse(): Promise<never> {
  throw new AccessError("A web address can only be read. Use a folder or an s3:// address.");
}

function request(url: URL, range: string | undefined): Promise<IncomingMessage> {
  const headers = { "user-agent": "sheaf", "accept-encoding": "identity", ...(range && { range }) };
  return new Promise((resolve, reject) => {
    const sent = (url.protocol === "https:" ? https : http).get(url, { headers, timeout: SILENCE_MS }, resolve);
    sent.on("error", reject);
    sent.on("timeout", () => sent.destroy(Object.assign(new Error("the server is silent"), { code: "ETIMEDOUT" })));
  });
}

function versionOf({ headers }: IncomingMessage): string | undefined {
  return headers.etag ?? headers["last-modified"];
}

function rangeOf({ statusCode, headers }: IncomingMessage): { start: number; end: number; size: number } | undefined {
  const match = statusCode === 206 && /^bytes (\d+)-(\d+)\/(\d+)$/.exec(headers["content-range"] ?? "");
  if (!match || Number(match[2]) < Number(match[1])) return undefined;
  return { start: Number(match[1]), end: Number(match[2]) + 1, size: Number(match[3]) };
}

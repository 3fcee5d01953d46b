import { isUtf8 } from "node:buffer";
import { resolve, sep } from "node:path";
import { unescape as percentDecode } from "node:querystring";
import { InputError } from "../errors.ts";

export function isS3(url: string): boolean {
  return url.startsWith("s3://");
}

export function isWeb(url: string): boolean {
  return /^https?:\/\//i.test(url);
}

export function isLocal(url: string): boolean {
  return !isS3(url) && !isWeb(url);
}

export function parseWeb(address: string): URL {
  if (!URL.canParse(address)) throw new InputError(address.replace(/\?.*/s, ""), "is not a valid web address.");
  const url = new URL(address);
  if (url.username === "" && url.password === "") return url;
  throw new InputError(url.origin + url.pathname, "has a user name or password. Use a signed address, or download it.");
}

/** Undoes the escapes of spaces and of letters beyond ASCII, which a request gets back. Others may matter to the server. */
export function decodePath(path: string): string {
  return path.replace(/(%20|%[89a-f][\da-f])+/gi, (escapes) => {
    const bytes = Buffer.from(escapes.replaceAll("%", ""), "hex");
    return isUtf8(bytes) ? bytes.toString() : escapes;
  });
}

/** A web address for messages and results: without its query, which may hold a secret. */
export function shownUrl(address: string): string {
  const { protocol, host, pathname } = new URL(address);
  return `${protocol}//${host}${decodePath(pathname)}`;
}

/** A grant of web addresses, in the form that `isWithinWeb` takes. */
export function webPlaceOf(address: string): string {
  const { href, pathname, search, hash } = parseWeb(address);
  if (isWeb(href) && pathname.endsWith("/") && search + hash === "" && !href.includes("*")) return href;
  throw new InputError(shownUrl(href), 'must be a folder on a web server, written as in "https://example.org/data/".');
}

/** Whether an address lies under one of `places`, each of which ends in a slash. */
export function isWithinWeb(address: string, places: readonly string[]): boolean {
  const { href, pathname } = new URL(address);
  // Some servers decode a path, or drop what follows a semicolon, before they resolve it.
  const mayClimb = /(^|[/\\])\.\.([/\\;]|$)/.test(percentDecode(percentDecode(pathname)));
  return !mayClimb && places.some((place) => href.startsWith(place));
}

/** The key is taken as it stands, with no percent-decoding, as the AWS CLI does. */
export function parseS3(url: string): { bucket: string; key: string } {
  const match = /^s3:\/\/([\w.-]+)(?:\/(.*))?$/s.exec(url);
  if (!match) throw new InputError(url, "is not a valid S3 address. Write it as s3://bucket/prefix.");
  return { bucket: match[1], key: match[2] ?? "" };
}

/** An absolute path or an `s3://` URL, with no slash at the end. */
export function normalizeUrl(location: string): string {
  if (isS3(location)) {
    const { bucket, key } = parseS3(location);
    return `s3://${bucket}/${key}`.replace(/\/+$/, "");
  }
  if (isWeb(location))
    throw new InputError(
      shownUrl(parseWeb(location).href),
      "is a web address, which can only be an input. Use a folder or s3://.",
    );
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(location)) {
    throw new InputError(
      location,
      "only local paths, s3:// and, for inputs, http(s):// addresses are supported. Copy the data to one of them.",
    );
  }
  return resolve(location);
}

export function joinUrl(url: string, key: string): string {
  return isLocal(url) ? resolve(url, key) : `${url}/${key}`;
}

/** The key of `url` in the store at `root`, or `undefined` if it lies outside. Both are normalized. */
export function keyWithin(root: string, url: string): string | undefined {
  const separator = isS3(root) ? "/" : sep;
  const prefix = root.endsWith(separator) ? root : root + separator;
  return url.startsWith(prefix) ? url.slice(prefix.length).replaceAll(separator, "/") : undefined;
}

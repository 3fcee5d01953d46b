import { resolve, sep } from "node:path";
import { InputError } from "../errors.ts";

export function isS3(url: string): boolean {
  return url.startsWith("s3://");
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
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(location)) {
    throw new InputError(location, "only local paths and s3:// addresses are supported. Copy the data to one of them.");
  }
  return resolve(location);
}

export function joinUrl(url: string, key: string): string {
  return isS3(url) ? `${url}/${key}` : resolve(url, key);
}

/** The key of `url` in the store at `root`, or `undefined` if it lies outside. Both are normalized. */
export function keyWithin(root: string, url: string): string | undefined {
  const separator = isS3(root) ? "/" : sep;
  const prefix = root.endsWith(separator) ? root : root + separator;
  return url.startsWith(prefix) ? url.slice(prefix.length).replaceAll(separator, "/") : undefined;
}

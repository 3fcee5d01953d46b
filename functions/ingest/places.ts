/** Keeps a request within the places that the stack was granted. IAM is the second fence, and knows no local disk. */
import { InputError } from "../../lib/errors.ts";
import { isS3, isWeb, isWithinWeb, normalizeUrl, parseS3, parseWeb, shownUrl } from "../../lib/store/url.ts";
import { DOWNLOADS_PREFIX, ERRORS_PREFIX, INBOX_PREFIX, type IngestConfig } from "../runtime/deployment.ts";
import { PRIVATE_PREFIX, S3_SCRATCH_PREFIX } from "../runtime/layout.ts";

/** The prefixes of the stack's bucket that Sheaf keeps for itself. */
export const OWN_PREFIXES = [ERRORS_PREFIX, S3_SCRATCH_PREFIX];

/** S3 takes `..` as a name, but a proxy or another server may take it as a step up. */
export function isPlainKey(key: string): boolean {
  return key.split(/[/\\]/).every((name) => name !== "" && name !== "." && name !== "..");
}

/** The address as a folder, so that `data-old` is never taken to lie in `data`. */
function confine(address: string, places: readonly string[], verb: string): string {
  if (!isS3(address)) throw new InputError(address, `is not an s3:// address. ${granted(places, verb)}`);
  const url = normalizeUrl(address);
  const { key } = parseS3(url);
  if (key !== "" && !isPlainKey(key))
    throw new InputError(address, 'has ".", ".." or nothing between two slashes. Write the key in full.');
  refuseOutside(`${url}/`, address, places, verb);
  return `${url}/`;
}

function refuseOutside(url: string, shown: string, places: readonly string[], verb: string): void {
  if (!places.some((place) => url.startsWith(place)))
    throw new InputError(shown, `lies outside the places that were granted. ${granted(places, verb)}`);
}

function granted(places: readonly string[], verb: string): string {
  return `The stack may ${verb} ${places.join(", ")}.`;
}

/** For each file that an address turned out to name. */
export function confineFile(url: string, { readable }: IngestConfig): void {
  if (isWeb(url)) confineWeb(url, readable);
  else refuseOutside(url, url, readable, "read");
}

/** Where it redirects to is checked by the store, at every request. */
function confineWeb(address: string, readable: readonly string[]): string {
  const { href } = parseWeb(address);
  if (isWithinWeb(href, readable)) return href;
  throw new InputError(shownUrl(href), `lies outside the places that were granted. ${granted(readable, "read")}`);
}

/**
 * Returns the address to look up. A glob is matched against the listing of its fixed start, so it stays inside too.
 * A granted prefix gets its slash, since an object of that very name would lie outside.
 */
export function confineInput(address: string, { readable }: IngestConfig): string {
  if (isWeb(address)) return confineWeb(address, readable);
  const folder = confine(address, readable, "read");
  return readable.includes(folder) ? folder : address;
}

export function confineOutput(address: string, { bucket, triggers, writable }: IngestConfig): void {
  const folder = confine(address, writable, "write to");
  const refuseOverlap = (prefixes: readonly string[], why: string): void => {
    const clash = prefixes
      .map((prefix) => `s3://${bucket}/${prefix}`)
      .find((place) => folder.startsWith(place) || place.startsWith(folder));
    if (clash) throw new InputError(address, `overlaps ${clash}, ${why}. Choose another "out".`);
  };
  refuseOverlap([INBOX_PREFIX, ...triggers.map(({ prefix }) => prefix)], "where new files start runs");
  refuseOverlap([...OWN_PREFIXES, DOWNLOADS_PREFIX], "which Sheaf keeps for itself");
  if (folder.includes(`/${PRIVATE_PREFIX}`))
    throw new InputError(address, `lies in ${PRIVATE_PREFIX}, which Sheaf keeps for itself. Choose another "out".`);
}

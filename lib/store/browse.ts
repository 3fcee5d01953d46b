/**
 * A user's own folders. Unlike a store's listing, this tells of links, of what cannot be opened, and of names that are
 * not UTF-8. Such a name's high bytes are kept as the lone surrogates U+DC80 to U+DCFF, as Python keeps them.
 */
import { isUtf8 } from "node:buffer";
import { type BigIntStats, lstatSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isAbsent, versionOf } from "./folder-walk.ts";
import type { Entry } from "./store.ts";

export interface LocalEntry extends Entry {
  readonly realPath: string;
  /** The same for every link to one file, hard or symbolic. */
  readonly inode?: string;
  /** For a file of a listing: the same through every link to its folder, but not through a link to the file. */
  readonly entryId?: string;
  readonly isLink?: boolean;
  /** Why it cannot be read, and the way out. */
  readonly fault?: string;
}

const ESCAPE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

/** What `fs` takes for a path. */
export function systemPath(path: string): string | Buffer {
  if (!ESCAPED_BYTE.test(path)) return path;
  const parts = path.split(ESCAPED_BYTE);
  return Buffer.concat(parts.map((part, i) => (i % 2 ? Buffer.of(part.charCodeAt(0) - ESCAPE) : Buffer.from(part))));
}

/** For people: bytes that are not UTF-8 are shown as Latin-1. */
export function legibleName(name: string): string {
  return name.replace(/[\udc80-\udcff]/gu, (byte) => String.fromCharCode(byte.charCodeAt(0) - ESCAPE));
}

function decodeName(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return String.fromCharCode(...Array.from(bytes, (byte) => (byte < 0x80 ? byte : ESCAPE + byte)));
}

function namesIn(folder: string): Buffer[] {
  return readdirSync(systemPath(folder), { encoding: "buffer" });
}

/** Node puts U+FFFD for the bytes of an argument that are not UTF-8. This finds the one name that they stood for. */
export function restorePath(path: string): string {
  if (!path.includes("\ufffd")) return path;
  const folder = restorePath(dirname(path));
  try {
    const matches = namesIn(folder).filter((name) => name.toString() === basename(path));
    return join(folder, matches.length === 1 ? decodeName(matches[0]) : basename(path));
  } catch {
    return path;
  }
}

/** `undefined` if nothing is there. A folder's key gains a slash. */
export function inspect(root: string, key: string): LocalEntry | undefined {
  const path = systemPath(join(root, key));
  const unreadable = (fault: string): LocalEntry => ({ key, size: 0, version: "", realPath: join(root, key), fault });
  let own: BigIntStats | undefined;
  try {
    own = lstatSync(path, { bigint: true, throwIfNoEntry: false });
    if (!own) return undefined;
    const isLink = own.isSymbolicLink();
    const stats = isLink ? statSync(path, { bigint: true }) : own;
    if (!stats.isFile() && !stats.isDirectory())
      return unreadable("is a pipe or a device, which cannot be read by range. Save its content as a file.");
    const realPath = decodeName(realpathSync.native(path, { encoding: "buffer" }));
    // Some network disks number every file 0.
    const inode = stats.ino === 0n ? realPath : `${stats.dev}:${stats.ino}`;
    const shownKey = stats.isDirectory() && key !== "" ? `${key}/` : key;
    return { key: shownKey, size: Number(stats.size), version: versionOf(stats), realPath, inode, isLink };
  } catch (error) {
    if (!isAbsent(error)) return unreadable(faultOf(error));
    return own && unreadable("is a link to something that is not there. Mount or fetch that, or remove the link.");
  }
}

/**
 * All that lies under `prefix`, which is empty or ends in a slash. A folder is listed itself only if `enters` refuses
 * it or it cannot be read. Links are followed, except back into a folder that is being walked.
 */
export function browse(root: string, prefix: string, enters: (key: string) => boolean): LocalEntry[] {
  const entries: LocalEntry[] = [];
  const visit = (folder: LocalEntry, above: readonly (string | undefined)[], isLinked: boolean): void => {
    if (above.includes(folder.inode)) return;
    let names: Buffer[];
    try {
      names = namesIn(join(root, folder.key));
    } catch (error) {
      if (!isAbsent(error)) entries.push({ ...folder, fault: faultOf(error) });
      return;
    }
    for (const name of names) {
      const entry = inspect(root, folder.key + decodeName(name));
      if (!entry) continue;
      const isLink = isLinked || entry.isLink === true;
      if (entry.key.endsWith("/") && enters(entry.key)) visit(entry, [...above, folder.inode], isLink);
      else entries.push({ ...entry, isLink, entryId: join(folder.realPath, decodeName(name)) });
    }
  };
  const top = inspect(root, prefix.slice(0, -1));
  if (top?.key === prefix) visit(top, [], false);
  return entries;
}

function faultOf(error: unknown): string {
  const { code } = error as NodeJS.ErrnoException;
  if (code === "EACCES" || code === "EPERM") return "cannot be read: permission is denied.";
  if (code === "ELOOP") return "cannot be read: its symbolic links form a loop.";
  return code === "ENAMETOOLONG" ? "cannot be read: the name is too long." : `cannot be read (${code}).`;
}

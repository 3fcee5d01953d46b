import { type BigIntStats, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Entry } from "./store.ts";

export function versionOf(stats: BigIntStats): string {
  return `${stats.mtimeNs}-${stats.size}`;
}

export function isAbsent(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === "ENOENT" || code === "ENOTDIR";
}

/** `undefined` if there is nothing at the path. */
export function statOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch (error) {
    if (isAbsent(error)) return undefined;
    throw error;
  }
}

/**
 * The files under `path` whose keys sort after `after`, in S3's order: a folder sorts as its name with a slash.
 * Symbolic links are followed, except back into a folder that is being walked.
 */
export function* walk(
  path: string,
  prefix: string,
  after: string,
  shallow: boolean,
  open = new Set<string>(),
): Generator<Entry> {
  const folder = statOf(path);
  const identity = `${folder?.dev}:${folder?.ino}`;
  if (!folder?.isDirectory() || open.has(identity)) return;
  open.add(identity);
  const cursor = Buffer.from(after);
  for (const { name, key, bytes } of childrenOf(path, prefix)) {
    const isAhead = Buffer.compare(bytes, cursor) > 0;
    if (key.endsWith("/")) {
      if (!shallow && (isAhead || after.startsWith(key))) yield* walk(join(path, name), key, after, shallow, open);
    } else if (isAhead) {
      const stats = statOf(join(path, name));
      if (stats?.isFile()) yield { key, size: Number(stats.size), version: versionOf(stats) };
    }
  }
  open.delete(identity);
}

function childrenOf(path: string, prefix: string): { name: string; key: string; bytes: Buffer }[] {
  try {
    const children = readdirSync(path, { withFileTypes: true }).map((child) => {
      const target = child.isSymbolicLink() ? statOf(join(path, child.name)) : child;
      const key = prefix + child.name + (target?.isDirectory() ? "/" : "");
      return { name: child.name, key, bytes: Buffer.from(key) };
    });
    return children.sort((a, b) => Buffer.compare(a.bytes, b.bytes));
  } catch (error) {
    if (isAbsent(error)) return [];
    throw error;
  }
}

/** Inputs that list other inputs, as a mosaic lists its tiles. What they list is found as arguments are. */
import { isAbsolute, posix } from "node:path";
import { InputError } from "../../lib/errors.ts";
import type { OpenStore } from "../../lib/store/open.ts";
import { isLocal } from "../../lib/store/url.ts";
import { openInput } from "./input-access.ts";
import type { InputFile, SkippedFile } from "./input-file.ts";
import type { InputRules } from "./input-listing.ts";
import { findInputs } from "./inputs.ts";
import { MOST_NAMES } from "./result.ts";
import { type Renames, renamesFor } from "./stored-names.ts";

interface Found {
  readonly files: InputFile[];
  readonly skipped: SkippedFile[];
  readonly renames: Renames;
}

const DEEPEST_LIST = 4;
const URL_START = /^[a-z][a-z\d]+:\/\/[^/]*/i;

/** Each list is followed by its files. A file that a list beside it names counts only there. */
export async function findWithListed(
  paths: readonly string[],
  rules: InputRules,
  open: OpenStore,
  groups: readonly number[] = [],
): Promise<Found> {
  const { files, skipped } = await findInputs(paths, rules, open);
  const withSideFiles = files.flatMap((file) => [file, ...(file.companions ?? [])]);
  const renames = renamesFor(paths, [...withSideFiles, ...skipped.slice(0, MOST_NAMES)]);
  const listed = new Map<InputFile, Found[]>();
  for (const file of rules.lists ? files : []) {
    const found: Found[] = [];
    for (const [group, entries] of ((await rules.lists?.(openInput(file, open))) ?? []).entries()) {
      if (entries.length === 0) continue;
      if (groups.length === DEEPEST_LIST)
        throw new InputError(file.name, "lists itself, or lies within too many lists.");
      const resolved = entries.map((entry) => resolveEntry(file, entry));
      found.push(await findWithListed(resolved, rules, open, [...groups, group]));
    }
    if (found.length > 0) listed.set(file, found);
  }
  const below = [...listed.values()].flat();
  const listedIds = new Set(below.flatMap((found) => found.files.map(({ id }) => id)));
  return {
    files: files
      .filter(({ id }) => !listedIds.has(id))
      .flatMap((file) => [
        groups.length > 0 ? { ...file, groups } : file,
        ...(listed.get(file) ?? []).flatMap((found) => found.files),
      ]),
    skipped: [...skipped, ...below.flatMap((found) => found.skipped)],
    renames: [...renames, ...below.flatMap((found) => found.renames)],
  };
}

function resolveEntry(list: InputFile, entry: string): string {
  if (URL_START.test(entry)) return entry;
  if (isAbsolute(entry)) {
    if (isLocal(list.at.store)) return entry;
    throw new InputError(list.name, `it lists ${entry}, a path on a disk. Give a path relative to it, or an address.`);
  }
  const origin = URL_START.exec(list.name)?.[0] ?? "";
  const folder = posix.dirname(list.name.slice(origin.length).replaceAll("\\", "/"));
  return origin + posix.join(folder, entry.replaceAll("\\", "/"));
}

/** Turns the files, folders, globs and `s3://` addresses that a user names into a list of files. */
import { realpathSync } from "node:fs";
import { basename, dirname } from "node:path";
import picomatch from "picomatch";
import { mapConcurrently } from "../../lib/concurrent.ts";
import { InputError } from "../../lib/errors.ts";
import type { Source } from "../../lib/source.ts";
import { listAll } from "../../lib/store/objects.ts";
import type { OpenStore } from "../../lib/store/open.ts";
import { AccessError, type Entry, type Store } from "../../lib/store/store.ts";
import { isS3, joinUrl, normalizeUrl, parseS3 } from "../../lib/store/url.ts";
import { openInput } from "./input-access.ts";
import type { InputFile, SkippedFile } from "./input-file.ts";

export interface InputRules {
  /** For messages: what the files should be. */
  readonly description: string;
  accepts(path: string): boolean;
  companions?(fileName: string): readonly string[];
  references?(file: Source): Promise<readonly string[]>;
  /** Whether the file at this URL is the run's own output, which a folder or glob must not pick up. */
  isOutput(url: string): boolean;
  /** Whether a result that is named gives its files even if others lie beside them, as for a model. */
  readonly takesResults?: boolean;
}

/** Sheaf's own folder, and what macOS leaves beside files on other disks. */
export const LITTER = /(^|\/)(\.sheaf\/|__MACOSX\/|\._[^/]*$|\.DS_Store$)/;
const STATS_AT_ONCE = 16;

export function urlOf(file: InputFile): string {
  return joinUrl(file.at.store, file.at.key);
}

/** In the order given, a folder's or glob's files by name. A file that is named twice counts once. */
export async function findInputs(
  paths: readonly string[],
  rules: InputRules,
  open: OpenStore,
): Promise<{ files: InputFile[]; skipped: SkippedFile[] }> {
  try {
    const found = await mapConcurrently(paths, STATS_AT_ONCE, (path, argument) => expand(path, argument, rules, open));
    const distinct = new Map<string, InputFile>();
    const skipped: SkippedFile[] = [];
    for (const file of found.flat()) {
      const first = distinct.get(file.id);
      if (!first) distinct.set(file.id, file);
      else if (urlOf(first) !== urlOf(file)) skipped.push({ name: file.name, reason: "a second link to one file" });
    }
    const files = await mapConcurrently([...distinct.values()], STATS_AT_ONCE, (file) =>
      withCompanions(file, rules, open),
    );
    // `roads.*` names a shapefile's side files too, which are no inputs of their own.
    const attached = new Set<string>();
    for (const file of files.toSorted((a, b) => Number(rules.accepts(urlOf(b))) - Number(rules.accepts(urlOf(a))))) {
      if (!attached.has(urlOf(file))) for (const companion of file.companions ?? []) attached.add(urlOf(companion));
    }
    return { files: files.filter((file) => !attached.has(urlOf(file))), skipped };
  } catch (error) {
    throw error instanceof AccessError ? new InputError(undefined, error.message) : error;
  }
}

async function expand(path: string, argument: number, rules: InputRules, open: OpenStore): Promise<InputFile[]> {
  if (path === "") throw new InputError(undefined, "An input's name is empty.");
  const { store, key } = await locate(path, open);
  const fileOf = (from: Store, entry: Entry, name: string, relative = ""): InputFile => ({
    name,
    id: idOf(from, entry),
    isNamed: name === path,
    argument,
    relative,
    size: entry.size,
    at: { store: from.url, key: entry.key, version: entry.version },
  });
  const isWanted = (from: Store, entry: Entry): boolean =>
    !LITTER.test(entry.key) && !rules.isOutput(joinUrl(from.url, entry.key));

  const named = key === "" ? undefined : await store.stat(key);
  if (named) return [fileOf(store, named, path)];

  const folder = await open(path);
  const inside = await listAll(folder, "");
  if (inside.length > 0) {
    // A job may know a folder by its name, as with `.zarr`.
    const wanted = inside.filter((entry) => isWanted(folder, entry) && rules.accepts(`${folder.url}/${entry.key}`));
    if (wanted.length === 0) throw new InputError(path, `holds no input. Expected: ${rules.description}.`);
    return wanted.map((entry) => fileOf(folder, entry, joinName(path, entry.key), entry.key));
  }

  const { isGlob, base, glob, prefix } = picomatch.scan(path, { nonegate: true });
  if (!isGlob)
    throw new InputError(path, "there is no such file, and no folder of that name holds any. Check the path.");
  const root = await open(base || ".");
  const matches = picomatch(glob);
  const matched = (await listAll(root, "", !/\/|\*\*/.test(glob))).filter(
    (entry) => matches(entry.key) && isWanted(root, entry),
  );
  if (matched.length === 0) throw new InputError(path, "no file matches this pattern. Check the path.");
  return matched.map((entry) => fileOf(root, entry, prefix + (base === "" ? entry.key : joinName(base, entry.key))));
}

function idOf(store: Store, { key }: Entry): string {
  const url = joinUrl(store.url, key);
  return isS3(url) ? url : realpathSync(url);
}

/** The store that would hold `path` as one object. */
async function locate(path: string, open: OpenStore): Promise<{ store: Store; key: string }> {
  const url = normalizeUrl(path);
  if (!isS3(url)) return { store: await open(dirname(url)), key: basename(url) };
  const { bucket, key } = parseS3(url);
  return { store: await open(`s3://${bucket}`), key: path.endsWith("/") ? "" : key };
}

function joinName(folder: string, key: string): string {
  return `${folder.replace(/[/\\]+$/, "")}/${key}`;
}

async function withCompanions(file: InputFile, rules: InputRules, open: OpenStore): Promise<InputFile> {
  const fileName = file.at.key.slice(file.at.key.lastIndexOf("/") + 1);
  const referenced = (await rules.references?.(openInput(file, open))) ?? [];
  const candidates = [...new Set([...(rules.companions?.(fileName) ?? []), ...referenced])];
  if (candidates.length === 0) return file;
  const store = await open(file.at.store);
  const beside = (path: string, name: string): string => (path === "" ? "" : path.slice(0, -fileName.length) + name);
  const companions = await mapConcurrently(candidates, STATS_AT_ONCE, async (name) => {
    const entry = await store.stat(beside(file.at.key, name));
    if (!entry) return [];
    const at = { ...file.at, key: entry.key, version: entry.version };
    return [
      {
        ...file,
        id: idOf(store, entry),
        name: beside(file.name, name),
        relative: beside(file.relative, name),
        size: entry.size,
        at,
      },
    ];
  });
  return { ...file, companions: companions.flat() };
}

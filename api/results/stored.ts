/** A finished result of any release, and which of the files in its folder are its own. */
import { realpath } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { commands } from "../../functions/commands.ts";
import { type Claim, listed, matcher, ownerOf, readClaim } from "../../functions/runtime/claim.ts";
import type { Command } from "../../functions/runtime/command.ts";
import { RESULT_KEY } from "../../functions/runtime/layout.ts";
import { addedLater } from "../../functions/runtime/output/ownership.ts";
import { keysIn, readSealed } from "../../functions/runtime/output/record.ts";
import type { Result } from "../../functions/runtime/result.ts";
import { InputError } from "../../lib/errors.ts";
import { findWholeJson, listPages } from "../../lib/store/objects.ts";
import type { Entry, Store } from "../../lib/store/store.ts";
import { isS3 } from "../../lib/store/url.ts";

type Options = Readonly<Record<string, unknown>>;

export interface StoredResult {
  /** The user's name for the store. */
  readonly out: string;
  readonly store: Store;
  readonly result: Result<Options>;
  readonly command?: Command;
  /** With today's defaults for those that the result does not name. */
  readonly options: Options;
  readonly claim?: Claim;
}

export async function openResult(store: Store, out: string): Promise<StoredResult> {
  const result = await readResult(store, out);
  const command = new Map<string, Command>(Object.entries(commands)).get(result.job);
  const defaults = Object.entries(command?.options ?? {}).map(([name, option]) => [name, option.default]);
  const options = { ...Object.fromEntries(defaults), ...result.options };
  return { out, store, result, command, options, claim: ownerOf(await readClaim(store)) };
}

/** By the record or, if there is none, by the globs of the claim or the command. */
export async function dataFileTest({
  store,
  claim,
  command,
  options,
}: StoredResult): Promise<(key: string) => boolean> {
  if (!claim) return matcher(command?.outputs(options) ?? []);
  const isRecorded = await keysIn(readSealed(store, claim.attempt));
  if (isRecorded) return isRecorded;
  const isClaimed = matcher(claim.names);
  const isForeign = listed(claim.foreign);
  const isAdded = await addedLater(store, claim);
  return (key) => isClaimed(key) && !isForeign(key) && !isAdded(key);
}

/** The sizes of the result's files that match. The record comes first, since it knows of files that have been lost. */
export async function findDataFiles(stored: StoredResult, pattern: RegExp): Promise<Map<string, number>> {
  const sizes = new Map<string, number>();
  let isRecorded = stored.claim !== undefined;
  for await (const files of stored.claim ? readSealed(stored.store, stored.claim.attempt) : []) {
    if (!files) isRecorded = false;
    for (const [key, size] of files ?? []) if (pattern.test(key)) sizes.set(key, size);
  }
  if (isRecorded) return sizes;
  const isData = await dataFileTest(stored);
  for await (const entries of listPages(stored.store, "")) {
    for (const { key, size } of entries) if (pattern.test(key) && isData(key)) sizes.set(key, size);
  }
  return sizes;
}

/** Names that start with a dot cover `..`, Sheaf's scratch, and the user's own `.env` or `.git` beside a result. */
function isPublic(names: readonly string[]): boolean {
  return names.every((name) => name !== "" && !name.startsWith(".") && !/[\\:\0]/.test(name));
}

/** The object at `key`, unless it is missing, hidden, or a link to any other place. */
export async function findPublic(store: Store, key: string): Promise<Entry | undefined> {
  if (!isPublic(key.split("/"))) return undefined;
  if (!isS3(store.url)) {
    const [root, file] = await Promise.all(
      [store.url, join(store.url, key)].map((path) => realpath(path).catch(() => undefined)),
    );
    if (!root || !file || relative(root, file).replaceAll(sep, "/") !== key) return undefined;
  }
  return store.stat(key);
}

async function readResult(store: Store, out: string): Promise<Result<Options>> {
  if (!(await store.stat(RESULT_KEY))) {
    throw new InputError(
      out,
      "there is no finished result here. Give the --out of a run. If that run was cut short, repeat its command to finish it.",
    );
  }
  const result = await findWholeJson<Result<Options>>(store, RESULT_KEY);
  const version: unknown = result?.formatVersion;
  if (typeof version === "number" && version > 1) {
    throw new InputError(
      out,
      `the result has format version ${version}, and this Sheaf reads version 1. Upgrade Sheaf.`,
    );
  }
  if (version !== 1 || typeof result?.job !== "string" || !result.options) {
    throw new InputError(out, "result.json is damaged or was not written by Sheaf. Give the --out of a run.");
  }
  return result;
}

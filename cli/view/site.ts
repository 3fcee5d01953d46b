/** What `sheaf view` serves of a result, and under which address. */
import { createHash } from "node:crypto";
import { fileURLToPath } from "node:url";
import { commands } from "../../functions/commands.ts";
import { type Claim, listed, matcher, ownerOf, readClaim } from "../../functions/runtime/claim.ts";
import type { Command, Viewer } from "../../functions/runtime/command.ts";
import { REPORT_KEY, RESULT_KEY } from "../../functions/runtime/layout.ts";
import { addedLater } from "../../functions/runtime/output/ownership.ts";
import { keysIn, readSealed } from "../../functions/runtime/output/record.ts";
import type { Result } from "../../functions/runtime/result.ts";
import { InputError } from "../../lib/errors.ts";
import { findWholeJson } from "../../lib/store/objects.ts";
import { openStore } from "../../lib/store/open.ts";
import type { Store } from "../../lib/store/store.ts";

export interface Site {
  /** The path under which all is served, with a slash at each end. Only who can read the result can work it out. */
  readonly root: string;
  readonly result: Store;
  isOwn(key: string): boolean;
  readonly viewer: Viewer;
  /** The files of the viewer's page, and their folder under the root. */
  readonly page?: { readonly path: string; readonly files: Store };
}

type StoredResult = Result<Readonly<Record<string, unknown>>>;

/** `out` is the user's name for the store. */
export async function openSite(store: Store, out: string): Promise<Site> {
  const result = await readResult(store, out);
  const owner = ownerOf(await readClaim(store));
  const command = new Map<string, Command>(Object.entries(commands)).get(result.job);
  const defaults = Object.entries(command?.options ?? {}).map(([name, option]) => [name, option.default]);
  const options = { ...Object.fromEntries(defaults), ...result.options };
  const viewer = command?.viewer?.(options) ?? {};
  const isData = owner ? await filesOf(store, owner) : matcher(command?.outputs(options) ?? []);
  const secret = createHash("sha256").update(JSON.stringify([owner?.key, owner?.attempt, result]));
  const folder = viewer.page?.folder;
  return {
    root: `/${secret.digest("hex").slice(0, 32)}/`,
    result: store,
    isOwn: (key) => key === RESULT_KEY || key === REPORT_KEY || isData(key),
    viewer,
    page: folder
      ? { path: `_${folder}/`, files: await openStore(fileURLToPath(new URL(`./${folder}/`, import.meta.url))) }
      : undefined,
  };
}

/** By the record or, if there is none, by the claim's globs. */
async function filesOf(store: Store, claim: Claim): Promise<(key: string) => boolean> {
  const isRecorded = await keysIn(readSealed(store, claim.attempt));
  if (isRecorded) return isRecorded;
  const isClaimed = matcher(claim.names);
  const isForeign = listed(claim.foreign);
  const isAdded = await addedLater(store, claim);
  return (key) => isClaimed(key) && !isForeign(key) && !isAdded(key);
}

async function readResult(store: Store, out: string): Promise<StoredResult> {
  if (!(await store.stat(RESULT_KEY))) {
    throw new InputError(
      out,
      "there is no finished result here. Give the --out of a run. If that run was cut short, repeat its command to finish it.",
    );
  }
  const result = await findWholeJson<StoredResult>(store, RESULT_KEY);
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

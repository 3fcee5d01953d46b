/** What `sheaf view` serves of a result, and under which address. */
import { createHash } from "node:crypto";
import { fileURLToPath } from "node:url";
import { Contents } from "../../api/results/contents.ts";
import { dataFileTest, openResult } from "../../api/results/stored.ts";
import { readClaim } from "../../functions/runtime/claim.ts";
import type { Viewer } from "../../functions/runtime/command.ts";
import { REPORT_KEY, RESULT_KEY } from "../../functions/runtime/layout.ts";
import { openStore } from "../../lib/store/open.ts";
import type { Store } from "../../lib/store/store.ts";

export interface Site {
  /** The path under which all is served, with a slash at each end. Only who can read the result can work it out. */
  readonly root: string;
  readonly result: Store;
  isOwn(key: string): boolean;
  /** Takes in the files of an update that has begun to write since the last call. */
  followUpdate(): Promise<void>;
  readonly contents: Contents;
  readonly viewer: Viewer;
  /** The files of the viewer's page, and their folder under the root. */
  readonly page?: { readonly path: string; readonly files: Store };
}

/** `out` is the user's name for the store. */
export async function openSite(store: Store, out: string): Promise<Site> {
  const stored = await openResult(store, out);
  const { result, claim, command, options } = stored;
  const viewer = command?.viewer?.(options) ?? {};
  let isData = await dataFileTest(stored);
  let attempt = claim?.attempt;
  const secret = createHash("sha256").update(JSON.stringify([claim?.key, claim?.attempt, result]));
  const folder = viewer.page?.folder;
  return {
    root: `/${secret.digest("hex").slice(0, 32)}/`,
    result: store,
    isOwn: (key) => key === RESULT_KEY || key === REPORT_KEY || isData(key),
    async followUpdate() {
      const latest = await readClaim(store);
      if (!latest?.update || latest.phase !== "writing" || latest.attempt === attempt) return;
      isData = await dataFileTest({ ...stored, claim: latest });
      attempt = latest.attempt;
    },
    contents: new Contents(stored),
    viewer,
    page: folder
      ? { path: `_${folder}/`, files: await openStore(fileURLToPath(new URL(`./${folder}/`, import.meta.url))) }
      : undefined,
  };
}

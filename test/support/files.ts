import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";
import { listAll } from "../../lib/store/objects.ts";
import { openStore } from "../../lib/store/open.ts";

const made = [];
afterAll(() => {
  for (const folder of made.splice(0)) rmSync(folder, { recursive: true, force: true });
});

/** A new folder holding `files` (path → content). It is removed after the test file. */
export function temporaryFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "sheaf-test-"));
  made.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Key → hash of a result's data files: all but the claim and the two files that hold measurements. */
export async function dataHashes(out, endpoint) {
  const store = await openStore(out, { endpoint });
  const hashes = {};
  for (const { key } of await listAll(store, "")) {
    if (!/^(\.sheaf\/|result\.json$|report\.html$)/.test(key))
      hashes[key] = createHash("sha256")
        .update(await store.read(key))
        .digest("hex");
  }
  if (Object.keys(hashes).length === 0) throw new Error(`${out} holds no data`);
  return hashes;
}

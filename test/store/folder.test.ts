import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FolderStore } from "../../lib/store/folder.ts";
import { listAll } from "../../lib/store/objects.ts";
import { temporaryFolder } from "../support/files.ts";
import { storeContract } from "../support/store-contract.ts";

storeContract("a folder", () => new FolderStore(join(temporaryFolder(), "not yet made")), 10_000);

test("follows symbolic links, but not round in circles", async () => {
  const folder = temporaryFolder({ "data/a": "1", "elsewhere/b": "2" });
  symlinkSync(join(folder, "elsewhere"), join(folder, "data/linked"));
  symlinkSync(join(folder, "data"), join(folder, "data/circle"));
  symlinkSync(join(folder, "gone"), join(folder, "data/broken"));
  const entries = await listAll(new FolderStore(join(folder, "data")), "");
  expect(entries.map((entry) => entry.key)).toEqual(["a", "linked/b"]);
});

test("removes the folders that deleting empties, and no others", async () => {
  const folder = temporaryFolder({ "a/b/c": "", "d/e": "", "d/f": "" });
  await new FolderStore(folder).delete(["a/b/c", "d/e"]);
  expect(readdirSync(folder, { recursive: true }).sort()).toEqual(["d", join("d", "f")]);
});

test("refuses a key that leaves the folder", async () => {
  const store = new FolderStore(join(temporaryFolder({ secret: "x" }), "inner"));
  await expect(store.read("../secret")).rejects.toThrow("lies outside");
  await expect(store.write("a/../../b", new Uint8Array(1))).rejects.toThrow("lies outside");
});

test("says so when a file stands where the folder should be", async () => {
  const store = new FolderStore(join(temporaryFolder({ taken: "x" }), "taken"));
  await expect(store.write("a", new Uint8Array(1))).rejects.toThrow("a file stands where a folder should be");
});

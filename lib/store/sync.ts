/** Makes a folder's files survive a power cut. An object on S3 does so from the moment that it is written. */
import { execFile } from "node:child_process";
import { open } from "node:fs/promises";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { mapConcurrently } from "../concurrent.ts";
import { messageOf, RunError } from "../errors.ts";
import { isS3 } from "./url.ts";

/** Above this, one flush of the whole file system is quicker: 0.3 s against 4 s for 2,190 tiles. */
const MOST_SINGLE_SYNCS = 256;
const SYNCS_AT_ONCE = 16;
/** The file has been removed, the folder may not be opened, or the file system has no such call. */
const NOTHING_TO_SYNC = ["ENOENT", "EACCES", "EPERM", "EISDIR", "EINVAL", "ENOTSUP", "EROFS"];

/** Flushes these objects of the store at `url`, and the folders that lead to them. */
export async function syncFiles(url: string, keys: readonly string[]): Promise<void> {
  if (isS3(url)) return;
  if (keys.length > MOST_SINGLE_SYNCS && (await syncFileSystem(url))) return;
  const paths = new Set([url, dirname(url)]);
  for (const key of keys) for (let path = key; path !== "."; path = dirname(path)) paths.add(join(url, path));
  await mapConcurrently([...paths], SYNCS_AT_ONCE, syncPath);
}

/** Node has no `syncfs`, so Linux's `sync` is called. False if that did not work. */
async function syncFileSystem(folder: string): Promise<boolean> {
  if (process.platform !== "linux") return false;
  try {
    await promisify(execFile)("sync", ["-f", folder]);
    return true;
  } catch {
    return false;
  }
}

async function syncPath(path: string): Promise<void> {
  try {
    // Windows flushes only what is open for writing.
    const file = await open(path, process.platform === "win32" ? "r+" : "r");
    await file.sync().finally(() => file.close());
  } catch (error) {
    if (NOTHING_TO_SYNC.includes((error as NodeJS.ErrnoException).code ?? "")) return;
    throw new RunError(`Cannot save ${path} to disk: ${messageOf(error)}. Run again to resume.`);
  }
}

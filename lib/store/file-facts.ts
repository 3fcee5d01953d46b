/** What a local file has and an object on S3 has not. */
import { realpathSync } from "node:fs";
import { statOf } from "./folder-walk.ts";
import { isLocal } from "./url.ts";

/** Whether deleting the one would delete the other, through any link, mount or spelling. */
export function isSameFile(a: string, b: string): boolean {
  if (!isLocal(a) || !isLocal(b)) return a === b;
  const [first, second] = [a, b].map(statOf);
  if (!first || !second || first.dev !== second.dev || first.ino !== second.ino) return false;
  return first.nlink === 1n || realpathSync.native(a) === realpathSync.native(b);
}

/** In nanoseconds. 0 on S3, or if there is no such file. */
export function modifiedAt(url: string): bigint {
  return isLocal(url) ? (statOf(url)?.mtimeNs ?? 0n) : 0n;
}

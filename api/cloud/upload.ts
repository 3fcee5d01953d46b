/**
 * Local input travels as copies in the stack's bucket. A copy's key hashes the file's path, size and modification
 * time, so a copy never changes, one that exists need not be sent, and its place is known before it is there.
 */

import { createHash } from "node:crypto";
import { hostname } from "node:os";
import { basename } from "node:path";
import { COPIES_PREFIX, SCRATCH_DAYS } from "../../functions/runtime/deployment.ts";
import { openStored } from "../../functions/runtime/input-access.ts";
import { packingOf } from "../../functions/runtime/input-file.ts";
import { urlOf } from "../../functions/runtime/inputs.ts";
import { allFiles, type InputLists } from "../../functions/runtime/request.ts";
import type { InputFile } from "../../functions/runtime/stage.ts";
import { mapConcurrently } from "../../lib/concurrent.ts";
import { legibleName } from "../../lib/store/browse.ts";
import { isLocal } from "../../lib/store/url.ts";
import { formatBytes } from "../../lib/units.ts";
import { PART_BYTES, partsOf, UploadStore } from "./multipart.ts";
import type { Stack } from "./stack.ts";
import { countOf, meter, type Observer } from "./transfer.ts";

const FILES_AT_ONCE = 8;
/** Copies expire with scratch. A file is sent again in each half of that time, so that none expires under a run. */
const PERIOD = Math.floor(Date.now() / ((SCRATCH_DAYS / 2) * 24 * 3600_000));

const isOnDisk = (file: InputFile): boolean => isLocal(file.at.store);
/** An archive or a gzipped file travels as it is, and is unpacked in the cloud. */
const sizeOf = (file: InputFile): number => packingOf(file).storedSize;

function copyKey(file: InputFile): string {
  const identity = JSON.stringify([hostname(), urlOf(file), file.at.version, PERIOD]);
  return `${COPIES_PREFIX}${createHash("sha256").update(identity).digest("hex").slice(0, 24)}/${legibleName(basename(file.at.key))}`;
}

/** The inputs as the functions will find them. They keep the user's names. */
export function asUploaded(inputs: InputLists, { bucket }: Stack): InputLists {
  const move = (file: InputFile): InputFile => ({
    ...file,
    at: isOnDisk(file) ? { store: `s3://${bucket}`, key: copyKey(file), version: "" } : file.at,
    companions: file.companions?.map(move),
  });
  return Object.fromEntries(Object.entries(inputs).map(([option, files]) => [option, files.map(move)]));
}

export async function uploadMissing(inputs: InputLists, stack: Stack, observer: Observer): Promise<void> {
  const bucket = new UploadStore(`s3://${stack.bucket}`, stack.endpoint);
  const copies = [
    ...new Map(
      allFiles(inputs)
        .filter(isOnDisk)
        .map((file) => [copyKey(file), file]),
    ),
  ];
  const present = await mapConcurrently(copies, FILES_AT_ONCE, ([key]) => bucket.stat(key));
  const missing = copies.filter((_, i) => !present[i]);
  if (missing.length === 0) return;
  const bytes = missing.reduce((sum, [, file]) => sum + sizeOf(file), 0);
  observer.onNotice?.(`Uploading ${countOf(missing.length)} (${formatBytes(bytes)}) to ${bucket.url}/${COPIES_PREFIX}`);
  const parts = missing.reduce((sum, [, file]) => sum + partsOf(sizeOf(file)), 0);
  const onPart = meter("upload", parts, observer);
  const send = ([key, file]: [string, InputFile]): Promise<void> =>
    bucket.upload(key, openStored(file, stack.open), onPart);
  // A large file's parts go several at once, so such files take turns.
  await mapConcurrently(
    missing.filter(([, file]) => sizeOf(file) <= PART_BYTES),
    FILES_AT_ONCE,
    send,
  );
  await mapConcurrently(
    missing.filter(([, file]) => sizeOf(file) > PART_BYTES),
    1,
    send,
  );
}

/**
 * A cloud run into a folder. The folder is claimed as a local run would claim it, so the same files are safe and the
 * same requests are refused. The functions write to a prefix named after that claim, and the result is moved down.
 */

import { removeScratch } from "../../functions/runtime/checkpoints.ts";
import { abandonClaim, beginWriting, checkClaim, isFinished, readClaim } from "../../functions/runtime/claim.ts";
import { DOWNLOADS_PREFIX, isDownloaded } from "../../functions/runtime/deployment.ts";
import { completeOutput } from "../../functions/runtime/finish.ts";
import { LAUNCH_KEY } from "../../functions/runtime/launch.ts";
import { REPORT_KEY, RESULT_KEY, recordKeys, scratchPrefix } from "../../functions/runtime/layout.ts";
import { type RecordedFile, readSealed } from "../../functions/runtime/output/record.ts";
import { OutputWriter } from "../../functions/runtime/output/writer.ts";
import type { RunRef } from "../../functions/runtime/protocol.ts";
import { openSession } from "../../functions/runtime/session.ts";
import { WriteQueue } from "../../functions/runtime/write-queue.ts";
import { mapConcurrently } from "../../lib/concurrent.ts";
import { RunError } from "../../lib/errors.ts";
import { deleteUnder, listAll } from "../../lib/store/objects.ts";
import { MissingError, type Store } from "../../lib/store/store.ts";
import { formatBytes } from "../../lib/units.ts";
import type { Stack } from "./stack.ts";
import { halt, runInto } from "./status.ts";
import { countOf, meter, type Observer } from "./transfer.ts";

const FILES_AT_ONCE = 32;
/** A file is held whole, as it was by the task that wrote it, so larger ones come two at a time. */
const LARGE_BYTES = 8 * 2 ** 20;

export function remoteOutOf({ bucket }: Stack, { key, attempt }: RunRef): string {
  return `s3://${bucket}/${DOWNLOADS_PREFIX}${key}-${attempt}`;
}

/** A run that the folder's new claim replaced cannot see that claim. Unless it is stopped, it works on for nobody. */
export async function retireReplaced(stack: Stack, local: RunRef): Promise<void> {
  const replaced = await runInto(stack, local.out);
  if (!replaced?.run || !isDownloaded(replaced.out) || replaced.out === remoteOutOf(stack, local)) return;
  await halt(stack, replaced);
  await removeScratch((await openSession(replaced.run, "", stack.open)).scratch);
  await deleteUnder(await stack.open(replaced.out), "");
}

/** `local` is the claim on the folder. */
export async function bringDown(stack: Stack, local: RunRef, observer: Observer): Promise<void> {
  const { out, scratch } = await openSession(local, "", stack.open);
  const remote = await stack.open(remoteOutOf(stack, local));
  try {
    await copyResult(stack, remote, out, local, observer);
  } catch (error) {
    if (!(error instanceof MissingError)) throw error;
    // A second command that followed the same run may have moved it first.
    if (!(await isFinished(out, await checkClaim(out, local))))
      throw new RunError(`The result was removed before it came down: ${error.message}. Run again.`);
  }
  await removeScratch(scratch);
  // What stays leads `status` from the names of the run's earlier, stopped executions to the one that finished.
  await remote.delete((await listAll(remote, "")).map(({ key }) => key).filter((key) => key !== LAUNCH_KEY));
}

async function copyResult(stack: Stack, remote: Store, out: Store, local: RunRef, observer: Observer): Promise<void> {
  const result = await remote.read(RESULT_KEY);
  const claim = await checkClaim(out, local);
  const files: RecordedFile[] = [];
  for await (const page of readSealed(remote, (await readClaim(remote))?.attempt ?? "")) {
    if (!page) throw new MissingError(remote.url, recordKeys.all);
    for (const file of page) files.push(file);
  }
  const bytes = files.reduce((sum, [, size]) => sum + size, 0);
  observer.onNotice?.(`Downloading ${countOf(files.length + 1)} (${formatBytes(bytes)})`);
  for (const replaced of await beginWriting(out, local, claim))
    await deleteUnder(await stack.open(local.scratch), scratchPrefix({ ...replaced, scratch: local.scratch }));

  const onFile = meter("download", files.length, observer);
  const writer = new OutputWriter({ out, run: local }, claim, new WriteQueue());
  const copy = async ([key]: RecordedFile): Promise<void> => {
    await writer.write(key, await remote.read(key));
    onFile();
  };
  const small = files.filter(([, size]) => size <= LARGE_BYTES);
  const large = files.filter(([, size]) => size > LARGE_BYTES);
  await mapConcurrently(small, FILES_AT_ONCE, copy);
  await mapConcurrently(large, 2, copy);
  await writer.flush();
  await completeOutput({ out, run: local }, writer.pages, await remote.read(REPORT_KEY), result);
}

/** After bad input, leaves the folder as it was found, and nothing in the bucket. */
export async function releaseFolder(stack: Stack, local: RunRef): Promise<void> {
  const { out, scratch } = await openSession(local, "", stack.open);
  await abandonClaim(out, local);
  await removeScratch(scratch);
  await out.delete([LAUNCH_KEY]);
  await deleteUnder(await stack.open(remoteOutOf(stack, local)), "");
}

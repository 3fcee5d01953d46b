/** A run's key hashes all that decides its result, and nothing of how the user spelled it. */
import { createHash } from "node:crypto";
import { posix } from "node:path";
import { mapConcurrently } from "../../lib/concurrent.ts";
import type { OpenStore } from "../../lib/store/open.ts";
import { isLocal } from "../../lib/store/url.ts";
import { BUILD } from "./build.ts";
import { openStored } from "./input-access.ts";
import type { InputFile } from "./input-file.ts";

const PIECE_BYTES = 4096;
/** Of all files together, and of one. */
const PIECES = { all: 1024, least: 3, most: 256, alone: 32 };
const FILES_AT_ONCE = 16;

/** `settings` are the command, its options and the task memory. `lists` are the files of each argument list. */
export async function runKey(
  settings: unknown,
  lists: readonly (readonly InputFile[])[],
  open: OpenStore,
): Promise<string> {
  const hash = createHash("sha256").update(JSON.stringify([BUILD, settings]));
  const share = Math.floor(PIECES.all / lists.reduce((count, files) => count + files.length, 0));
  const pieces = Math.min(PIECES.most, Math.max(PIECES.least, share));
  for (const files of lists) {
    const identities = await mapConcurrently(files, FILES_AT_ONCE, async (file) => {
      const bytes = isLocal(file.at.store) ? await sample(file, pieces, open) : "";
      return [file.id, file.argument, file.size, file.at.version, bytes];
    });
    hash.update(JSON.stringify(identities));
  }
  return hash.digest("hex").slice(0, 24);
}

/** A hash that changes with the file or a side file, but not with their folder or with the rest of their zip. */
export async function identify(file: InputFile, open: OpenStore): Promise<string> {
  const hash = createHash("sha256");
  for (const one of [file, ...(file.companions ?? [])]) {
    const member = one.packing?.layers.findLast((layer) => layer !== "gzip");
    const bytes = !member && isLocal(one.at.store) ? await sample(one, PIECES.alone, open) : "";
    // An uploaded copy has no version, and its key stands for one.
    const version = member?.crc ?? (one.at.version || one.at.key);
    hash.update(JSON.stringify([posix.basename(one.id), one.size, version, bytes]));
  }
  return hash.digest("hex").slice(0, 24);
}

/**
 * Archives and copying tools keep a file's time, so a local file is also known by evenly spread pieces of it,
 * its first and last among them. Elsewhere the version already follows the content.
 */
async function sample(file: InputFile, pieces: number, open: OpenStore): Promise<string> {
  const source = openStored(file, open);
  const hash = createHash("sha1");
  if (source.size <= pieces * PIECE_BYTES) return hash.update(await source.read(0, source.size)).digest("base64");
  for (let piece = 0; piece < pieces; piece++) {
    const start = Math.floor((piece * (source.size - PIECE_BYTES)) / (pieces - 1));
    hash.update(await source.read(start, start + PIECE_BYTES));
  }
  return hash.digest("base64");
}

/** Decompression into at most `capacity` bytes. A failure is a plain `Error`, or a result that is too short. */
import { inflateSync } from "node:zlib";
import type { ZSTDDecoder } from "zstddec";
import { messageOf } from "../errors.ts";

/** Why unpacking failed. zlib's words for passing the capacity would suggest a lack of memory. */
export function whyUnpackingFailed(error: unknown): string {
  const isTooLarge = (error as NodeJS.ErrnoException | undefined)?.code === "ERR_BUFFER_TOO_LARGE";
  return isTooLarge ? "it unpacks to more than it declares" : messageOf(error);
}

export function inflate(bytes: Uint8Array, capacity: number): Uint8Array {
  // One chunk with room to spare, so that zlib neither joins chunks nor starts another.
  const { buffer, byteOffset, length } = inflateSync(bytes, { chunkSize: capacity + 64, maxOutputLength: capacity });
  return new Uint8Array(buffer, byteOffset, length);
}

let zstd: Promise<ZSTDDecoder> | undefined;

export function loadZstd(): Promise<ZSTDDecoder> {
  zstd ??= import("zstddec").then(async ({ ZSTDDecoder }) => {
    const decoder = new ZSTDDecoder();
    await decoder.init();
    return decoder;
  });
  return zstd;
}

export async function decodeZstd(bytes: Uint8Array, capacity: number): Promise<Uint8Array> {
  return (await loadZstd()).decode(bytes, capacity);
}

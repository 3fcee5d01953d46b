/** Bytes that a file holds as they are or in base64, read by range. */
import { asBuffer } from "../../arrays.ts";
import type { MeshFile } from "./file.ts";

export interface Stream {
  readonly start: number;
  /** `wrapped` has white space among its characters, so places in it are found by the file's index. */
  readonly base64?: "solid" | "wrapped";
  /** The decoded bytes that come before the stream's first. */
  readonly skip?: number;
}

/** Base64 goes through a string, which is kept short. */
const DECODED_AT_ONCE = 3 * 2 ** 21;

export const base64Length = (bytes: number): number => 4 * Math.ceil(bytes / 3);

/** The file's offset of a base64 character. */
export async function offsetOfCharacter(file: MeshFile, stream: Stream, index: number, what: string): Promise<number> {
  const at = stream.base64 === "wrapped" ? await file.advance("ink", stream.start, index) : stream.start + index;
  if (at < 0 || at > file.size) throw file.cutShort(what);
  return at;
}

/** An offset at or before the end of a stream of `bytes`. It throws if the file is too short for them. */
export function leastEnd(file: MeshFile, { start, base64, skip = 0 }: Stream, bytes: number, what: string): number {
  const end = start + (base64 ? Math.ceil((4 * (skip + bytes)) / 3) : skip + bytes);
  if (!(end <= file.size)) throw file.cutShort(what);
  return end;
}

/** The caller owns the result, which is 8-byte aligned. */
export async function readStream(
  file: MeshFile,
  stream: Stream,
  { from, to }: { from: number; to: number },
  what: string,
): Promise<Uint8Array> {
  const { start, skip = 0 } = stream;
  leastEnd(file, stream, to, what);
  if (!stream.base64) return file.read(start + skip + from, start + skip + to, what);
  const bytes = new Uint8Array(to - from);
  for (let at = skip + from; at < skip + to; ) {
    const first = at - (at % 3);
    const end = Math.min(skip + to, first + DECODED_AT_ONCE);
    const textStart = await offsetOfCharacter(file, stream, base64Length(first), what);
    const textEnd = await offsetOfCharacter(file, stream, base64Length(end), what);
    if (textEnd - textStart > 16 * DECODED_AT_ONCE) throw file.damaged(`${what} is not base64`);
    const decoded = Buffer.from(asBuffer(await file.read(textStart, textEnd, what)).toString("latin1"), "base64");
    // The decoder passes over what is not base64, so damage shows as a wrong length.
    const isWhole = decoded.length >= end - first && (decoded.length % 3 === 0 || (await isPadded(file, textEnd)));
    if (!isWhole) throw file.damaged(`${what} is not valid base64 between bytes ${textStart} and ${textEnd}`);
    bytes.set(decoded.subarray(at - first, end - first), at - skip - from);
    at = end;
  }
  return bytes;
}

/** Whether the base64 that stops before `end` is the last of its stream. */
async function isPadded(file: MeshFile, end: number): Promise<boolean> {
  const from = Math.max(0, end - 256);
  return /[=<]/.test(asBuffer(await file.read(from, end, "base64")).toString("latin1"));
}

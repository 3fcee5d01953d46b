/**
 * zip.js reads an archive's directory, once for a run. A member is then read from its offset, since zip.js would have
 * every task read the directory again, and gives no range of a stored member.
 */
import { crc32 } from "node:zlib";
import { type Chunks, readInOrder } from "../chunks.ts";
import { InputError, messageOf } from "../errors.ts";
import type { Source } from "../source.ts";
import { inflate } from "./gzip.ts";
import type { ZipMember } from "./store.ts";

export interface ZipEntry {
  readonly path: string;
  readonly member: ZipMember;
  /** Why it cannot be read, and the way out. */
  readonly fault?: string;
}

const STORED = 0;
const DEFLATED = 8;
const OTHER_METHODS: Readonly<Record<number, string>> = { 9: "Deflate64", 12: "bzip2", 14: "LZMA", 93: "Zstandard" };
const LOCAL_HEADER = { signature: 0x04034b50, bytes: 30, nameLengthAt: 26, extraLengthAt: 28 };

export function startsAsZip(head: Uint8Array): boolean {
  return head.length >= 4 && Buffer.from(head).readUInt32LE() === LOCAL_HEADER.signature;
}

/** The archive's files, without its folders and symbolic links. */
export async function listZip(archive: Source): Promise<ZipEntry[]> {
  const { Reader, ZipReader } = await import("@zip.js/zip.js/lib/zip-core-custom.js");
  let readFailure: unknown;
  const reader = new Reader(undefined);
  reader.size = archive.size;
  reader.readUint8Array = (start, length) =>
    archive.read(start, start + length).catch((error: unknown) => {
      readFailure = error;
      throw error;
    });
  const entries = await new ZipReader(reader).getEntries().catch((error: unknown) => {
    const problem = `is no zip archive, or is damaged or cut short (${messageOf(error)}). Fetch it again.`;
    throw readFailure ?? new InputError(archive.name, problem);
  });
  return entries
    .filter((entry) => !entry.directory && !entry.symlink && !entry.filename.endsWith("\\"))
    .map(({ filename, offset, compressedSize, uncompressedSize, compressionMethod, crc32: crc = 0, encrypted }) => ({
      // Some Windows programs write backslashes.
      path: filename.replaceAll("\\", "/").replace(/^(\.?\/)+/, ""),
      member: {
        headerAt: offset,
        storedSize: compressedSize,
        size: uncompressedSize,
        isDeflated: compressionMethod === DEFLATED,
        crc,
      },
      fault: encrypted ? "is encrypted. Unpack the archive first." : faultOfMethod(compressionMethod),
    }));
}

function faultOfMethod(method: number): string | undefined {
  if (method === STORED || method === DEFLATED) return undefined;
  return `is compressed with ${OTHER_METHODS[method] ?? `method ${method}`}. Unpack the archive first, or zip it with Deflate.`;
}

/** The member's bytes as the archive has them. */
export function storedBytes(archive: Source, { headerAt, storedSize }: ZipMember): Source {
  let dataAt: number | undefined;
  async function findData(): Promise<number> {
    const header = Buffer.from(await archive.read(headerAt, headerAt + LOCAL_HEADER.bytes));
    if (header.length < LOCAL_HEADER.bytes || !startsAsZip(header)) throw damaged(archive, "its header is missing");
    const nameLength = header.readUInt16LE(LOCAL_HEADER.nameLengthAt);
    const at = headerAt + LOCAL_HEADER.bytes + nameLength + header.readUInt16LE(LOCAL_HEADER.extraLengthAt);
    if (at + storedSize > archive.size) throw damaged(archive, "it passes the archive's end");
    return at;
  }
  return {
    name: archive.name,
    size: storedSize,
    async read(start, end) {
      if (start >= Math.min(end, storedSize)) return new Uint8Array(0);
      dataAt ??= await findData();
      return archive.read(dataAt + start, dataAt + Math.min(end, storedSize));
    },
  };
}

/** The member's own bytes, held to the size and the checksum that the directory states. */
export async function* streamMember(archive: Source, member: ZipMember): Chunks {
  const stored = storedBytes(archive, member);
  let size = 0;
  let crc = 0;
  for await (const chunk of member.isDeflated ? inflate(stored, "Deflate") : readInOrder(stored)) {
    size += chunk.length;
    if (size > member.size) break;
    crc = crc32(chunk, crc);
    yield chunk;
  }
  if (size !== member.size) throw damaged(archive, "its size is not the stated one");
  if (crc !== member.crc >>> 0) throw damaged(archive, "its checksum is wrong");
}

function damaged({ name }: Source, cause: string): InputError {
  return new InputError(name, `is damaged in its zip archive: ${cause}. Fetch the archive again.`);
}

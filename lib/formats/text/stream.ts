/** A text file as UTF-8 with line feeds, however it was saved: gzipped, in UTF-16, or with bare carriage returns. */
import { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError } from "../../errors.ts";
import type { Source } from "../../source.ts";
import { formatBytes } from "../../units.ts";

type Chunks = AsyncGenerator<Uint8Array, void>;

const FIRST_READ_BYTES = 2 ** 18;
const LARGEST_READ_BYTES = 2 ** 23;
/** Tables shrink 3 to 30 times. Only a file made to exhaust its reader passes both of these. */
const INFLATION = { bytes: 2 ** 29, ratio: 300 };
const LF = 10;
const CR = 13;

const NOT_TEXT: readonly (readonly [magic: string, problem: string])[] = [
  ["PK\x03\x04", "is a zip archive or an Excel workbook. Unpack it, or save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", "is an Excel workbook. Save the sheet as CSV"],
  ["\x28\xb5\x2f\xfd", "is compressed with Zstandard. Unpack it, or use gzip"],
  ["\xfd7zXZ", "is compressed with xz. Unpack it, or use gzip"],
  ["BZh91AY", "is compressed with bzip2. Unpack it, or use gzip"],
  ["\xff\xfe\0\0", "is in UTF-32. Save it as UTF-8"],
  ["\0\0\xfe\xff", "is in UTF-32. Save it as UTF-8"],
];

export interface TextStream {
  /** Whether the text is the file's own bytes, so that any range of it can be read by itself. */
  readonly isPlain: boolean;
  /** The caller owns each chunk. A byte-order mark is kept, in its UTF-8 form. */
  readonly chunks: Chunks;
}

export const startsAsGzip = (head: Uint8Array): boolean => head[0] === 0x1f && head[1] === 0x8b;

/** A gzipped file's bytes, text or not. */
export const streamGzip = (source: Source): Chunks => gunzip(source, readInOrder(source));

export async function streamText(source: Source): Promise<TextStream> {
  let [first, chunks] = await peek(readInOrder(source));
  const isGzip = startsAsGzip(first);
  if (isGzip) [first, chunks] = await peek(gunzip(source, chunks));
  const refusal = NOT_TEXT.find(([magic]) => Buffer.from(first.subarray(0, magic.length)).toString("latin1") === magic);
  if (refusal) throw new InputError(source.name, `${refusal[1]}.`);
  const utf16 = utf16Of(first);
  if (utf16) [first, chunks] = await peek(transcode(source, chunks, utf16));
  if (first.subarray(0, 4096).includes(0)) {
    throw new InputError(source.name, "is not text: it holds zero bytes. Check that its name ends as its format does.");
  }
  const bareReturns = endsLinesWithReturns(first);
  return { isPlain: !isGzip && !utf16 && !bareReturns, chunks: bareReturns ? returnsToFeeds(chunks) : chunks };
}

/** Reads grow, so that a look at the head is cheap and a whole file takes few requests. */
async function* readInOrder(source: Source): Chunks {
  for (
    let at = 0, size = FIRST_READ_BYTES;
    at < source.size;
    at += size, size = Math.min(LARGEST_READ_BYTES, size * 4)
  ) {
    yield await source.read(at, at + size);
  }
}

async function peek(chunks: Chunks): Promise<[Uint8Array, Chunks]> {
  const { value } = await chunks.next();
  async function* again(): Chunks {
    try {
      if (value) yield value;
      yield* chunks;
    } finally {
      await chunks.return();
    }
  }
  return [value ?? new Uint8Array(0), again()];
}

async function* gunzip(source: Source, chunks: Chunks): Chunks {
  const packed = Readable.from(chunks, { highWaterMark: 1 });
  const inflater = createGunzip({ chunkSize: FIRST_READ_BYTES });
  packed.on("error", (error) => inflater.destroy(error)).pipe(inflater);
  let size = 0;
  try {
    for await (const chunk of inflater) {
      size += chunk.length;
      if (size > INFLATION.bytes && size > INFLATION.ratio * inflater.bytesWritten) {
        const problem = `unpacks to over ${formatBytes(INFLATION.bytes)} and over ${INFLATION.ratio} times its size`;
        throw new InputError(source.name, `${problem}. If it is sound, unpack it first.`);
      }
      yield chunk;
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith("Z_")) throw error;
    const cause = code === "Z_BUF_ERROR" ? "is cut short" : `is damaged (${message})`;
    throw new InputError(source.name, `the gzip stream ${cause}. Fetch or compress the file again.`);
  } finally {
    packed.destroy();
  }
}

/** By the byte-order mark or, without one, by the zero byte that UTF-16 gives every ASCII character. */
function utf16Of(head: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  const pairs = Math.min(head.length, 512) >> 1;
  const zeros = [0, 0];
  for (let i = 0; i < 2 * pairs; i++) if (head[i] === 0) zeros[i & 1]++;
  if (zeros[1] > pairs / 2 && zeros[0] === 0) return "utf-16le";
  return zeros[0] > pairs / 2 && zeros[1] === 0 ? "utf-16be" : undefined;
}

async function* transcode(source: Source, chunks: Chunks, encoding: string): Chunks {
  const decoder = new TextDecoder(encoding, { ignoreBOM: true });
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  if (decoder.decode() !== "") {
    throw new InputError(source.name, "is UTF-16 that ends inside a character. Fetch or save the file again.");
  }
}

function endsLinesWithReturns(head: Uint8Array): boolean {
  let balance = 0;
  for (let i = 0, end = Math.min(head.length, 2 ** 16); i < end; i++) {
    if (head[i] === LF) balance--;
    else if (head[i] === CR && head[i + 1] !== LF && head[i + 1] !== CR && i + 1 < head.length) balance++;
  }
  return balance > 0;
}

async function* returnsToFeeds(chunks: Chunks): Chunks {
  for await (const chunk of chunks) {
    for (let at = chunk.indexOf(CR); at >= 0; at = chunk.indexOf(CR, at + 1)) chunk[at] = LF;
    yield chunk;
  }
}

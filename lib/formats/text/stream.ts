/** A text file as UTF-8 with line feeds, however it was saved: in another encoding, or with bare carriage returns. */
import { type Chunks, peek, readInOrder } from "../../chunks.ts";
import { InputError } from "../../errors.ts";
import type { Source } from "../../source.ts";
import { detectEncoding, requireEncoding, streamDecoder } from "./encoding.ts";

const LF = 10;
const CR = 13;

const NOT_TEXT: readonly (readonly [magic: string, problem: string])[] = [
  ["PK\x03\x04", "is a zip archive or an Excel workbook. Unpack it, or save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", "is an Excel workbook. Save the sheet as CSV"],
  ["\xff\xfe\0\0", "is in UTF-32. Save it as UTF-8"],
  ["\0\0\xfe\xff", "is in UTF-32. Save it as UTF-8"],
];

export interface TextStream {
  /** Whether the text is the file's own bytes, so that any range of it can be read by itself. */
  readonly isPlain: boolean;
  /** The file's, as it was declared or as its first bytes tell. */
  readonly encoding: string;
  /** The caller owns each chunk. A byte-order mark is kept, in its UTF-8 form. */
  readonly chunks: Chunks;
}

/**
 * Windows-1252, unless it is `declared`, is left as it is and decoded cell by cell. So it can be cut by range, and may
 * be mixed with UTF-8, as in files joined by `cat`.
 */
export async function streamText(source: Source, declared?: string): Promise<TextStream> {
  let [first, chunks] = await peek(readInOrder(source));
  const refusal = NOT_TEXT.find(([magic]) => Buffer.from(first.subarray(0, magic.length)).toString("latin1") === magic);
  if (refusal) throw new InputError(source.name, `${refusal[1]}.`);
  const encoding =
    declared === undefined
      ? detectEncoding(first.length < source.size ? withoutCutCharacter(first) : first)
      : requireEncoding(declared, first);
  const isInPlace = encoding === "utf-8" || (encoding === "windows-1252" && declared === undefined);
  if (encoding && !isInPlace) [first, chunks] = await peek(transcode(source, chunks, encoding));
  if (!encoding || first.subarray(0, 4096).includes(0)) {
    throw new InputError(source.name, "is not text: it holds zero bytes. Check that its name ends as its format does.");
  }
  const bareReturns = endsLinesWithReturns(first);
  const isPlain = isInPlace && !bareReturns;
  return { isPlain, encoding, chunks: bareReturns ? returnsToFeeds(chunks) : chunks };
}

/** A read may end inside a character of UTF-8. */
function withoutCutCharacter(head: Uint8Array): Uint8Array {
  let end = head.length;
  while (end > head.length - 4 && head[end - 1] >= 0x80) if (head[--end] >= 0xc0) break;
  return head.subarray(0, end);
}

async function* transcode(source: Source, chunks: Chunks, encoding: string): Chunks {
  const decoder = streamDecoder(encoding);
  const decode = (chunk?: Uint8Array): Buffer => {
    try {
      return Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch {
      const problem = chunk ? `is not ${encoding} throughout` : `is ${encoding} that ends inside a character`;
      throw new InputError(source.name, `${problem}. Name its encoding with --encoding, or save it again as UTF-8.`);
    }
  };
  for await (const chunk of chunks) yield decode(chunk);
  decode();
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

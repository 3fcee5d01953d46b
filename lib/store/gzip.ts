/** Whole files that are gzipped, and the Deflate streams of a zip's members. */
import { Readable } from "node:stream";
import { constants, createGunzip, createInflateRaw, gunzipSync } from "node:zlib";
import { type Chunks, readInOrder } from "../chunks.ts";
import { InputError } from "../errors.ts";
import type { Source } from "../source.ts";
import { formatBytes } from "../units.ts";

/** Tables shrink 3 to 30 times. Only a file made to exhaust its reader passes both of these. */
const INFLATION = { bytes: 2 ** 29, ratio: 300 };
const CHUNK_BYTES = { least: 2 ** 14, most: 2 ** 18 };
const SAMPLE_BYTES = 2 ** 16;
/** Deflate cannot do better. */
const BEST_RATIO = 1032;
/** A gzip trailer holds the size modulo this. */
const SIZE_MODULUS = 2 ** 32;

/** The magic number, the one method, and no reserved flag. */
export function startsAsGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b && head[2] === 8 && head[3] < 0x20;
}

export async function* inflate(source: Source, format: "gzip" | "Deflate"): Chunks {
  const packed = Readable.from(readInOrder(source), { highWaterMark: 1 });
  const chunkSize = Math.min(CHUNK_BYTES.most, CHUNK_BYTES.least + 4 * source.size);
  const inflater = format === "gzip" ? createGunzip({ chunkSize }) : createInflateRaw({ chunkSize });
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
    throw explain(error, source.name, format);
  } finally {
    packed.destroy();
  }
}

/**
 * The unpacked size, from the ratio at the file's start and, if its end can be reached, the trailer there.
 * That is exact for an ordinary file, and an estimate for one that was joined from many, as by bgzip.
 */
export async function estimateGunzipped(source: Source, canReachEnd: boolean): Promise<number> {
  const head = await source.read(0, SAMPLE_BYTES);
  const isWhole = head.length === source.size;
  let sampled: number;
  try {
    sampled = gunzipSync(head, isWhole ? {} : { finishFlush: constants.Z_SYNC_FLUSH }).length;
  } catch (error) {
    throw explain(error, source.name, "gzip");
  }
  const guess = Math.round((sampled / head.length) * source.size);
  if (isWhole || !canReachEnd) return guess;
  const stated = Buffer.from(await source.read(source.size - 4, source.size)).readUInt32LE();
  const mayWrap = source.size * BEST_RATIO > SIZE_MODULUS;
  const size = stated + (mayWrap ? Math.max(0, Math.round((guess - stated) / SIZE_MODULUS)) * SIZE_MODULUS : 0);
  const isPossible = size >= Math.max(sampled, 0.99 * source.size) && size <= BEST_RATIO * source.size;
  return isPossible ? size : guess;
}

function explain(error: unknown, name: string, format: string): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  if (!code?.startsWith("Z_")) return error;
  const cause = code === "Z_BUF_ERROR" ? "is cut short" : `is damaged (${message})`;
  return new InputError(name, `the ${format} stream ${cause}. Fetch or compress the file again.`);
}

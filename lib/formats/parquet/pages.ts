/** hyparquet sizes its arrays by each page's header, so those are first held to what the footer declares. */

import type { ColumnMetaData, Compressors } from "hyparquet";
import { asBuffer } from "../../arrays.ts";
import { loadCodec } from "../codecs.ts";
import { decodeLz4 } from "../lz.ts";
import { deserializeTCompactProtocol } from "./internals.ts";

/** Some writers give a column's packed size for its unpacked one, so this much is allowed whatever they say. */
const UNDECLARED_BYTES = 2 ** 26;
/** What a value takes once decoded: a number, or an object that is text or a view of bytes. */
const VALUE_BYTES = { number: 8, object: 100 };

/** Roughly the memory that reading these column chunks takes. */
export function bytesToRead(chunks: readonly ColumnMetaData[]): number {
  return chunks.reduce((sum, { type, num_values, total_compressed_size, total_uncompressed_size }) => {
    const each = type.endsWith("BYTE_ARRAY") ? VALUE_BYTES.object : VALUE_BYTES.number;
    return sum + Number(total_compressed_size) + Number(total_uncompressed_size) + each * Number(num_values);
  }, 0);
}

/** Checks those of `chunks` that lie in `bytes`, which were read from `offset` in the file. */
export function checkPages(chunks: readonly ColumnMetaData[], bytes: ArrayBuffer, offset: number): void {
  for (const chunk of chunks) {
    const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset) - offset;
    const length = Number(chunk.total_compressed_size);
    if (start >= 0 && start + length <= bytes.byteLength) checkChunk(chunk, new DataView(bytes, start, length));
  }
}

function checkChunk(chunk: ColumnMetaData, view: DataView): void {
  const reader = { view, offset: 0 };
  let bytesLeft = Math.max(Number(chunk.total_uncompressed_size), UNDECLARED_BYTES);
  let valuesLeft = Number(chunk.num_values);
  while (reader.offset < view.byteLength - 1) {
    // Thrift's PageHeader: the two sizes, and the header of a data page, a dictionary or a version 2 data page.
    const { field_2: unpacked, field_3: packed, field_5, field_7, field_8 } = deserializeTCompactProtocol(reader);
    const [values, entries] = [(field_5 ?? field_8)?.field_1 ?? 0, field_7?.field_1 ?? 0];
    const isSound = packed >= 0 && unpacked >= 0 && values >= 0 && entries <= 8 * unpacked;
    if (!isSound || unpacked > bytesLeft || values > valuesLeft) {
      throw new Error(`a page of column ${chunk.path_in_schema.join(".")} is larger than the footer declares`);
    }
    bytesLeft -= unpacked;
    valuesLeft -= values;
    reader.offset += packed;
    if (valuesLeft === 0 && chunk.path_in_schema.length === 1) return;
  }
}

const CODEC_NAMES = { SNAPPY: "snappy", GZIP: "gzip", BROTLI: "brotli", ZSTD: "zstd" } as const;

/** Each stops at the page's declared size. */
export async function compressorsFor(chunks: readonly ColumnMetaData[]): Promise<Compressors> {
  const compressors: Compressors = { LZ4: decodeHadoopLz4, LZ4_RAW: decodeLz4 };
  for (const codec of new Set(chunks.map((chunk) => chunk.codec as keyof typeof CODEC_NAMES))) {
    if (!CODEC_NAMES[codec]) continue;
    const decode = await loadCodec(CODEC_NAMES[codec]);
    compressors[codec] = (bytes, size) => (size === 0 ? new Uint8Array(0) : decode(bytes, size));
  }
  return compressors;
}

/** Blocks that are each led by their unpacked and packed size. Some writers give one bare block under this name. */
function decodeHadoopLz4(bytes: Uint8Array, size: number): Uint8Array {
  const buffer = asBuffer(bytes);
  const out = new Uint8Array(size);
  let from = 0;
  let to = 0;
  while (from + 8 <= bytes.length) {
    const unpacked = buffer.readUInt32BE(from);
    const end = from + 8 + buffer.readUInt32BE(from + 4);
    if (end > bytes.length || to + unpacked > size) break;
    const block = decodeLz4(bytes.subarray(from + 8, end), unpacked);
    out.set(block, to);
    to += block.length;
    from = end;
  }
  return from === bytes.length && to === size ? out : decodeLz4(bytes, size);
}

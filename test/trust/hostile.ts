/** Small files that lie about their size, or unpack to far more than they declare. */
import { gzipSync } from "node:zlib";
import { parquetMetadata } from "hyparquet";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { serializeTCompactProtocol } from "hyparquet-writer/src/thrift.js";
import { encodeParquet } from "../../lib/formats/parquet/write.ts";
import { arrayMetadata } from "../../lib/formats/zarr/write.ts";

/** Zeros as gzip members of a mebibyte each. */
export const gzipBomb = (mebibytes) => Buffer.concat(Array(mebibytes).fill(gzipSync(Buffer.alloc(2 ** 20))));

/** Zeros as one frame of run-length blocks, 128 KiB each. */
export function zstdBomb(mebibytes) {
  const blocks = Array.from({ length: 8 * mebibytes }, (_, i) => [i + 1 < 8 * mebibytes ? 2 : 3, 0, 16, 0]);
  return Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, 0x58, ...blocks.flat()]);
}

/** The files of a 4 × 4 array of doubles in one chunk. */
export function zarrOf(codec, chunk) {
  const array = { shape: [4, 4], chunkShape: [4, 4], dtype: "float64", fill: 0, dimensions: ["run", "x"] };
  const metadata = JSON.parse(arrayMetadata(array));
  if (codec) metadata.codecs.push({ name: codec, configuration: {} });
  return { "zarr.json": Buffer.from(JSON.stringify(metadata)), "c/0/0": chunk };
}

/** Columns that share one page. `page` is what its header claims, and `rows` what the footer does. */
export function parquetOf(columns, { codec = "UNCOMPRESSED", body = Buffer.alloc(8), rows = 1, page = {} }) {
  const footer = parquetMetadata(new Uint8Array(Buffer.concat(encodeParquet(columns))).buffer);
  const writer = new ByteWriter();
  writer.appendBytes(Buffer.from("PAR1"));
  const values = { field_1: page.values ?? rows, field_2: 0, field_3: 3, field_4: 3 };
  serializeTCompactProtocol(writer, { field_1: 0, field_2: page.bytes ?? 8, field_3: body.length, field_5: values });
  writer.appendBytes(body);
  footer.num_rows = footer.row_groups[0].num_rows = BigInt(rows);
  for (const { meta_data } of footer.row_groups[0].columns) {
    Object.assign(meta_data, {
      codec,
      num_values: BigInt(rows),
      data_page_offset: 4n,
      dictionary_page_offset: undefined,
      statistics: undefined,
      total_compressed_size: BigInt(writer.offset - 4),
    });
  }
  writeMetadata(writer, footer);
  writer.appendBytes(Buffer.from("PAR1"));
  return Buffer.from(writer.getBuffer());
}

export const numberColumns = (...names) => names.map((name) => ({ name, type: "float64", values: Float64Array.of(1) }));

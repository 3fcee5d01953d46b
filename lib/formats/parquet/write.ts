/**
 * Writes Parquet files from typed arrays. The library writes the headers and the footer. Pages are encoded here, since
 * 2 million rows take 0.03 s against its 0.59 s.
 */
import type { ColumnChunk, Encoding, RowGroup, SchemaElement, Statistics } from "hyparquet";
import { ranges } from "../../arrays.ts";
import { type Column, encodePage, type LeafColumn, type Page, rowsOf, schemaOf } from "./columns.ts";
import { PAGE_ROWS, plainStrings } from "./encodings.ts";
import { ByteWriter, Encodings, PageTypes, serializeTCompactProtocol, writeMetadata } from "./internals.ts";

export type { Column, LeafColumn } from "./columns.ts";

const MAGIC = Buffer.from("PAR1");
const GROUP_ROWS = 2 ** 20;

/** The pieces of one file. `metadata` is its key-value metadata, such as GeoParquet's `geo`. */
export function encodeParquet(columns: readonly Column[], metadata?: Readonly<Record<string, string>>): Uint8Array[] {
  const writer = new ParquetWriter();
  writer.add(columns);
  return writer.finish(metadata);
}

/** For rows that are made in batches. It holds only their encoded form. */
export class ParquetWriter {
  /** Bytes so far. */
  size = MAGIC.length;
  rows = 0;
  private readonly pieces: Uint8Array[] = [MAGIC];
  private readonly groups: RowGroup[] = [];
  private schema: SchemaElement[] = [];

  /** Each call gives the same columns and starts a row group. Arrays of numbers may be reused afterwards. */
  add(columns: readonly Column[]): void {
    this.schema = [{ name: "schema", num_children: columns.length }, ...columns.flatMap(schemaOf)];
    const leaves = columns.flatMap((column) =>
      column.type === "struct"
        ? column.fields.map((leaf) => ({ leaf, path: [column.name, leaf.name] }))
        : [{ leaf: column, path: [column.name] }],
    );
    const rows = rowsOf(columns[0]);
    const uneven = leaves.find(({ leaf }) => rowsOf(leaf) !== rows);
    if (uneven) throw new Error(`Column ${uneven.path.join(".")} has ${rowsOf(uneven.leaf)} rows, not ${rows}`);
    for (const { from, to } of ranges(rows, GROUP_ROWS)) {
      const start = this.size;
      const chunks = leaves.map(({ leaf, path }) => this.addChunk(leaf, path, from, to));
      this.groups.push({ columns: chunks, num_rows: BigInt(to - from), total_byte_size: BigInt(this.size - start) });
    }
    this.rows += rows;
  }

  finish(metadata: Readonly<Record<string, string>> = {}): Uint8Array[] {
    const pairs = Object.entries(metadata).map(([key, value]) => ({ key, value }));
    const footer = new ByteWriter();
    writeMetadata(footer, {
      version: 2,
      schema: this.schema,
      num_rows: BigInt(this.rows),
      row_groups: this.groups,
      key_value_metadata: pairs.length > 0 ? pairs : undefined,
      created_by: "sheaf",
      metadata_length: 0,
    });
    return [...this.pieces, footer.getBytes(), MAGIC];
  }

  private addChunk(column: LeafColumn, path: string[], first: number, end: number): ColumnChunk {
    const start = this.size;
    const code = (encoding: Encoding): number => Encodings.indexOf(encoding);
    if (column.type === "enum") {
      const header = { field_7: { field_1: column.labels.length, field_2: code("PLAIN") } };
      this.addPage("DICTIONARY_PAGE", header, [plainStrings(column.labels)]);
    }
    const dataStart = this.size;
    const pages = ranges(end - first, PAGE_ROWS).map(({ from, to }) => {
      const page = encodePage(column, first + from, first + to);
      const header = { field_1: to - from, field_2: code(page.encoding), field_3: code("RLE"), field_4: code("RLE") };
      this.addPage("DATA_PAGE", { field_5: header }, page.pieces);
      return page;
    });
    const size = BigInt(this.size - start);
    return {
      file_offset: BigInt(start),
      meta_data: {
        type: schemaOf(column)[0].type ?? "BYTE_ARRAY",
        encodings: [...new Set<Encoding>(["PLAIN", "RLE", ...pages.map((page) => page.encoding)])],
        path_in_schema: path,
        codec: "UNCOMPRESSED",
        num_values: BigInt(end - first),
        total_uncompressed_size: size,
        total_compressed_size: size,
        data_page_offset: BigInt(dataStart),
        dictionary_page_offset: dataStart > start ? BigInt(start) : undefined,
        statistics: statisticsOf(column, pages),
      },
    };
  }

  private addPage(type: (typeof PageTypes)[number], fields: object, pieces: readonly Uint8Array[]): void {
    const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
    const header = new ByteWriter(64);
    serializeTCompactProtocol(header, { field_1: PageTypes.indexOf(type), field_2: size, field_3: size, ...fields });
    this.pieces.push(header.getBytes(), ...pieces.filter((piece) => piece.length > 0));
    this.size += header.offset + size;
  }
}

/** They let a reader skip row groups. The format wants a zero bound as −0 below and +0 above. */
function statisticsOf(column: LeafColumn, pages: readonly Page[]): Statistics {
  const null_count = BigInt(pages.reduce((sum, page) => sum + page.nulls, 0));
  const min = Math.min(...pages.map((page) => page.range?.min ?? Infinity));
  const max = Math.max(...pages.map((page) => page.range?.max ?? -Infinity));
  if (min > max) return { null_count };
  if (column.type === "int64") return { null_count, min_value: BigInt(min), max_value: BigInt(max) };
  return { null_count, min_value: min === 0 ? -0 : min, max_value: max === 0 ? 0 : max };
}

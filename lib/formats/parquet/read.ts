/** Reads Parquet files by row group, as columns. */
import type { AsyncBuffer, DecodedArray, FileMetaData, SchemaTree } from "hyparquet";
import { parquetMetadataAsync, parquetRead, parquetSchema } from "hyparquet";
import { bytesOf } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import type { Source } from "../../source.ts";
import { formatBytes } from "../../units.ts";
import { whyUnpackingFailed } from "../codecs.ts";
import { decodeNumbers } from "../dtype.ts";
import { bytesToRead, checkPages, compressorsFor } from "./pages.ts";
import { isInUtc, TIME_PARSERS } from "./times.ts";

export interface ParquetColumn {
  readonly name: string;
  /** `other` is dates, times, structs and maps. */
  readonly kind: "integer" | "real" | "bool" | "text" | "binary" | "list" | "other";
}

export interface ParquetGroup {
  readonly firstRow: number;
  readonly rows: number;
  /** Unpacked, of all columns. */
  readonly bytes: number;
}

/**
 * A column's values in pieces, in row order. A piece is a typed array, or an array with null where a value is
 * missing. 64-bit integers are BigInts, dates and times are text, and geometries are their bytes.
 */
export type ColumnPieces = readonly DecodedArray[];

export interface ParquetFile {
  readonly columns: readonly ParquetColumn[];
  readonly groups: readonly ParquetGroup[];
  readonly rows: number;
  readonly footer: FileMetaData;
  /** A value of the key-value metadata. */
  metadata(key: string): string | undefined;
  /** The named columns of one row group, in the order of the names. */
  read(group: number, names: readonly string[]): Promise<ColumnPieces[]>;
}

/** A task, which refuses what would not fit it. */
export interface MemoryBudget {
  requireMemory(bytes: number, what: string, advice: string): void;
}

const FOOTER_GUESS = 2 ** 16;
/** A row group is read whole, and a task has to hold it. Writers aim at 128 MB to 1 GB. */
const LARGEST_GROUP = { bytes: 2 ** 32, rows: 2 ** 27 };
const asBytes = (bytes: Uint8Array): Uint8Array => bytes;
const withZone = (time: unknown): unknown => (typeof time === "string" ? `${time}+00:00` : time);

export async function openParquet(source: Source, budget?: MemoryBudget): Promise<ParquetFile> {
  const { file, explain } = readerOf(source);
  const footer = await parquetMetadataAsync(file, { geoparquet: false, initialFetchSize: FOOTER_GUESS }).catch(explain);
  const { columns, groups, rows } = await describe(source, footer).catch(explain);
  const instants = new Set(footer.schema.filter(isInUtc).map(({ name }) => name));
  const read = async (group: number, names: readonly string[]): Promise<ColumnPieces[]> => {
    const { firstRow, rows } = groups[group];
    const pieces = new Map(names.map((name) => [name, [] as DecodedArray[]]));
    const chunks = footer.row_groups[group].columns.flatMap(({ meta_data: chunk }) =>
      chunk && pieces.has(chunk.path_in_schema[0]) ? [chunk] : [],
    );
    const advice = "Write the file again with smaller row groups.";
    budget?.requireMemory(bytesToRead(chunks), `Row group ${group} of ${source.name}`, advice);
    const slice = async (start: number, end?: number): Promise<ArrayBuffer> => {
      const bytes = await file.slice(start, end);
      checkPages(chunks, bytes, start);
      return bytes;
    };
    const request = {
      file: { byteLength: file.byteLength, slice: (start: number, end?: number) => heard(slice(start, end)) },
      metadata: footer,
      rowStart: firstRow,
      rowEnd: firstRow + rows,
      utf8: false,
      geoparquet: false,
      parsers: { ...TIME_PARSERS, geometryFromBytes: asBytes, geographyFromBytes: asBytes },
      compressors: await compressorsFor(chunks),
    };
    // A column with structs in it has a chunk for each field, and the library joins those only into rows.
    const nested = new Set(
      parquetSchema(footer)
        .children.filter(hasStruct)
        .map(({ element }) => element.name),
    );
    const plain = [...pieces.keys()].filter((name) => !nested.has(name));
    if (plain.length > 0) {
      await parquetRead({
        ...request,
        columns: plain,
        onChunk: ({ columnName, columnData }) =>
          pieces.get(columnName)?.push(instants.has(columnName) ? Array.from(columnData, withZone) : columnData),
      });
    }
    for (const [name, found] of [...pieces].filter(([name]) => nested.has(name))) {
      await parquetRead({ ...request, columns: [name], onComplete: (all) => found.push(all.map(([value]) => value)) });
    }
    for (const [name, found] of pieces) {
      if (lengthOf(found) !== rows) throw new Error(`column ${name} has ${lengthOf(found)} of ${rows} rows`);
    }
    return names.map((name) => pieces.get(name) ?? []);
  };
  return {
    columns,
    groups,
    rows,
    footer,
    metadata: (key) => footer.key_value_metadata?.find((pair) => pair.key === key)?.value,
    read: (group, names) => read(group, names).catch(explain),
  };
}

/** A numeric column as doubles, with NaN for null. */
export function toNumbers(pieces: ColumnPieces): Float64Array {
  const values = new Float64Array(lengthOf(pieces));
  let at = 0;
  for (const piece of pieces) {
    if (piece instanceof BigInt64Array) values.set(decodeNumbers(bytesOf(piece), "int64", true), at);
    else if (piece instanceof BigUint64Array) values.set(decodeNumbers(bytesOf(piece), "uint64", true), at);
    else if (!Array.isArray(piece)) values.set(piece, at);
    else for (let i = 0; i < piece.length; i++) values[at + i] = Number(piece[i] ?? Number.NaN);
    at += piece.length;
  }
  return values;
}

/** Any column as text, with integers exact. */
export function toTexts(pieces: ColumnPieces): (string | null)[] {
  return pieces.flatMap((piece) => Array.from(piece as ArrayLike<unknown>, textOf));
}

function textOf(value: unknown): string | null {
  if (value === null || value === undefined) return null;
  if (value instanceof Uint8Array) return Buffer.from(value).toString();
  if (typeof value !== "object") return String(value);
  return JSON.stringify(value, (_, inner) => (typeof inner === "bigint" ? String(inner) : inner));
}

function lengthOf(pieces: ColumnPieces): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0);
}

/** The library reads ahead, and forgets those reads when another fails. Unheard, they would end the process. */
function heard<T>(read: Promise<T>): Promise<T> {
  read.catch(() => undefined);
  return read;
}

/** The store's failures pass through as they are. Any other means that the file is at fault. */
function readerOf(source: Source): { file: AsyncBuffer; explain(error: unknown): never } {
  const fromStore = new Set<unknown>();
  const slice = async (start: number, end: number): Promise<ArrayBuffer> => {
    if (!(start >= 0 && start <= end && end <= source.size)) throw new Error("it points outside itself");
    const bytes = await source.read(start, end).catch((error: unknown) => {
      fromStore.add(error);
      throw error;
    });
    return (bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer;
  };
  return {
    file: {
      byteLength: source.size,
      slice: (start, end = source.size) => heard(slice(start, end)),
    },
    explain(error) {
      if (fromStore.has(error) || error instanceof InputError) throw error;
      throw new InputError(
        source.name,
        `is not Parquet, or is cut short or damaged (${whyUnpackingFailed(error)}). Fetch or export the file again.`,
      );
    },
  };
}

async function describe(
  source: Source,
  footer: FileMetaData,
): Promise<Pick<ParquetFile, "columns" | "groups" | "rows">> {
  let firstRow = 0;
  const groups = footer.row_groups.map((group, index) => {
    const rows = Number(group.num_rows);
    const bytes = group.columns.reduce((sum, { meta_data }) => sum + Number(meta_data?.total_uncompressed_size), 0);
    if (!(rows >= 0 && bytes >= 0)) throw new Error(`row group ${index} has no size`);
    if (rows > LARGEST_GROUP.rows || bytes > LARGEST_GROUP.bytes) {
      const size = `${rows} rows and ${formatBytes(bytes)}`;
      throw new InputError(source.name, `row group ${index} has ${size}. Write it again with smaller row groups.`);
    }
    firstRow += rows;
    return { firstRow: firstRow - rows, rows, bytes };
  });
  if (firstRow !== Number(footer.num_rows))
    throw new Error(`its row groups have ${firstRow} of ${footer.num_rows} rows`);
  const columns = parquetSchema(footer).children.map((node) => ({ name: node.element.name, kind: kindOf(node) }));
  if (columns.some(({ name }) => typeof name !== "string")) throw new Error("a column has no name");
  return { columns, groups, rows: firstRow };
}

function hasStruct({ children }: SchemaTree): boolean {
  return children.length > 1 || children.some(hasStruct);
}

function kindOf({ element, children }: SchemaTree): ParquetColumn["kind"] {
  const meaning = element.logical_type?.type ?? element.converted_type ?? "";
  if (meaning === "LIST" || element.repetition_type === "REPEATED") return "list";
  if (children.length > 0 || element.type === "INT96" || /^(DATE|TIME|INTERVAL|NULL)/.test(meaning)) return "other";
  if (/^(STRING|UTF8|ENUM|UUID|JSON)$/.test(meaning)) return "text";
  if (/^(DECIMAL|FLOAT16)$/.test(meaning) || element.type === "FLOAT" || element.type === "DOUBLE") return "real";
  if (element.type === "BOOLEAN") return "bool";
  return element.type === "INT32" || element.type === "INT64" ? "integer" : "binary";
}

/** Reads a table or an array of a finished result, of this release or an earlier one. */
import { InputError } from "../lib/errors.ts";
import type { StoredArray } from "./results/array.ts";
import type { StoredTable } from "./results/table.ts";

/** A column's values by its type. A missing number is NaN. Geometries are well-known binary. */
export interface ColumnValues {
  number: Float64Array;
  text: (string | null)[];
  boolean: (boolean | null)[];
  binary: (Uint8Array | null)[];
  /** Structs and lists. */
  object: unknown[];
}

type ColumnTypes = Readonly<Record<string, keyof ColumnValues>>;

export interface Batch<Types extends ColumnTypes = ColumnTypes> {
  readonly rows: number;
  readonly columns: { readonly [Name in keyof Types]: ColumnValues[Types[Name]] };
}

export interface ResultTable {
  readonly kind: "table";
  readonly name: string;
  readonly columns: ColumnTypes;
  /** Of its geometry, if it has one and the system is known: a code or PROJJSON. */
  readonly crs?: string;
  /** A row group at a time. With `columns`, such as `{ area: "number" }`, only those are read, and they are typed. */
  batches<const Types extends ColumnTypes = ColumnTypes>(columns?: Types): AsyncGenerator<Batch<Types>>;
}

export interface ResultArray {
  readonly kind: "array";
  readonly name: string;
  readonly shape: readonly number[];
  readonly dimensions: readonly string[];
  readonly attributes: Readonly<Record<string, unknown>>;
  /** In C order, with NaN for what is missing. By default it starts at the origin and runs to the end. */
  window(start?: readonly number[], lengths?: readonly number[]): Promise<Float64Array>;
  /** All of an array of strings. */
  texts(): Promise<string[]>;
}

export interface ReadRequest<Kind> {
  /** What `name` must be, which also narrows the type of the answer. */
  readonly kind?: Kind;
  /** The URL of MinIO or another stand-in for S3. */
  readonly endpoint?: string;
}

const TYPES = {
  integer: "number",
  real: "number",
  bool: "boolean",
  text: "text",
  binary: "binary",
  list: "object",
  other: "object",
} as const;

/** `out` is a folder or an `s3://` prefix, and `name` is one that `sheaf export OUT` lists. It reads headers only. */
export async function read<Kind extends "table" | "array" = "table" | "array">(
  out: string,
  name: string,
  { kind, endpoint }: ReadRequest<Kind> = {},
): Promise<Extract<ResultTable | ResultArray, { kind: Kind }>> {
  const { openContents } = await import("./results/contents.ts");
  const item = await (await openContents(out, endpoint)).open(name, kind);
  const opened = item.kind === "table" ? tableOf(item) : arrayOf(item);
  return opened as Extract<typeof opened, { kind: Kind }>;
}

function tableOf({ name, columns: stored, geometry, groups }: StoredTable): ResultTable {
  const columns: ColumnTypes = Object.fromEntries(stored.map((column) => [column.name, TYPES[column.kind]]));
  async function* batches<Types extends ColumnTypes>(wanted = columns as Types): AsyncGenerator<Batch<Types>> {
    const { toNumbers } = await import("../lib/formats/parquet/read.ts");
    const names = Object.keys(wanted);
    const wrong = names.find((column) => columns[column] !== wanted[column]);
    if (wrong !== undefined) {
      const known = Object.entries(columns).map(([column, type]) => `${column} (${type})`);
      throw new InputError(name, `has no ${wanted[wrong]} column ${wrong}. It has: ${known.join(", ")}.`);
    }
    for await (const group of groups()) {
      const values = (await group.read(names)).map((pieces, i) => [
        names[i],
        wanted[names[i]] === "number" ? toNumbers(pieces) : pieces.flatMap((piece) => Array.from<unknown>(piece)),
      ]);
      yield { rows: group.rows, columns: Object.fromEntries(values) };
    }
  }
  return { kind: "table", name, columns, crs: geometry?.crs, batches };
}

function arrayOf({ name, variable, window }: StoredArray): ResultArray {
  const { shape, dimensions, attributes, readText } = variable;
  const texts = async (): Promise<string[]> => {
    if (!readText) throw new InputError(name, "holds numbers, not text.");
    return readText();
  };
  return { kind: "array", name, shape, dimensions, attributes, window, texts };
}

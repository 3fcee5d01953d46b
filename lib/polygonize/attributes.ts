/** The attributes that `--carry` takes from features to faces. */
import type { Column } from "../formats/parquet/write.ts";

export type Attribute = string | number | boolean | null;

/** Bits for what a file's column holds. `present` alone is a column of nulls. */
export const KIND = { present: 1, integer: 2, real: 4, bool: 8, text: 16 } as const;

/** Some features of one file that can cover faces: polygons, or the points of `--points`. */
export interface Carried {
  /** `source_row`, less the chunk's `firstRow`. */
  readonly rows: Float64Array;
  /** xmin, ymin, xmax, ymax of each. */
  readonly boxes: Float64Array;
  readonly values: readonly (readonly Attribute[])[];
}

/** A column of `overlay` and `dissolved`: the attribute at `key` among those carried, of one file. */
export interface CarriedColumn {
  readonly name: string;
  readonly file: number;
  readonly key: number;
  /** Its `KIND`s. */
  readonly kinds: number;
}

/** Lists and structs become JSON, and integers that a double cannot hold become their digits. */
export function asAttribute(value: unknown): Attribute {
  if (typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "number") return Number.isNaN(value) ? null : value;
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value === null || value === undefined) return null;
  if (value instanceof Uint8Array) return Buffer.from(value).toString();
  return JSON.stringify(value, (_, inner) => (typeof inner === "bigint" ? asAttribute(inner) : inner));
}

export function kindOf(value: Attribute): number {
  if (typeof value === "number") return Number.isSafeInteger(value) ? KIND.integer : KIND.real;
  if (typeof value === "boolean") return KIND.bool;
  return value === null ? 0 : KIND.text;
}

/** `rows` have a value for each column. */
export function attributeColumns(columns: readonly CarriedColumn[], rows: readonly (readonly Attribute[])[]): Column[] {
  return columns.map(({ name, kinds }, column): Column => {
    const type = typeOf(kinds);
    if (type === "string") return { name, type, values: rows.map((row) => row[column]?.toString() ?? null) };
    const values = new Float64Array(rows.length).map((_, row) => Number(rows[row][column] ?? Number.NaN));
    return { name, type, values, nullValue: Number.NaN };
  });
}

function typeOf(kinds: number): "int64" | "float64" | "bool" | "string" {
  const held = kinds & ~KIND.present;
  if (held === KIND.integer) return "int64";
  if (held === KIND.bool) return "bool";
  return (held & ~KIND.integer) === KIND.real ? "float64" : "string";
}

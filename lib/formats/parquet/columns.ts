/** The columns of a table to be written, and each one's pages. */
import type { Encoding, SchemaElement } from "hyparquet";
import { bytesOf, type NumberArray } from "../../arrays.ts";
import { DELTA_RANGE, PAGE_ROWS, packBits, packDeltas, packedRun, plainInt64, plainStrings } from "./encodings.ts";

interface Numbers {
  readonly name: string;
  readonly values: NumberArray;
  /** Makes the column nullable. Rows that hold this value, which may be NaN, are null. */
  readonly nullValue?: number;
}

/** Integers are exact up to 2^53. A `bool` is 0 or 1. An `enum` is a string column whose values index `labels`. */
export type LeafColumn =
  | (Numbers & { readonly type: "int64" | "int32" | "float64" | "bool" })
  | (Numbers & { readonly type: "enum"; readonly labels: readonly string[] })
  | { readonly name: string; readonly type: "string"; readonly values: readonly (string | null)[] }
  /** Row i is `bytes[offsets[i], offsets[i + 1])`. */
  | { readonly name: string; readonly type: "binary"; readonly bytes: Uint8Array; readonly offsets: NumberArray };

export type Column =
  LeafColumn | { readonly name: string; readonly type: "struct"; readonly fields: readonly LeafColumn[] };

export interface Page {
  readonly encoding: Encoding;
  readonly pieces: readonly Uint8Array[];
  readonly nulls: number;
  /** Of a numeric column. `min > max` if there is no value. */
  readonly range?: { readonly min: number; readonly max: number };
}

const TEXT = { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } } as const;
const TYPES: Readonly<Record<LeafColumn["type"], Omit<SchemaElement, "name">>> = {
  int64: { type: "INT64" },
  int32: { type: "INT32" },
  float64: { type: "DOUBLE" },
  bool: { type: "BOOLEAN" },
  enum: TEXT,
  string: TEXT,
  binary: { type: "BYTE_ARRAY" },
};

/** Every page passes through these, so that the loops see one kind of array. */
const pageValues = new Float64Array(PAGE_ROWS);
const pageLevels = new Float64Array(PAGE_ROWS);

export function rowsOf(column: Column): number {
  if (column.type === "struct") return rowsOf(column.fields[0]);
  return column.type === "binary" ? column.offsets.length - 1 : column.values.length;
}

export function schemaOf(column: Column): SchemaElement[] {
  const { name } = column;
  if (column.type === "struct") {
    return [
      { name, repetition_type: "REQUIRED", num_children: column.fields.length },
      ...column.fields.flatMap(schemaOf),
    ];
  }
  const isNullable = column.type === "string" || ("nullValue" in column && column.nullValue !== undefined);
  return [{ name, ...TYPES[column.type], repetition_type: isNullable ? "OPTIONAL" : "REQUIRED" }];
}

/** At most `PAGE_ROWS` rows. The page shares no memory with the column. */
export function encodePage(column: LeafColumn, from: number, to: number): Page {
  const rows = to - from;
  if (column.type === "binary") {
    const { bytes, offsets } = column;
    for (let i = 0; i < rows; i++) pageValues[i] = offsets[from + i + 1] - offsets[from + i];
    const pieces = [
      packDeltas(pageValues.subarray(0, rows)),
      new Uint8Array(bytes.subarray(offsets[from], offsets[to])),
    ];
    return { encoding: "DELTA_LENGTH_BYTE_ARRAY", pieces, nulls: 0 };
  }
  if (column.type === "string") {
    for (let i = 0; i < rows; i++) pageLevels[i] = column.values[from + i] === null ? 0 : 1;
    const texts = column.values.slice(from, to).filter((text) => text !== null);
    return { encoding: "PLAIN", pieces: [...levels(rows), plainStrings(texts)], nulls: rows - texts.length };
  }
  pageValues.set(column.values.subarray(from, to));
  const isNullable = column.nullValue !== undefined;
  const values = pageValues.subarray(0, isNullable ? dropNulls(rows, column.nullValue) : rows);
  const { pieces, ...page } = encodeNumbers(column, values);
  return { ...page, pieces: isNullable ? [...levels(rows), ...pieces] : pieces, nulls: rows - values.length };
}

function encodeNumbers(column: Extract<LeafColumn, Numbers>, values: Float64Array): Omit<Page, "nulls"> {
  if (column.type === "bool") return { encoding: "PLAIN", pieces: [packBits(values, 1)] };
  if (column.type === "enum") {
    const width = Math.max(1, Math.ceil(Math.log2(column.labels.length)));
    return { encoding: "RLE_DICTIONARY", pieces: [Uint8Array.of(width), ...packedRun(values, width)] };
  }
  const range = rangeOf(values);
  if (column.type === "float64") return { encoding: "PLAIN", pieces: [bytesOf(values.slice())], range };
  if (values.length > 0 && range.max - range.min < DELTA_RANGE) {
    return { encoding: "DELTA_BINARY_PACKED", pieces: [packDeltas(values)], range };
  }
  const plain = column.type === "int64" ? plainInt64(values) : bytesOf(new Int32Array(values));
  return { encoding: "PLAIN", pieces: [plain], range };
}

function rangeOf(values: Float64Array): { min: number; max: number } {
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < min) min = values[i];
    if (values[i] > max) max = values[i];
  }
  return { min, max };
}

function dropNulls(rows: number, nullValue: number): number {
  const nullIsNaN = Number.isNaN(nullValue);
  let kept = 0;
  for (let i = 0; i < rows; i++) {
    const value = pageValues[i];
    const level = (nullIsNaN ? Number.isNaN(value) : value === nullValue) ? 0 : 1;
    pageLevels[i] = level;
    pageValues[kept] = value;
    kept += level;
  }
  return kept;
}

function levels(rows: number): Uint8Array[] {
  const run = packedRun(pageLevels.subarray(0, rows), 1);
  return [bytesOf(Uint32Array.of(run[0].length + run[1].length)), ...run];
}

/** The columns of a table to be written, and each one's pages. */
import type { Encoding, SchemaElement } from "hyparquet";
import { bytesOf, type NumberArray } from "../../arrays.ts";
import {
  DELTA_RANGE,
  dropNulls,
  packBits,
  packDeltas,
  packedRun,
  pageValues,
  plainInt64,
  plainStrings,
  rangeOf,
} from "./encodings.ts";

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
  /** Row i is `bytes[offsets[i], offsets[i + 1])`. The file is written from these bytes, so they must not change. */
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

/** At most `PAGE_ROWS` rows, and at least one. */
export function encodePage(column: LeafColumn, from: number, to: number): Page {
  const rows = to - from;
  if (column.type === "binary") {
    const { bytes, offsets } = column;
    putLengths(offsets, from, rows);
    const pieces = [packDeltas(rows), bytes.subarray(offsets[from], offsets[to])];
    return { encoding: "DELTA_LENGTH_BYTE_ARRAY", pieces, nulls: 0 };
  }
  if (column.type === "string") {
    const texts = column.values.slice(from, to);
    pageValues.set(texts.map((text) => (text === null ? 0 : 1)));
    const { count, levels } = dropNulls(rows, 0);
    const pieces = [...levels, plainStrings(texts.filter((text) => text !== null))];
    return { encoding: "PLAIN", pieces, nulls: rows - count };
  }
  pageValues.set(column.values.subarray(from, to));
  const { count, levels } =
    column.nullValue === undefined ? { count: rows, levels: [] } : dropNulls(rows, column.nullValue);
  const { pieces, ...page } = encodeNumbers(column, count);
  return { ...page, pieces: [...levels, ...pieces], nulls: rows - count };
}

function putLengths(offsets: NumberArray, from: number, rows: number): void {
  for (let i = 0; i < rows; i++) pageValues[i] = offsets[from + i + 1] - offsets[from + i];
}

function encodeNumbers(column: Extract<LeafColumn, Numbers>, count: number): Omit<Page, "nulls"> {
  if (column.type === "bool") return { encoding: "PLAIN", pieces: [packBits(count, 1)] };
  if (column.type === "enum") {
    const width = Math.max(1, Math.ceil(Math.log2(column.labels.length)));
    return { encoding: "RLE_DICTIONARY", pieces: [Uint8Array.of(width), ...packedRun(count, width)] };
  }
  const [values, range] = [pageValues.subarray(0, count), rangeOf(count)];
  if (column.type === "float64") return { encoding: "PLAIN", pieces: [bytesOf(values.slice())], range };
  if (count > 0 && range.max - range.min < DELTA_RANGE) {
    return { encoding: "DELTA_BINARY_PACKED", pieces: [packDeltas(count)], range };
  }
  const plain = column.type === "int64" ? plainInt64(values) : bytesOf(new Int32Array(values));
  return { encoding: "PLAIN", pieces: [plain], range };
}

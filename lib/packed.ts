/** Several typed arrays in one object: their sizes, then each on an 8-byte boundary. Neither way copies them. */
import { type ArrayType, bytesOf, concat, type NumberArray, paddingFor, viewAs } from "./arrays.ts";

export type ColumnTypes = Readonly<Record<string, ArrayType<NumberArray>>>;

export type Columns<T extends ColumnTypes> = {
  readonly [Name in keyof T]: T[Name] extends { prototype: infer A } ? A : never;
};

export interface Packing<T extends ColumnTypes> {
  /** The pieces of one body. */
  pack(columns: Columns<T>): Uint8Array[];
  unpack(bytes: Uint8Array): Columns<T>;
  /** Each column of the parts, end to end. */
  join(parts: readonly Columns<T>[]): Columns<T>;
}

/** Declares the columns once, for the writer and the reader. */
export function packing<const T extends ColumnTypes>(types: T): Packing<T> {
  const names = Object.keys(types);
  return {
    pack(columns) {
      const arrays = names.map((name) => columns[name] as NumberArray);
      const sizes = bytesOf(Float64Array.from(arrays, (array) => array.byteLength));
      const pieces = arrays.flatMap((array) => [bytesOf(array), paddingFor(array.byteLength)]);
      return [sizes, ...pieces.filter((piece) => piece.length > 0)];
    },

    unpack(bytes) {
      let start = Float64Array.BYTES_PER_ELEMENT * names.length;
      const sizes = viewAs(Float64Array, bytes.subarray(0, start));
      const columns: Record<string, NumberArray> = {};
      for (const [i, name] of names.entries()) {
        columns[name] = viewAs(types[name], bytes.subarray(start, start + sizes[i]));
        start += sizes[i] + (-sizes[i] & 7);
      }
      return columns as Columns<T>;
    },

    join(parts) {
      if (parts.length === 1) return parts[0];
      const joined = names.map((name) => [
        name,
        concat(
          types[name],
          parts.map((part) => part[name] as NumberArray),
        ),
      ]);
      return Object.fromEntries(joined);
    },
  };
}

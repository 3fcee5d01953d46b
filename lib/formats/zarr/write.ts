/**
 * The metadata and chunks of Zarr v3. A numeric chunk is the little-endian bytes of a whole chunk in C order, also at
 * the array's edge. Chunks are not compressed: doubles that come from arithmetic hardly shrink.
 */
import type { DType } from "../dtype.ts";
import { plainStrings } from "../parquet/encodings.ts";

type Attributes = Readonly<Record<string, unknown>>;

export interface ZarrArray {
  readonly shape: readonly number[];
  readonly chunkShape: readonly number[];
  readonly dtype: DType | "string";
  /** Stands for the values of a chunk that is not there. */
  readonly fill: number | string;
  readonly dimensions: readonly string[];
  readonly attributes?: Attributes;
}

export const ZARR_METADATA = "zarr.json";

export function chunkKey(position: readonly number[]): string {
  return ["c", ...position].join("/");
}

export function arrayMetadata(array: ZarrArray): string {
  return JSON.stringify(describe(array), null, 1);
}

/** It repeats its arrays' metadata, so that a reader needs one request and no listing. */
export function groupMetadata(arrays: ReadonlyMap<string, ZarrArray>, attributes: Attributes = {}): string {
  const metadata = Object.fromEntries([...arrays].map(([name, array]) => [name, describe(array)]));
  const consolidated_metadata = { kind: "inline", must_understand: false, metadata };
  return JSON.stringify({ zarr_format: 3, node_type: "group", attributes, consolidated_metadata }, null, 1);
}

export function encodeStringChunk(texts: readonly string[]): Uint8Array[] {
  return [new Uint8Array(Uint32Array.of(texts.length).buffer), plainStrings(texts)];
}

function describe({ shape, chunkShape, dtype, fill, dimensions, attributes = {} }: ZarrArray): object {
  return {
    zarr_format: 3,
    node_type: "array",
    shape,
    data_type: dtype,
    chunk_grid: { name: "regular", configuration: { chunk_shape: chunkShape } },
    chunk_key_encoding: { name: "default", configuration: { separator: "/" } },
    // JSON has no NaN or infinities, and Zarr spells them as JavaScript does.
    fill_value: Number.isFinite(fill) ? fill : String(fill),
    codecs: [
      dtype === "string"
        ? { name: "vlen-utf8", configuration: {} }
        : { name: "bytes", configuration: { endian: "little" } },
    ],
    attributes,
    dimension_names: dimensions,
  };
}

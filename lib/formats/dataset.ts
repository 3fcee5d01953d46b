/** Named arrays with named dimensions, which every array format is read as. Opening one reads headers only. */
import type { NumberArray } from "../arrays.ts";
import { InputError } from "../errors.ts";
import type { Source } from "../source.ts";
import { formatBytes, formatCount } from "../units.ts";
import type { DType, WordPart } from "./dtype.ts";
import { decodeText } from "./text/encoding.ts";

export type Attributes = Readonly<Record<string, unknown>>;

export interface Variable {
  /** In a group, its path: `forecast/rain`. */
  readonly name: string;
  readonly dimensions: readonly string[];
  readonly shape: readonly number[];
  /** `other` is whatever cannot be read, such as records or complex numbers. */
  readonly dtype: DType | "string" | "other";
  /** Whether its 0 and 1 are false and true. */
  readonly isBoolean?: boolean;
  /** Text, numbers and lists of them. A list of one is its only item. */
  readonly attributes: Attributes;
  /** The names of the attributes that are stored as floats, where the format tells. */
  readonly floatAttributes?: readonly string[];
  /** What the format takes for missing if there is no `_FillValue`. */
  readonly defaultFill?: number;
  /** Whether `open` gives values that are unpacked already, with NaN for the missing ones. */
  readonly isUnpacked?: boolean;
  /** For numbers. Throws `InputError` if they are stored in a way that cannot be decoded. */
  open(part?: WordPart): Promise<Storage>;
  /** For strings: all of them, in C order. */
  readText?(): Promise<string[]>;
}

export interface Dataset {
  readonly variables: readonly Variable[];
  readonly attributes: Attributes;
  /** In HDF5, the attributes of each group, by its path. */
  readonly groups?: ReadonlyMap<string, Attributes>;
  /** Set if the file holds one array without a name. `variables` are then its coordinates. */
  readonly array?: Variable;
  /** The coordinate system as the file gives it, if no variable does: WKT, `EPSG:n` or a PROJ string. */
  readonly crs?: string;
  /** Set if a variable can have more names than the one that it is listed under. */
  find?(path: string): Variable | undefined;
}

export type Storage = Dense | Chunked;

/** Any stretch of the values can be read by itself. */
export interface Dense {
  readonly chunkShape?: undefined;
  /** Whether the first axis varies fastest. */
  readonly fortranOrder?: boolean;
  /** The caller owns the result. It may lie in `into`, which has room for the stored values. */
  read(first: number, count: number, into?: Uint8Array): Promise<NumberArray>;
}

/** The values are decoded a whole chunk at a time. */
export interface Chunked {
  readonly chunkShape: readonly number[];
  /**
   * Calls `use` once for each position in the grid of chunks, in any order, with about `lanes` reads under way.
   * A chunk is in C order and has its full size, also at the array's edge. `use` may change it.
   */
  readChunks(
    positions: readonly (readonly number[])[],
    lanes: number,
    use: (index: number, values: NumberArray) => void,
  ): Promise<void>;
}

export const MOST_DIMENSIONS = 32;
export const LARGEST_CHUNK_BYTES = 2 ** 29;
const MOST_LABELS = { count: 2 ** 23, bytes: 2 ** 28 };

export function product(lengths: readonly number[]): number {
  return lengths.reduce((all, length) => all * length, 1);
}

/** The steps between neighbours along each axis of an array in C order. */
export function stridesOf(shape: readonly number[]): number[] {
  return shape.map((_, axis) => product(shape.slice(axis + 1)));
}

/** The position along each axis of the value with this C-order index. */
export function unravel(index: number, shape: readonly number[]): number[] {
  return stridesOf(shape).map((stride, axis) => Math.floor(index / stride) % shape[axis]);
}

export function unnamedDimensions(shape: readonly number[]): string[] {
  return shape.map((_, axis) => `dim_${axis}`);
}

export function isNumeric({ dtype }: Variable): boolean {
  return dtype !== "string" && dtype !== "other";
}

export function oneOrAll<T>(values: readonly T[]): T | readonly T[] {
  return values.length === 1 ? values[0] : values;
}

/** Up to the first zero byte. */
export function textOf(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return decodeText(end < 0 ? bytes : bytes.subarray(0, end));
}

/** `count` texts of equal width. */
export function splitText(bytes: Uint8Array, count: number): string[] {
  const width = bytes.length / count;
  return Array.from({ length: count }, (_, i) => textOf(bytes.subarray(i * width, (i + 1) * width)));
}

export function requireFewLabels(file: string, name: string, count: number, bytes: number): void {
  if (count <= MOST_LABELS.count && bytes <= MOST_LABELS.bytes) return;
  const limit = `${formatCount(MOST_LABELS.count)} labels or ${formatBytes(MOST_LABELS.bytes)}`;
  throw new InputError(file, `${name} holds over ${limit} of text. Remove that variable.`);
}

export function requireSmallChunks(file: string, chunkShape: readonly number[], valueBytes: number): void {
  if (product(chunkShape) * valueBytes <= LARGEST_CHUNK_BYTES) return;
  const size = `${chunkShape.join(" × ")} values, over ${formatBytes(LARGEST_CHUNK_BYTES)}`;
  throw new InputError(file, `has chunks of ${size}. Write it again with smaller chunks.`);
}

export function cutShort({ name, size }: Source, needed: number): InputError {
  const sizes = `its header calls for ${formatCount(needed)} bytes, and it has ${formatCount(size)}`;
  return new InputError(name, `is cut short: ${sizes}. Fetch the file again.`);
}

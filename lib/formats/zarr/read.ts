/** Opens an array of Zarr 2 or 3, sharded or not, with zarrita. */
import * as zarr from "zarrita";
import type { NumberArray } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import type { Source } from "../../source.ts";
import { whyUnpackingFailed } from "../codecs.ts";
import { isDType } from "../dtype.ts";
import { registerCodecs } from "./codecs.ts";

registerCodecs();

/** The file at a path inside the array's folder, if there is one. */
export type FindFile = (path: string) => Source | undefined;

const LARGEST_CHUNK = 2 ** 28;

export interface Opened {
  readonly array: zarr.Array<zarr.DataType, zarr.AsyncReadable>;
  /** Turns a failure of the library into an `InputError`, and passes on one of the store. */
  explain(error: unknown): never;
}

/** An array of any type, whose shape is sound. */
export async function openAnyArray(name: string, find: FindFile): Promise<Opened> {
  const fromStore = new Set<unknown>();
  const read = async (key: string, range: (size: number) => [number, number]): Promise<Uint8Array | undefined> => {
    const source = find(key.slice(1));
    return source?.read(...range(source.size)).catch((error: unknown) => {
      fromStore.add(error);
      throw error;
    });
  };
  const store: zarr.AsyncReadable = {
    get: (key) => read(key, (size) => [0, size]),
    getRange: (key, range) =>
      read(key, (size) =>
        "suffixLength" in range
          ? [Math.max(0, size - range.suffixLength), size]
          : [range.offset, range.offset + range.length],
      ),
  };
  const explain = (error: unknown): never => {
    if (fromStore.has(error)) throw error;
    throw new InputError(
      name,
      `cannot be read as a Zarr array (${whyUnpackingFailed((error as Error).cause ?? error)}). Fetch or write it again.`,
    );
  };
  const array = await zarr.open(store, { kind: "array" }).catch(explain);
  const { shape, chunks } = array;
  if (!Array.isArray(shape) || !Array.isArray(chunks) || shape.length !== chunks.length) explain("bad shape");
  if (![...shape, ...chunks].every(Number.isSafeInteger) || chunks.some((length) => length < 1)) explain("bad shape");
  if (chunks.reduce((product, length) => product * length, 1) > LARGEST_CHUNK) {
    throw new InputError(name, `has chunks of ${chunks.join(" × ")} values. Write it again with smaller chunks.`);
  }
  if (isDType(array.dtype)) requireWholeChunks(array);
  return { array, explain };
}

/** The library would fill what a short chunk lacks with zeros. */
function requireWholeChunks(array: Opened["array"]): void {
  const getChunk = array.getChunk.bind(array);
  const count = array.chunks.reduce((product, length) => product * length, 1);
  array.getChunk = async (position, ...rest) => {
    const chunk = await getChunk(position, ...rest);
    if (chunk.data.length !== count) throw new Error(`chunk (${position.join(", ")}) has the wrong size`);
    return chunk;
  };
}

export function inCOrder(values: NumberArray, shape: readonly number[], strides: readonly number[]): NumberArray {
  if (strides.every((stride, axis) => stride === (strides[axis + 1] ?? 1) * (shape[axis + 1] ?? 1))) return values;
  const ordered = values.slice();
  const position = shape.map(() => 0);
  for (let to = 0, from = 0; to < ordered.length; to++) {
    ordered[to] = values[from];
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      from += strides[axis];
      if (++position[axis] < shape[axis]) break;
      from -= strides[axis] * shape[axis];
      position[axis] = 0;
    }
  }
  return ordered;
}

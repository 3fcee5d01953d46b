/** A variable's values as bytes: in its header, in one stretch of the file, or in filtered chunks. */
import { mapConcurrently } from "../../concurrent.ts";
import { messageOf } from "../../errors.ts";
import { product, requireSmallChunks, stridesOf, unravel } from "../dataset.ts";
import { type ChunkIndex, type Chunking, oldTreeIndex, openIndex, type StoredChunk } from "./chunk-index.ts";
import { type Cursor, UNDEFINED } from "./file.ts";
import { parseFilters } from "./filters.ts";
import { MESSAGE, type ObjectHeader } from "./objects.ts";
import type { Dataspace } from "./values.ts";

export interface Stored extends Dataspace {
  readonly name: string;
  readonly header: ObjectHeader;
  readonly valueBytes: number;
}

type ReadChunks = (
  positions: readonly (readonly number[])[],
  lanes: number,
  use: (index: number, bytes: Uint8Array) => void,
) => Promise<void>;

/** As `Storage`, before the bytes are decoded. */
export type ByteStorage =
  | { readonly chunkShape?: undefined; read(first: number, count: number, into?: Uint8Array): Promise<Uint8Array> }
  | { readonly chunkShape: readonly number[]; readonly readChunks: ReadChunks };

const [COMPACT, CONTIGUOUS, CHUNKED] = [0, 1, 2];
const GAP_BYTES = 2 ** 14;
const READ_BYTES = 2 ** 22;

export async function openStorage(stored: Stored): Promise<ByteStorage> {
  const { name, header, shape, valueBytes } = stored;
  const { file } = header;
  const layout = header.get("layout");
  const [version, kind] = [layout.uint(1), layout.uint(1)];
  if (version < 3 || version > 5) throw file.unsupported(`${name} has a layout of version ${version}`);
  if (kind > CHUNKED || header.find(MESSAGE.externalFiles)) throw file.unsupported(`${name} lies in other files`);
  if (kind === CHUNKED) return openChunks(stored, layout, version);
  const address = kind === CONTIGUOUS ? layout.address() : UNDEFINED;
  const length = kind === COMPACT ? layout.uint(2) : layout.length();
  if (length !== product(shape) * valueBytes) throw file.damaged(`the size of ${name} does not match its shape`);
  if (kind === COMPACT) {
    const bytes = layout.take(length);
    return {
      read: async (first, count) => new Uint8Array(bytes.subarray(first * valueBytes, (first + count) * valueBytes)),
    };
  }
  if (address === UNDEFINED) return { read: async (_, count) => unwritten(stored, count) };
  file.requireInside(address, length);
  return { read: (first, count, into) => file.read(address + first * valueBytes, count * valueBytes, into) };
}

/** What values that were never written read as. */
function unwritten({ header, valueBytes }: Stored, count: number): Uint8Array {
  const current = header.find(MESSAGE.fill);
  const version = current?.uint(1) ?? 0;
  const isDefined = current && (version >= 3 ? current.uint(1) & 32 : current.skip(2).uint(1));
  const fill = isDefined ? current : header.find(MESSAGE.oldFill);
  const bytes = Buffer.from(new ArrayBuffer(count * valueBytes));
  return fill?.uint(4) === valueBytes ? bytes.fill(fill.take(valueBytes)) : bytes;
}

async function openChunks(stored: Stored, layout: Cursor, version: number): Promise<ByteStorage> {
  const { name, header, shape, limits, valueBytes } = stored;
  const { file } = header;
  const flags = version > 3 ? layout.uint(1) : 0;
  const rank = layout.uint(1) - 1;
  const [tree, lengthBytes] = version > 3 ? [UNDEFINED, layout.uint(1)] : [layout.address(), 4];
  const chunkShape = shape.map(() => layout.uint(lengthBytes));
  if (rank !== shape.length || chunkShape.includes(0) || layout.uint(lengthBytes) !== valueBytes) {
    throw file.damaged(`the chunks of ${name} do not match its shape`);
  }
  requireSmallChunks(file.source.name, chunkShape, valueBytes);
  const chunking: Chunking = { chunkShape, limits, chunkBytes: product(chunkShape) * valueBytes };
  const pipeline = header.find(MESSAGE.filters);
  const filters = pipeline ? parseFilters(pipeline, name) : [];
  const index = version > 3 ? await openIndex(layout, chunking, (flags & 2) !== 0) : oldTreeIndex(file, tree, chunking);

  const decode = async (
    bytes: Uint8Array,
    { skipped }: StoredChunk,
    position: readonly number[],
  ): Promise<Uint8Array> => {
    const isPlainEdge = flags & 1 && position.some((i, axis) => (i + 1) * chunkShape[axis] > shape[axis]);
    try {
      for (let i = isPlainEdge ? -1 : filters.length - 1; i >= 0; i--) {
        // A checksum may have been added before compressing.
        if (!((skipped >>> i) & 1)) bytes = await filters[i](bytes, chunking.chunkBytes + 4, valueBytes);
      }
      if (bytes.length !== chunking.chunkBytes)
        throw new Error(`it gives ${bytes.length} bytes, not ${chunking.chunkBytes}`);
      return bytes;
    } catch (error) {
      throw file.damaged(`chunk (${position.join(", ")}) of ${name} cannot be decoded (${messageOf(error)})`);
    }
  };
  const readChunks: ReadChunks = async (positions, lanes, use) => {
    const { reads, absent } = await planReads(index, positions);
    for (const i of absent) use(i, unwritten(stored, product(chunkShape)));
    await mapConcurrently(reads, lanes, async ({ start, end, chunks }) => {
      if (end - start > READ_BYTES + 2 * chunking.chunkBytes) throw file.damaged(`a chunk of ${name} is too long`);
      const bytes = await file.read(start, end - start);
      for (const [i, chunk] of chunks) {
        const offset = chunk.address - start;
        use(i, await decode(bytes.subarray(offset, offset + chunk.length), chunk, positions[i]));
      }
    });
  };
  return { chunkShape, readChunks };
}

interface Read {
  readonly start: number;
  end: number;
  readonly chunks: [index: number, chunk: StoredChunk][];
}

/** Chunks that lie close together are fetched together. */
async function planReads(
  index: ChunkIndex,
  positions: readonly (readonly number[])[],
): Promise<{ reads: Read[]; absent: number[] }> {
  const found = await mapConcurrently(positions, 256, index);
  const present = found.flatMap((chunk, i): Read["chunks"] => (chunk ? [[i, chunk]] : []));
  const reads: Read[] = [];
  for (const entry of present.sort((a, b) => a[1].address - b[1].address)) {
    const [start, end] = [entry[1].address, entry[1].address + entry[1].length];
    const last = reads.at(-1);
    if (last && start >= last.end && start - last.end <= GAP_BYTES && end - last.start <= READ_BYTES) {
      last.end = end;
      last.chunks.push(entry);
    } else reads.push({ start, end, chunks: [entry] });
  }
  return { reads, absent: found.flatMap((chunk, i) => (chunk ? [] : [i])) };
}

/** All values, in C order. */
export async function readWhole(stored: Stored): Promise<Uint8Array> {
  const { shape, valueBytes } = stored;
  const storage = await openStorage(stored);
  if (!storage.chunkShape) return storage.read(0, product(shape));
  const { chunkShape } = storage;
  const counts = shape.map((length, axis) => Math.ceil(length / chunkShape[axis]));
  const positions = Array.from({ length: product(counts) }, (_, i) => unravel(i, counts));
  const whole = new Uint8Array(product(shape) * valueBytes);
  const [toStrides, fromStrides] = [stridesOf(shape), stridesOf(chunkShape)];
  await storage.readChunks(positions, 4, (i, bytes) => {
    const copy = (axis: number, from: number, to: number): void => {
      const corner = positions[i][axis] * chunkShape[axis];
      const length = Math.min(chunkShape[axis], shape[axis] - corner);
      if (axis === shape.length - 1)
        whole.set(bytes.subarray(from * valueBytes, (from + length) * valueBytes), (to + corner) * valueBytes);
      else
        for (let at = 0; at < length; at++)
          copy(axis + 1, from + at * fromStrides[axis], to + (corner + at) * toStrides[axis]);
    };
    if (shape.length > 0) copy(0, 0, 0);
  });
  return whole;
}

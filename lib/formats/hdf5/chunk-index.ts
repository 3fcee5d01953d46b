/** Finds a chunk in the file. Only the part of an index that leads to it is read. */
import { product, stridesOf } from "../dataset.ts";
import { openTree, readOldNode } from "./btrees.ts";
import { type EntryFinder, openExtensibleArray, openFixedArray } from "./chunk-arrays.ts";
import { Cursor, type Hdf5File, memoize, UNDEFINED } from "./file.ts";

export interface StoredChunk {
  readonly address: number;
  readonly length: number;
  /** A bit for each filter that was not applied. */
  readonly skipped: number;
}

/** Gives nothing for a chunk that was never written. */
export type ChunkIndex = (position: readonly number[]) => Promise<StoredChunk | undefined>;

export interface Chunking {
  readonly chunkShape: readonly number[];
  /** How far the variable's axes may grow. */
  readonly limits: readonly number[];
  /** Decoded. */
  readonly chunkBytes: number;
}

const INDEX = { single: 1, implicit: 2, fixedArray: 3, extensibleArray: 4, tree: 5 };

/** From the rest of a layout message of version 4 or 5, after the chunk's shape. */
export async function openIndex(message: Cursor, chunking: Chunking, isSingleFiltered: boolean): Promise<ChunkIndex> {
  const { file } = message;
  const { chunkShape, limits, chunkBytes } = chunking;
  const kind = message.uint(1);
  const single = isSingleFiltered
    ? { length: message.length(), skipped: message.uint(4) }
    : { length: chunkBytes, skipped: 0 };
  const address = message.skip([0, 0, 0, 1, 5, 6][kind] ?? 0).address();
  if (address === UNDEFINED) return async () => undefined;
  if (kind === INDEX.single) return async () => ({ address, ...single });
  if (kind === INDEX.tree) return newTreeIndex(file, address, chunking);
  // Chunks are numbered in C order, with an unlimited axis moved to the front.
  const counts = limits.map((limit, axis) => (limit === UNDEFINED ? 1 : Math.ceil(limit / chunkShape[axis])));
  const strides = stridesOf(counts).map((stride, axis) => (limits[axis] === UNDEFINED ? product(counts) : stride));
  const numberOf = (position: readonly number[]): number =>
    position.reduce((sum, i, axis) => sum + i * strides[axis], 0);
  if (kind === INDEX.implicit)
    return async (position) => ({ ...single, address: address + numberOf(position) * chunkBytes });
  if (kind !== INDEX.fixedArray && kind !== INDEX.extensibleArray)
    throw file.unsupported(`has a chunk index of type ${kind}`);
  const find: EntryFinder = await (kind === INDEX.fixedArray ? openFixedArray : openExtensibleArray)(file, address);
  return async (position) => {
    const entry = await find(numberOf(position));
    return entry && parseEntry(entry, chunkBytes);
  };
}

function parseEntry(entry: Cursor, chunkBytes: number): StoredChunk | undefined {
  const address = entry.address();
  if (address === UNDEFINED) return undefined;
  if (entry.left === 0) return { address, length: chunkBytes, skipped: 0 };
  return { address, length: entry.uint(entry.left - 4), skipped: entry.uint(4) };
}

function compare(a: readonly number[], b: readonly number[]): number {
  for (let axis = 0; axis < a.length; axis++) if (a[axis] !== b[axis]) return a[axis] - b[axis];
  return 0;
}

/** The last of the ascending keys that is not past `position`, or -1. */
function lastUpTo(keys: readonly { position: readonly number[] }[], position: readonly number[]): number {
  let low = 0;
  for (let high = keys.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (compare(keys[middle].position, position) <= 0) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** The index of layout version 3, which is what the NetCDF library writes. */
export function oldTreeIndex(file: Hdf5File, root: number, { chunkShape }: Chunking): ChunkIndex {
  const nodeAt = memoize(async (address) => {
    const { level, keys, children } = await readOldNode(file, address, 16 + 8 * chunkShape.length);
    const entries = keys.map((key, i) => ({
      ...{ address: children[i], length: key.uint(4), skipped: key.uint(4) },
      position: chunkShape.map((length) => key.uint(8) / length),
    }));
    // This index has no checksum, and a key out of place would turn a chunk into fill values.
    const isSound = entries.every(
      ({ position }, i) =>
        position.every(Number.isInteger) && (i === 0 || compare(entries[i - 1].position, position) < 0),
    );
    if (!isSound) throw file.damaged("its index of chunks is out of order");
    return { level, entries };
  });
  return async (position) => {
    for (let address = root, above = Infinity; address !== UNDEFINED; ) {
      const { level, entries } = await nodeAt(address);
      if (level >= above) throw file.damaged("its structures form a loop");
      const entry = entries[lastUpTo(entries, position)];
      if (!entry) break;
      if (level === 0) return compare(entry.position, position) === 0 ? entry : undefined;
      [address, above] = [entry.address, level];
    }
    return undefined;
  };
}

async function newTreeIndex(
  file: Hdf5File,
  address: number,
  { chunkShape, chunkBytes }: Chunking,
): Promise<ChunkIndex> {
  const tree = await openTree(file, address);
  const parse = async (pointer: typeof tree.root) => {
    const { records, children } = await tree.read(pointer);
    const entries = records.map((bytes) => {
      const record = new Cursor(file, bytes);
      const chunk = parseEntry(record.part(tree.recordBytes - 8 * chunkShape.length), chunkBytes);
      return { chunk, position: chunkShape.map(() => record.uint(8)) };
    });
    return { entries, children };
  };
  const nodes = new Map<object, ReturnType<typeof parse>>();
  return async (position) => {
    for (let pointer: typeof tree.root | undefined = tree.root; pointer; ) {
      const node: ReturnType<typeof parse> = nodes.get(pointer) ?? parse(pointer);
      nodes.set(pointer, node);
      const { entries, children } = await node;
      const at = lastUpTo(entries, position);
      if (at >= 0 && compare(entries[at].position, position) === 0) return entries[at].chunk;
      pointer = children[at + 1];
    }
    return undefined;
  };
}

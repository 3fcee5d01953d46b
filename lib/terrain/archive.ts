/**
 * The head of a PMTiles 3 archive: its header, its directories and its metadata. The tiles follow it in the order of
 * their ids. The `pmtiles` package only reads.
 */
import { gzipSync } from "node:zlib";
import type { Box } from "./surface/types.ts";

/** Tiles that lie end to end, in the order of their ids. */
export interface TileIndex {
  readonly ids: readonly number[];
  readonly lengths: readonly number[];
}

export interface ArchiveFacts {
  readonly tiles: number;
  readonly minZoom: number;
  readonly maxZoom: number;
  readonly bounds: Box;
  readonly metadata: object;
}

const HEADER_BYTES = 127;
/** The header and the root must fit in 16,384 bytes, and an entry takes at most 14 before it is compressed. */
const MOST_ROOT_ENTRIES = 1024;
const LEAST_LEAF_ENTRIES = 4096;
const GZIP = 2;
const UNCOMPRESSED = 1;
const PNG = 2;

/** `indexes` come in order. It holds one leaf's entries at a time, and about 3 bytes for each tile. */
export async function archiveHead(indexes: AsyncIterable<TileIndex>, facts: ArchiveFacts): Promise<Uint8Array> {
  const hasLeaves = facts.tiles > MOST_ROOT_ENTRIES;
  const perLeaf = Math.max(LEAST_LEAF_ENTRIES, Math.ceil(facts.tiles / MOST_ROOT_ENTRIES));
  const leaves: Buffer[] = [];
  const leafIds: number[] = [];
  let open = { ids: [] as number[], lengths: [] as number[] };
  let tileBytes = 0;
  const closeLeaf = (): void => {
    leaves.push(directory(open, tileBytes, 1));
    leafIds.push(open.ids[0]);
    tileBytes += open.lengths.reduce((sum, length) => sum + length, 0);
    open = { ids: [], lengths: [] };
  };
  for await (const { ids, lengths } of indexes) {
    for (const [i, id] of ids.entries()) {
      if (open.ids.length === perLeaf) closeLeaf();
      open.ids.push(id);
      open.lengths.push(lengths[i]);
    }
  }
  closeLeaf();
  const root = hasLeaves ? directory({ ids: leafIds, lengths: leaves.map((leaf) => leaf.length) }, 0, 0) : leaves[0];
  const sections = [root, gzipSync(JSON.stringify(facts.metadata)), Buffer.concat(hasLeaves ? leaves : [])];
  return Buffer.concat([header([...sections.map((section) => section.length), tileBytes], facts), ...sections]);
}

/** A run length of 0 makes its entries point at leaves. An offset of 0 stands for the end of the entry before. */
function directory({ ids, lengths }: TileIndex, firstOffset: number, runLength: 0 | 1): Buffer {
  const numbers = [
    [ids.length],
    ids.map((id, i) => id - (ids[i - 1] ?? 0)),
    ids.map(() => runLength),
    lengths,
    ids.map((_, i) => (i === 0 ? firstOffset + 1 : 0)),
  ].flat();
  const varints: number[] = [];
  for (let rest of numbers) {
    for (; rest >= 128; rest = Math.floor(rest / 128)) varints.push(128 + (rest % 128));
    varints.push(rest);
  }
  return gzipSync(Buffer.from(varints));
}

/** `lengths` are of the root, the metadata, the leaves and the tiles. */
function header(lengths: readonly number[], { tiles, minZoom, maxZoom, bounds }: ArchiveFacts): Buffer {
  const bytes = Buffer.alloc(HEADER_BYTES);
  let at = bytes.write("PMTiles\x03", "latin1");
  let offset = HEADER_BYTES;
  for (const length of lengths) {
    at = bytes.writeBigUInt64LE(BigInt(offset), at);
    at = bytes.writeBigUInt64LE(BigInt(length), at);
    offset += length;
  }
  // Addressed tiles, entries and distinct contents.
  for (let count = 0; count < 3; count++) at = bytes.writeBigUInt64LE(BigInt(tiles), at);
  const isClustered = 1;
  for (const byte of [isClustered, GZIP, UNCOMPRESSED, PNG, minZoom, maxZoom]) at = bytes.writeUInt8(byte, at);
  for (const degrees of bounds) at = bytes.writeInt32LE(Math.round(degrees * 1e7), at);
  const [west, south, east, north] = bounds;
  const wholeView = Math.floor(Math.log2(360 / Math.max(east - west, north - south)));
  at = bytes.writeUInt8(Math.max(minZoom, Math.min(maxZoom, wholeView)), at);
  for (const degrees of [(west + east) / 2, (south + north) / 2])
    at = bytes.writeInt32LE(Math.round(degrees * 1e7), at);
  return bytes;
}

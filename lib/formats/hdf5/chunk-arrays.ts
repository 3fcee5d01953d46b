/** The two arrays that index chunks by number: for a fixed shape, and for one unlimited axis. */
import { type Cursor, type Hdf5File, UNDEFINED } from "./file.ts";

/** Gives nothing if the entry's block or page was never written. */
export type EntryFinder = (index: number) => Promise<Cursor | undefined>;

const CHECKSUM_BYTES = 4;

/** A block's signature, version, client and the address of its header. */
const prefixBytes = (file: Hdf5File): number => 6 + file.addressBytes;

async function isBitSet(file: Hdf5File, address: number, bit: number): Promise<boolean> {
  return ((await file.at(address + Math.floor(bit / 8), 1)).uint(1) & (128 >> (bit % 8))) !== 0;
}

/** A long block's entries follow its own checksum, in pages that each end in one. */
function pagedOffset(index: number, pageEntries: number, entryBytes: number): number {
  return index * entryBytes + (1 + Math.floor(index / pageEntries)) * CHECKSUM_BYTES;
}

export async function openFixedArray(file: Hdf5File, address: number): Promise<EntryFinder> {
  const head = (await file.upTo(address, 32)).expect("FAHD").skip(2);
  const [entryBytes, pageEntries, count, block] = [head.uint(1), 2 ** head.uint(1), head.length(), head.address()];
  head.verify();
  const start = block + prefixBytes(file);
  return async (index) => {
    if (index >= count) throw file.damaged("its index of chunks is too short");
    if (block === UNDEFINED) return undefined;
    if (count <= pageEntries) return file.at(start + index * entryBytes, entryBytes);
    if (!(await isBitSet(file, start, Math.floor(index / pageEntries)))) return undefined;
    return file.at(
      start + Math.ceil(count / pageEntries / 8) + pagedOffset(index, pageEntries, entryBytes),
      entryBytes,
    );
  };
}

/**
 * The first entries lie in the root. The rest lie in tiers that double in size: tier t has 2^⌊t/2⌋ blocks. The root
 * points at the blocks of the first tiers, and at a list of blocks for each later one.
 */
export async function openExtensibleArray(file: Hdf5File, address: number): Promise<EntryFinder> {
  const head = (await file.upTo(address, 80)).expect("EAHD").skip(2);
  const [entryBytes, indexBits, rootEntries, leastEntries, leastBlocks, pageBits] = head.take(6);
  const root = head.skip(6 * file.lengthBytes).address();
  head.verify();
  const [pageEntries, directTiers] = [2 ** pageBits, 2 * Math.log2(leastBlocks)];
  const blockPrefix = prefixBytes(file) + Math.ceil(indexBits / 8);
  const blocksBefore = (tier: number): number => (2 + (tier % 2)) * 2 ** (tier >> 1) - 2;
  const pointer = async (list: number, i: number): Promise<number> =>
    (await file.at(list + i * file.addressBytes, file.addressBytes)).address();
  if (!Number.isInteger(directTiers) || leastEntries === 0)
    throw file.damaged("its index of chunks has an impossible shape");
  return async (index) => {
    if (root === UNDEFINED) return undefined;
    if (index < rootEntries) return file.at(root + prefixBytes(file) + index * entryBytes, entryBytes);
    const tier = Math.floor(Math.log2((index - rootEntries) / leastEntries + 1));
    const [inTier, blockEntries] = [
      index - rootEntries - (2 ** tier - 1) * leastEntries,
      leastEntries * 2 ** ((tier + 1) >> 1),
    ];
    const [block, inBlock] = [Math.floor(inTier / blockEntries), inTier % blockEntries];
    const pages = blockEntries > pageEntries ? blockEntries / pageEntries : 0;
    const pointers = root + prefixBytes(file) + rootEntries * entryBytes;
    let list = pointers + blocksBefore(tier) * file.addressBytes;
    if (tier >= directTiers) {
      const bitmap = blockPrefix + (await pointer(pointers, blocksBefore(directTiers) + tier - directTiers));
      if (bitmap === UNDEFINED) return undefined;
      if (pages > 0 && !(await isBitSet(file, bitmap, block * pages + Math.floor(inBlock / pageEntries))))
        return undefined;
      list = bitmap + 2 ** (tier >> 1) * Math.ceil(pages / 8);
    }
    const start = blockPrefix + (await pointer(list, block));
    if (start === UNDEFINED) return undefined;
    return file.at(
      start + (pages > 0 ? pagedOffset(inBlock, pageEntries, entryBytes) : inBlock * entryBytes),
      entryBytes,
    );
  };
}

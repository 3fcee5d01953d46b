import { LRUCache } from "lru-cache";
import { asBuffer, upperBound } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import type { OpenDataset } from "../../formats/open-dataset.ts";
import type { Source } from "../../source.ts";
import { BLOCK_BYTES, countBlocks, joinBlockCounts, passUnits, type TextIndex, type Unit } from "./text-index.ts";

const CACHED_BLOCKS = 8;
/** A search goes through this many blocks before it asks for the index. */
const NEAR_BLOCKS = 4;
const COUNTED_AT_ONCE = 32 * BLOCK_BYTES;

/** A block, with the byte before it. `bytes[0]` is the file's byte `base`. */
interface Block {
  readonly bytes: Buffer;
  readonly base: number;
}

/** The files of a mesh, by their number. */
export type Files = (number: number) => MeshFile;

/** A file that mixes text and binary, in which places are found without reading what lies between them. */
export class MeshFile {
  readonly name: string;
  readonly size: number;
  /** Set once a search has needed it. */
  index: Promise<TextIndex> | undefined;
  /** Set if it is read by the shared array reader. */
  dataset: (() => Promise<OpenDataset>) | undefined;
  private readonly blocks = new LRUCache<number, Promise<Block>>({
    max: CACHED_BLOCKS,
    memoMethod: (number) => this.readBlock(number),
  });

  /** Without `loadIndex`, the index is made by reading the whole file. */
  constructor(
    readonly source: Source,
    readonly number = 0,
    private readonly loadIndex = async () => joinBlockCounts([await countRange(source, 0, source.size)]),
  ) {
    this.name = source.name;
    this.size = source.size;
  }

  /** A few bytes, through the cache, clipped to the file. They are not the caller's to change. */
  async peek(start: number, length: number): Promise<Buffer> {
    const end = Math.min(this.size, start + length);
    const pieces: Buffer[] = [];
    for (let at = start; at < end; at += pieces[pieces.length - 1].length) {
      const { bytes, base } = await this.blockAt(at);
      pieces.push(bytes.subarray(at - base, end - base));
    }
    return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
  }

  /** Bytes that must all be there, and that the caller owns. `what` names them. */
  async read(start: number, end: number, what: string): Promise<Uint8Array> {
    if (end > this.size) throw this.cutShort(what);
    const isCached = end - start < BLOCK_BYTES / 4 && this.blocks.has(Math.floor(start / BLOCK_BYTES));
    return isCached ? new Uint8Array(await this.peek(start, end - start)) : this.source.read(start, end);
  }

  /** Where the unit starts that follows the `count` from `from` on: the file's size if none does, and −1 if there are fewer. */
  async advance(unit: Unit, from: number, count: number): Promise<number> {
    let [at, left] = [from, count];
    for (let seen = 1; at < this.size; seen++) {
      const { bytes, base } = await this.blockAt(at);
      const found = passUnits(bytes, unit, { from: at - base, to: bytes.length }, left);
      if (found.at < bytes.length) return base + found.at;
      [at, left] = [base + bytes.length, left - found.passed];
      if (at < this.size && (this.index || seen >= NEAR_BLOCKS || left > NEAR_BLOCKS * BLOCK_BYTES)) {
        const sums = await this.sums(unit);
        const target = sums[at / BLOCK_BYTES] + left;
        const block = upperBound(sums, target) - 1;
        [at, left] = [block * BLOCK_BYTES, target - sums[block]];
      }
    }
    return left === 0 ? this.size : -1;
  }

  /** The units that start in `[from, to)`. */
  async count(unit: Unit, from: number, to: number): Promise<number> {
    let total = 0;
    for (let at = from; at < to; ) {
      const { bytes, base } = await this.blockAt(at);
      const end = Math.min(to, base + bytes.length);
      total += passUnits(bytes, unit, { from: at - base, to: end - base }, BLOCK_BYTES).passed;
      at = end;
      if (to - at > NEAR_BLOCKS * BLOCK_BYTES) {
        const [sums, last] = [await this.sums(unit), Math.floor(to / BLOCK_BYTES)];
        total += sums[last] - sums[at / BLOCK_BYTES];
        at = last * BLOCK_BYTES;
      }
    }
    return total;
  }

  error(problem: string): InputError {
    return new InputError(this.name, problem);
  }

  /** For a place in text. */
  async errorAt(offset: number, problem: string): Promise<InputError> {
    return this.error(`line ${1 + (await this.count("line", 0, offset))}: ${problem}`);
  }

  cutShort(what: string): InputError {
    return this.error(`ends inside ${what}, so it is cut short or a count in it is wrong. Fetch or export it again.`);
  }

  damaged(problem: string): InputError {
    return this.error(`${problem}. The file is damaged: fetch or export it again.`);
  }

  private async sums(unit: Unit): Promise<Float64Array> {
    this.index ??= this.loadIndex();
    return (await this.index)[unit];
  }

  private blockAt(offset: number): Promise<Block> {
    return this.blocks.memo(Math.floor(offset / BLOCK_BYTES));
  }

  private async readBlock(number: number): Promise<Block> {
    const base = Math.max(0, number * BLOCK_BYTES - 1);
    return { bytes: asBuffer(await this.source.read(base, (number + 1) * BLOCK_BYTES)), base };
  }
}

/** The counts of the blocks from `from`, where one starts, up to `to`. */
export async function countRange(source: Source, from: number, to: number): Promise<Uint32Array> {
  const counts: number[] = [];
  for (let at = from; at < to; at += COUNTED_AT_ONCE) {
    const bytes = await source.read(Math.max(0, at - 1), Math.min(to, at + COUNTED_AT_ONCE));
    counts.push(...(at === 0 ? countBlocks(bytes, 0) : countBlocks(bytes.subarray(1), bytes[0])));
  }
  return Uint32Array.from(counts);
}

/**
 * The compressed arrays of VTK's XML files. A header of words gives the number of blocks, the size of each when
 * unpacked, that of the last if it is shorter, and then the packed sizes.
 */
import { type NumberArray, prefixSums } from "../../arrays.ts";
import { messageOf } from "../../errors.ts";
import { decoderOf } from "../../formats/codecs.ts";
import { decodeNumbers, sizeOfDType } from "../../formats/dtype.ts";
import type { MeshFile } from "./file.ts";
import { readStream, type Stream } from "./stream.ts";

export type Codec = "zlib" | "lz4" | "lzma";

export interface Header {
  readonly stream: Stream;
  readonly word: "uint32" | "uint64";
  readonly littleEndian: boolean;
}

export interface Blocks {
  readonly codec: Codec;
  readonly header: Header;
  readonly count: number;
  /** Unpacked: of one block, and of all. */
  readonly blockBytes: number;
  readonly bytes: number;
  /** The packed offset of every `stride`th block, and last the packed size of all. A reader needs only its stretch. */
  readonly offsets: readonly number[];
  readonly stride: number;
}

export const FIXED_WORDS = 3;
const LARGEST_BLOCK_BYTES = 2 ** 28;
const [MOST_STRETCHES, LEAST_STRIDE] = [64, 4096];
/** More than each codec can reach, so a header that claims more is lying. */
const BEST_RATIO: Readonly<Record<Codec, number>> = { zlib: 1040, lz4: 260, lzma: 8000 };

export async function readWords(file: MeshFile, header: Header, from: number, to: number, what: string) {
  const size = sizeOfDType(header.word);
  const bytes = await readStream(file, header.stream, { from: size * from, to: size * to }, what);
  return decodeNumbers(bytes, header.word, header.littleEndian) satisfies NumberArray;
}

export async function describeBlocks(file: MeshFile, header: Header, codec: Codec, what: string): Promise<Blocks> {
  const [count, blockBytes, lastBytes] = await readWords(file, header, 0, FIXED_WORDS, what);
  if (count > file.size) throw file.cutShort(what);
  if (count > 0 && (blockBytes === 0 || lastBytes > blockBytes))
    throw file.damaged(`${what} has impossible block sizes`);
  const bytes = count === 0 ? 0 : (count - 1) * blockBytes + (lastBytes || blockBytes);
  if (Math.min(bytes, blockBytes) > LARGEST_BLOCK_BYTES) {
    throw file.error(`${what} is compressed in blocks of over 256 MiB. Write it in smaller blocks, or uncompressed.`);
  }
  const stride = Math.max(LEAST_STRIDE, Math.ceil(count / MOST_STRETCHES));
  const offsets = [0];
  for (let first = 0; first < count; first += stride) {
    const sizes = await readWords(
      file,
      header,
      FIXED_WORDS + first,
      FIXED_WORDS + Math.min(count, first + stride),
      what,
    );
    const isSound = (size: number, i: number): boolean =>
      size * BEST_RATIO[codec] >= Math.min(blockBytes, bytes - (first + i) * blockBytes) &&
      size <= 2 * blockBytes + 1024;
    if (!sizes.every(isSound)) throw file.damaged(`${what} has impossible block sizes`);
    offsets.push(offsets[offsets.length - 1] + prefixSums(sizes)[sizes.length]);
  }
  return { codec, header, count, blockBytes, bytes, offsets, stride };
}

/** Unpacks ranges of one array. It keeps the last block and stretch, so ranges are best asked for in order. */
export class BlockReader {
  private stretch = { number: -1, offsets: new Float64Array(0) as Float64Array };
  private last = { number: -1, bytes: new Uint8Array(0) as Uint8Array };

  constructor(
    private readonly file: MeshFile,
    private readonly data: Stream,
    private readonly blocks: Blocks,
    private readonly what: string,
  ) {}

  async read(from: number, to: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(to - from);
    await this.visit(from, to, (piece, at) => bytes.set(piece, at));
    return bytes;
  }

  /** Shows each block's share of the range, and where in the range it starts. */
  async visit(from: number, to: number, use: (piece: Uint8Array, at: number) => void): Promise<void> {
    const { blockBytes, stride } = this.blocks;
    const take = (): void => {
      const start = this.last.number * blockBytes;
      use(this.last.bytes.subarray(Math.max(0, from - start), to - start), Math.max(0, start - from));
    };
    let block = Math.floor(from / blockBytes);
    const end = from < to ? Math.ceil(to / blockBytes) : block;
    if (block < end && block === this.last.number) {
      take();
      block++;
    }
    while (block < end) {
      const first = block - (block % stride);
      const [offsets, stop] = [await this.offsetsFrom(first), Math.min(end, first + stride)];
      const base = offsets[block - first];
      const packed = await readStream(this.file, this.data, { from: base, to: offsets[stop - first] }, this.what);
      for (; block < stop; block++) {
        const piece = packed.subarray(offsets[block - first] - base, offsets[block - first + 1] - base);
        this.last = { number: block, bytes: await this.unpack(piece, block) };
        take();
      }
    }
  }

  private async offsetsFrom(first: number): Promise<Float64Array> {
    const { header, count, stride, offsets } = this.blocks;
    if (this.stretch.number !== first) {
      const end = Math.min(count, first + stride);
      const sizes = await readWords(this.file, header, FIXED_WORDS + first, FIXED_WORDS + end, this.what);
      this.stretch = { number: first, offsets: prefixSums(sizes).map((sum) => sum + offsets[first / stride]) };
    }
    return this.stretch.offsets;
  }

  private async unpack(packed: Uint8Array, block: number): Promise<Uint8Array> {
    const { codec, blockBytes, bytes } = this.blocks;
    const size = Math.min(blockBytes, bytes - block * blockBytes);
    try {
      const unpacked = await decoderOf(codec)(packed, size);
      if (unpacked.length === size) return unpacked;
      throw new Error(`it holds ${unpacked.length} of ${size} bytes`);
    } catch (error) {
      throw this.file.damaged(`block ${block} of ${this.what} does not unpack (${messageOf(error)})`);
    }
  }
}

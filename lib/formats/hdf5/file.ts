/** An HDF5 file's superblock, and cached reads of the small structures that are scattered through it. */

import { LRUCache } from "lru-cache";
import { asBuffer } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import type { Source } from "../../source.ts";
import { cutShort } from "../dataset.ts";
import { lookup3 } from "./checksums.ts";

const SIGNATURE = "\x89HDF\r\n\x1a\n";
/** Where the superblock may lie, after a block of the user's. */
const BASES = [0, 512, 1024, 2048, 4096];
/** What an address or a length of all ones is read as: nowhere, or unlimited. */
export const UNDEFINED = Infinity;

const PAGE_BYTES = 2 ** 14;
const MOST_PAGES = 128;
const LARGEST_STRUCTURE = 2 ** 26;

export class Hdf5File {
  /** Bytes in an address and in a length. */
  addressBytes = 8;
  lengthBytes = 8;
  /** The root group's header. */
  root = 0;
  private readonly pages = new LRUCache<number, Promise<Uint8Array>>({
    max: MOST_PAGES,
    memoMethod: (index) => this.source.read(index * PAGE_BYTES, (index + 1) * PAGE_BYTES),
  });

  /** `base` is where the superblock lies. Addresses count from there. */
  private constructor(
    readonly source: Source,
    private readonly base: number,
  ) {}

  static async open(source: Source): Promise<Hdf5File> {
    const head = asBuffer(await source.read(0, (BASES.at(-1) as number) + SIGNATURE.length));
    const base = BASES.find((at) => head.toString("latin1", at, at + SIGNATURE.length) === SIGNATURE);
    const file = new Hdf5File(source, base ?? 0);
    const block = await file.upTo(0, 128);
    const version = block.expect(SIGNATURE).uint(1);
    if (version > 3) throw file.unsupported(`has a superblock of version ${version}`);
    block.skip(version < 2 ? 4 : 0);
    [file.addressBytes, file.lengthBytes] = [block.uint(1), block.uint(1)];
    if (![file.addressBytes, file.lengthBytes].every((size) => size === 4 || size === 8)) {
      throw file.damaged("its addresses have an unknown size");
    }
    const end = block.skip([9, 13, 1, 1][version] + 2 * file.addressBytes).address();
    file.root = block.skip(version < 2 ? 2 * file.addressBytes : 0).address();
    if (version >= 2) block.verify();
    if (end > source.size) throw cutShort(source, end);
    return file;
  }

  damaged(cause: string): InputError {
    return new InputError(this.source.name, `is a damaged NetCDF 4 or HDF5 file: ${cause}. Fetch it again.`);
  }

  unsupported(what: string): InputError {
    return new InputError(this.source.name, `${what}, which cannot be read. Convert it: nccopy -F none IN.nc OUT.nc`);
  }

  /** Uncached, for values. The caller owns the array. */
  async read(address: number, length: number, into?: Uint8Array): Promise<Uint8Array> {
    this.requireInside(address, length);
    return this.source.read(this.base + address, this.base + address + length, into);
  }

  requireInside(address: number, length: number): void {
    if (!(address >= 0 && length >= 0 && this.base + address + length <= this.source.size)) {
      throw this.damaged("a part of it lies outside the file");
    }
  }

  /** A structure of known length. */
  async at(address: number, length: number): Promise<Cursor> {
    this.requireInside(address, length);
    if (length > LARGEST_STRUCTURE) throw this.damaged(`a structure claims ${length} bytes`);
    if (length > PAGE_BYTES) return new Cursor(this, await this.read(address, length));
    const [start, first] = [(this.base + address) % PAGE_BYTES, Math.floor((this.base + address) / PAGE_BYTES)];
    const page = await this.page(first);
    const bytes = start + length > PAGE_BYTES ? Buffer.concat([page, await this.page(first + 1)]) : page;
    return new Cursor(this, bytes.subarray(start, start + length));
  }

  /** A structure of at most this length, which may be the last in the file. */
  upTo(address: number, length: number): Promise<Cursor> {
    return this.at(address, Math.min(length, this.source.size - this.base - address));
  }

  private page(index: number): Promise<Uint8Array> {
    return this.pages.memo(index);
  }
}

/** Reads little-endian fields in turn, and refuses the file if they run out. Its bytes are shared: do not change them. */
export class Cursor {
  position = 0;

  constructor(
    readonly file: Hdf5File,
    readonly bytes: Uint8Array,
  ) {}

  get left(): number {
    return this.bytes.length - this.position;
  }

  skip(length: number): this {
    if (!(length >= 0 && length <= this.left)) throw this.file.damaged("a structure ends too soon");
    this.position += length;
    return this;
  }

  take(length: number): Uint8Array {
    return this.bytes.subarray(this.position, this.skip(length).position);
  }

  /** A cursor over the next bytes. */
  part(length: number): Cursor {
    return new Cursor(this.file, this.take(length));
  }

  uint(size: number): number {
    const start = this.position;
    let value = 0;
    for (let at = this.skip(size).position - 1; at >= start; at--) value = 256 * value + this.bytes[at];
    return value;
  }

  address(): number {
    return this.orUndefined(this.file.addressBytes);
  }

  length(): number {
    return this.orUndefined(this.file.lengthBytes);
  }

  expect(signature: string): this {
    if (String.fromCharCode(...this.take(signature.length)) === signature) return this;
    throw this.file.damaged(`there is no ${signature.replace(/\W/g, "")} block where one should be`);
  }

  /** Checks the checksum that follows against all that has been passed. */
  verify(): void {
    const sum = lookup3(this.bytes.subarray(0, this.position));
    if (sum !== this.uint(4)) throw this.file.damaged("a checksum is wrong");
  }

  private orUndefined(size: number): number {
    const value = this.uint(size);
    return value >= 2 ** (8 * size) - 1 ? UNDEFINED : value;
  }
}

/** Calls `make` once for each key. */
export function memoize<T>(make: (key: number) => T): (key: number) => T {
  const made = new Map<number, T>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key) as T;
  };
}

/** Returns a check that refuses an address the second time, so that no walk goes round in circles. */
export function onceOnly(file: Hdf5File): (address: number) => void {
  const seen = new Set<number>();
  return (address) => {
    if (seen.has(address)) throw file.damaged("its structures form a loop");
    seen.add(address);
  };
}

/** The bytes of a field that holds numbers up to `limit`. */
export function bytesFor(limit: number): number {
  return Math.floor(Math.log2(Math.max(1, limit)) / 8) + 1;
}

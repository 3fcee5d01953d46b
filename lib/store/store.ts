import { RunError } from "../errors.ts";

/** One object of a store. */
export interface Entry {
  /** Relative to the store, with `/` between names. */
  readonly key: string;
  readonly size: number;
  /** Changes when the object is replaced: its ETag, or a file's modification time and size. */
  readonly version: string;
  /** Set if it can be read only from its start, as on a web server without ranges. */
  readonly isSequential?: boolean;
}

/** All that is needed to read one member of a zip archive. */
export interface ZipMember {
  readonly headerAt: number;
  readonly storedSize: number;
  readonly size: number;
  readonly isDeflated: boolean;
  readonly crc: number;
}

export interface ReadOptions {
  readonly start?: number;
  /** Exclusive, and clipped to the size. A range that starts at or past the end is empty. */
  readonly end?: number;
  /** Throw `ChangedError` unless the object still has this version. */
  readonly version?: string;
  /** If it is large enough, the bytes are put at its start, and a view of them is returned. Fresh memory is dear. */
  readonly into?: Uint8Array;
}

export interface WriteOptions {
  readonly contentType?: string;
  readonly contentEncoding?: string;
  readonly cacheControl?: string;
}

/** An object that is being written in parts. It is plain JSON. */
export interface Upload {
  readonly key: string;
  readonly id: string;
}

/** There are at most 10,000, and all but the last have 5 MiB or more. */
export interface Part {
  /** From 0. */
  readonly index: number;
  readonly offset: number;
  readonly bytes: Uint8Array;
}

/** Writes one object from many tasks. It appears whole or not at all. */
export interface Parts {
  begin(key: string, options?: WriteOptions): Promise<Upload>;
  /** Returns the part's receipt. */
  write(upload: Upload, part: Part): Promise<string>;
  /** False if the upload has ended already, or has lost a part. */
  end(upload: Upload, receipts: readonly string[]): Promise<boolean>;
}

/** A whole object, or its pieces in order. */
export type Body = Uint8Array | readonly Uint8Array[];

export interface ListOptions {
  /** The previous page's `next`. */
  readonly page?: string;
  /** Leave out what lies in subfolders. */
  readonly shallow?: boolean;
}

export interface Page {
  readonly entries: readonly Entry[];
  /** Absent on the last page. */
  readonly next?: string;
}

/** A folder, or a prefix of an S3 bucket. Faults that may pass are thrown as `TransientError`. */
export interface Store {
  /** An absolute path or `s3://bucket/prefix`, with no slash at the end. */
  readonly url: string;
  /** The caller owns the array, which starts 8-byte aligned. Throws `MissingError` if there is no such object. */
  read(key: string, options?: ReadOptions): Promise<Uint8Array>;
  stat(key: string): Promise<Entry | undefined>;
  /** Atomic: a reader sees the old object or the whole new one. */
  write(key: string, body: Body, options?: WriteOptions): Promise<void>;
  /** Writes only if the key is free, and tells whether it was. Of racing writers, one wins. */
  create(key: string, body: Uint8Array): Promise<boolean>;
  /** Objects under `prefix`, which is empty or ends in `/`, in the order of their keys' UTF-8 bytes. */
  list(prefix: string, options?: ListOptions): Promise<Page>;
  /** Keys that do not exist are no error. */
  delete(keys: readonly string[]): Promise<void>;
  readonly parts?: Parts;
  /** Room left for new objects. */
  freeBytes(): Promise<number>;
}

export class MissingError extends Error {
  override readonly name = "MissingError";

  constructor(url: string, key: string) {
    super(`${url}/${key} does not exist`);
  }
}

export class ChangedError extends Error {
  override readonly name = "ChangedError";

  constructor(url: string, key: string) {
    super(`${url}/${key} has changed`);
  }
}

/** The store refuses access, or the place cannot hold objects. */
export class AccessError extends RunError {}

export function sizeOf(body: Body): number {
  return piecesOf(body).reduce((size, piece) => size + piece.length, 0);
}

export function piecesOf(body: Body): readonly Uint8Array[] {
  return body instanceof Uint8Array ? [body] : body;
}

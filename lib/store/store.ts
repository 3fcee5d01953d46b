/** One object of a store. */
export interface Entry {
  /** Relative to the store, with `/` between names. */
  readonly key: string;
  readonly size: number;
  /** Changes when the object is replaced: its ETag, or a file's modification time and size. */
  readonly version: string;
}

export interface ReadOptions {
  readonly start?: number;
  /** Exclusive, and clipped to the size. A range that starts at or past the end is empty. */
  readonly end?: number;
  /** Throw `ChangedError` unless the object still has this version. */
  readonly version?: string;
}

export interface WriteOptions {
  readonly contentType?: string;
  readonly contentEncoding?: string;
}

/** A whole object, or its pieces in order. */
export type Body = Uint8Array | readonly Uint8Array[];

export interface Page {
  readonly entries: readonly Entry[];
  /** Pass it to `list` for the next page. Absent on the last. */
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
  /** Objects at any depth under `prefix`, which is empty or ends in `/`, in the order of their keys' UTF-8 bytes. */
  list(prefix: string, page?: string): Promise<Page>;
  /** Keys that do not exist are no error. */
  delete(keys: readonly string[]): Promise<void>;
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

export function piecesOf(body: Body): readonly Uint8Array[] {
  return body instanceof Uint8Array ? [body] : body;
}

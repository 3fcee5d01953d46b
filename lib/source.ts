/** Bytes that can be read by range. It is all that a format's reader knows of a file. */
export interface Source {
  /** The user's name for the file, for messages. */
  readonly name: string;
  readonly size: number;
  /** The files beside it that belong to it, such as a TIFF's `.aux.xml`. */
  readonly sideFiles?: readonly Source[];
  /**
   * Bytes `start` up to `end`, clipped to the size. The caller owns the array, which starts 8-byte aligned.
   * Or it is the start of `into`, which a source may use to save a copy.
   */
  read(start: number, end: number, into?: Uint8Array): Promise<Uint8Array>;
}

export function memorySource(name: string, bytes: Uint8Array): Source {
  return { name, size: bytes.length, read: async (start, end) => new Uint8Array(bytes.subarray(start, end)) };
}

/** Serves reads from the file's first bytes, which have been fetched already, where they reach. */
export function withHead(source: Source, head: Uint8Array): Source {
  const read = async (start: number, end: number, into?: Uint8Array): Promise<Uint8Array> =>
    Math.min(end, source.size) <= head.length
      ? new Uint8Array(head.subarray(start, end))
      : source.read(start, end, into);
  return { ...source, read };
}

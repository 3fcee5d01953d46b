/** An input's bytes, wherever they lie and however they are packed. */
import { type Chunks, readInOrder, sequentialSource } from "../../lib/chunks.ts";
import { InputError } from "../../lib/errors.ts";
import type { Source } from "../../lib/source.ts";
import { inflate } from "../../lib/store/gzip.ts";
import { roomFor } from "../../lib/store/room.ts";
import { AccessError, ChangedError, MissingError, type Store, type ZipMember } from "../../lib/store/store.ts";
import { isLocal } from "../../lib/store/url.ts";
import { storedBytes, streamMember } from "../../lib/store/zip.ts";
import { type InputFile, packingOf } from "./input-file.ts";

type Open = (url: string) => Promise<Store>;
type Located = Pick<InputFile, "name" | "size" | "at" | "packing" | "copy" | "companions">;

/** What one task unpacks lies end to end in scratch, cut into objects of this size. */
export const PIECE_BYTES = 2 ** 24;

/** The file's own bytes. Until a packed file has its copy in scratch, a read unpacks all that comes before it. */
export function openInput(file: Located, open: Open): Source {
  const source = file.copy
    ? openCopy(file, file.copy, open)
    : packingOf(file).layers.reduce((outer, layer) => openLayer(outer, layer, file.size), openStored(file, open));
  return { ...source, sideFiles: file.companions?.map((side) => openInput(side, open)) };
}

/** The file's own bytes, to their true end and checked. */
export function streamInput(file: Located, open: Open): Chunks {
  const { layers } = packingOf(file);
  const outer = layers.slice(0, -1).reduce((source, layer) => openLayer(source, layer, 0), openStored(file, open));
  const last = layers.at(-1);
  if (last === undefined) return readInOrder(outer);
  return last === "gzip" ? inflate(outer, "gzip") : streamMember(outer, last);
}

/** Gzip is only ever the innermost layer, so its size is the file's. */
function openLayer(outer: Source, layer: "gzip" | ZipMember, fileSize: number): Source {
  if (layer === "gzip") return sequentialSource(outer.name, fileSize, () => inflate(outer, "gzip"));
  if (layer.isDeflated) return sequentialSource(outer.name, layer.size, () => streamMember(outer, layer));
  return storedBytes(outer, layer);
}

/** The object that holds the file, as a source that notices when it is replaced. */
export function openStored(file: Located, open: Open): Source {
  const { store, key, version } = file.at;
  const size = packingOf(file).storedSize;
  const changed = (): InputError =>
    new InputError(file.name, "was changed or removed during the run. Run again once it is complete.");
  let opened: Promise<Store> | undefined;
  return {
    name: file.name,
    size,
    async read(start, wantedEnd, into) {
      const end = Math.min(wantedEnd, size);
      if (start >= end) return new Uint8Array(0);
      opened ??= open(store);
      try {
        const bytes = await (await opened).read(key, { start, end, version: version || undefined, into });
        if (bytes.length < end - start) throw changed();
        return bytes;
      } catch (error) {
        if (error instanceof ChangedError || error instanceof MissingError) throw changed();
        // Lapsed credentials must not end the run for good, so only a local file's permissions are the input's fault.
        throw error instanceof AccessError && isLocal(store) ? new InputError(undefined, error.message) : error;
      }
    },
  };
}

function openCopy({ name, size }: Located, copy: NonNullable<InputFile["copy"]>, open: Open): Source {
  let opened: Promise<Store> | undefined;
  return {
    name,
    size,
    async read(from, to) {
      opened ??= open(copy.store);
      const store = await opened;
      const bytes = roomFor(Math.max(0, Math.min(to, size) - from));
      for (let filled = 0; filled < bytes.length; ) {
        const at = copy.offset + from + filled;
        const key = copy.prefix + Math.floor(at / PIECE_BYTES);
        const start = at % PIECE_BYTES;
        const length = Math.min(PIECE_BYTES - start, bytes.length - filled);
        const piece = await store.read(key, { start, end: start + length, into: bytes.subarray(filled) });
        if (piece.length < length) throw new MissingError(store.url, key);
        filled += length;
      }
      return bytes;
    },
  };
}

/** Files of records that each start with their length, read in batches. */
import { damagedAt, InputError } from "../../errors.ts";
import type { Source } from "../../source.ts";
import { formatBytes } from "../../units.ts";
import type { ByteSlice, Walk } from "./format.ts";

export interface Framing {
  /** The bytes that tell a record's size. */
  readonly prefix: number;
  /** The size of the record at `offset`, its prefix included. */
  sizeAt(view: DataView, offset: number): number;
}

const BATCH_BYTES = 2 ** 23;
const LARGEST_RECORD = 2 ** 28;
/** What one task walks through, in about a minute from S3. */
export const WALK_BYTES = 2 ** 32;

export function viewOf(bytes: Uint8Array, start = 0, end = bytes.length): DataView {
  if (start > end || end > bytes.length) throw new RangeError("out of range");
  return new DataView(bytes.buffer, bytes.byteOffset + start, end - start);
}

/** Yields runs of whole records: record i is `bytes[starts[i], starts[i + 1])`. */
export async function* batchesOf(
  source: Source,
  { start, end, first }: ByteSlice,
  framing: Framing,
): AsyncGenerator<{ readonly bytes: Uint8Array; readonly starts: readonly number[] }> {
  for (let offset = start, record = first, wanted = BATCH_BYTES; offset < end; ) {
    const bytes = await source.read(offset, Math.min(end, offset + wanted));
    const view = viewOf(bytes);
    const starts = [0];
    wanted = BATCH_BYTES;
    for (let at = 0; at < bytes.length; record++) {
      const size = at + framing.prefix <= bytes.length ? framing.sizeAt(view, at) : framing.prefix;
      if (size < framing.prefix || offset + at + size > Math.min(end, source.size))
        throw damagedAt(source, `row ${record}`);
      if (size > LARGEST_RECORD) {
        throw new InputError(
          source.name,
          `row ${record} is larger than ${formatBytes(LARGEST_RECORD)}. Split the feature.`,
        );
      }
      wanted = Math.max(BATCH_BYTES, size);
      if (at + size > bytes.length) break;
      at += size;
      starts.push(at);
    }
    if (bytes.length === 0) throw damagedAt(source, `row ${record}`);
    offset += starts[starts.length - 1];
    yield { bytes, starts };
  }
}

/** Cuts what is left of a file that has no index into slices. */
export async function walkRecords(
  source: Source,
  rest: ByteSlice,
  framing: Framing,
  bytes: number,
): Promise<Walk<ByteSlice, ByteSlice>> {
  const slices: ByteSlice[] = [];
  let { start, first } = rest;
  let [end, record] = [start, first];
  for await (const { starts } of batchesOf(source, rest, framing)) {
    for (let i = 1; i < starts.length; i++) {
      [end, record] = [end + starts[i] - starts[i - 1], record + 1];
      if (end - start < bytes && end < rest.end) continue;
      slices.push({ start, end, first });
      [start, first] = [end, record];
      if (end < rest.end && end - rest.start >= WALK_BYTES) return { slices, rest: { start, end: rest.end, first } };
    }
  }
  return { slices };
}

/** A short file is one slice, and needs no walk. */
export function sliceOrWalk(all: ByteSlice, bytes: number): Walk<ByteSlice, ByteSlice> {
  return all.end - all.start <= bytes ? { slices: [all] } : { slices: [], rest: all };
}

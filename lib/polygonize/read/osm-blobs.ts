/** The frame of an OpenStreetMap PBF file: blobs that each unpack to one protocol buffer. */
import { inflateSync } from "node:zlib";
import { PbfReader } from "pbf";
import { damagedAt, InputError } from "../../errors.ts";
import { BadFeature } from "../../formats/geometry.ts";
import type { Source } from "../../source.ts";
import type { ByteSlice, Walk } from "./format.ts";
import { viewOf } from "./records.ts";

export interface Blob {
  readonly type: string;
  readonly start: number;
  readonly end: number;
}

/** The format's own limits. */
const LARGEST = { header: 2 ** 16, blob: 2 ** 25 };
const USUAL_HEADER_BYTES = 64;
/** Each takes a request, so this many take about a minute from S3. */
const BLOBS_OF_WALK = 3000;
const KNOWN_FEATURES = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];
const LENGTH_DELIMITED = 2;
const FIXED_SIZES = [undefined, 8, undefined, undefined, undefined, 4];

/** Calls `visit` for each field: with its bytes, or with a reader that stands at its varint. */
export function forFields(
  message: Uint8Array,
  visit: (field: number, bytes: Uint8Array, varint: PbfReader) => void,
): void {
  const none = message.subarray(0, 0);
  for (const reader = new PbfReader(message); reader.pos < message.length; ) {
    const key = reader.readVarint();
    const wire = key & 7;
    const size = wire === LENGTH_DELIMITED ? reader.readVarint() : (FIXED_SIZES[wire] ?? (wire === 0 ? 0 : -1));
    const start = reader.pos;
    if (size < 0 || start + size > message.length) throw new RangeError("out of range");
    visit(key >>> 3, wire === LENGTH_DELIMITED ? message.subarray(start, start + size) : none, reader);
    reader.pos = start + size;
    if (wire === 0) reader.readVarint();
  }
}

export async function blobAt(source: Source, offset: number): Promise<Blob> {
  let bytes = await source.read(offset, offset + 4 + USUAL_HEADER_BYTES);
  const start = 4 + (bytes.length < 4 ? Infinity : viewOf(bytes).getUint32(0));
  if (start > LARGEST.header) throw notOsm(source, offset);
  if (start > bytes.length) bytes = await source.read(offset, offset + start);
  let [type, size] = ["", -1];
  try {
    forFields(bytes.subarray(4, start), (field, text, varint) => {
      if (field === 1) type = Buffer.from(text).toString();
      else if (field === 3) size = varint.readVarint();
    });
  } catch {
    throw notOsm(source, offset);
  }
  if (size < 0 || size > LARGEST.blob || !/^OSM(Header|Data)$/.test(type)) throw notOsm(source, offset);
  if (offset + start + size > source.size) throw damagedAt(source, `byte ${offset}`);
  return { type, start: offset + start, end: offset + start + size };
}

export function unpackBlob(blob: Uint8Array): Uint8Array {
  let content: Uint8Array | undefined;
  forFields(blob, (field, bytes) => {
    if (field === 1) content = bytes;
    else if (field === 3) content = inflateSync(bytes, { maxOutputLength: LARGEST.blob });
  });
  if (!content) throw new BadFeature("is not compressed with zlib. Write the file again with osmium cat.");
  return content;
}

/** Refuses a file that needs a feature which would change its meaning, such as the history of its objects. */
export function checkHeader(header: Uint8Array): void {
  forFields(header, (field, bytes) => {
    const feature = Buffer.from(bytes).toString();
    if (field === 4 && !KNOWN_FEATURES.includes(feature)) {
      throw new BadFeature(`says that the file needs ${feature}. Make a plain extract, as with osmium time-filter.`);
    }
  });
}

export async function walkBlobs(source: Source, rest: ByteSlice, bytes: number): Promise<Walk<ByteSlice, ByteSlice>> {
  const slices: ByteSlice[] = [];
  for (let { start } = rest, end = start, seen = 1; end < rest.end; seen++) {
    ({ end } = await blobAt(source, end));
    if (end - start < bytes && end < rest.end && seen < BLOBS_OF_WALK) continue;
    slices.push({ start, end, first: 0 });
    start = end;
    if (end < rest.end && seen === BLOBS_OF_WALK) return { slices, rest: { ...rest, start } };
  }
  return { slices };
}

function notOsm(source: Source, offset: number): InputError {
  if (offset > 0) return damagedAt(source, `byte ${offset}`);
  return new InputError(source.name, "is not an OpenStreetMap PBF file. Convert it with osmium cat.");
}

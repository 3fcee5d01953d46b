/** A TIFF's header and its chain of directories, in either byte order, classic or BigTIFF. */
import { asBuffer } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import type { Source } from "../../source.ts";
import { TAG, type TagName } from "./tags.ts";

export interface Directory {
  readonly littleEndian: boolean;
  has(tag: TagName): boolean;
  /** Empty if the tag is absent. */
  numbers(tag: TagName): Promise<Float64Array>;
  number(tag: TagName, fallback: number): Promise<number>;
  text(tag: TagName): Promise<string>;
}

/** Most files keep all their tags within this many bytes of the directory, so that one request gets them. */
const READ_AHEAD = 32 * 1024;
/** What opening a file reads first. */
export const HEAD_BYTES = 512 + READ_AHEAD;
/** Masks come right after the image or its overviews. Pages beyond these are not looked at. */
const MAX_DIRECTORIES = 64;
const MAX_TAG_BYTES = 64 * 2 ** 20;

type ReadNumber = (view: DataView, at: number, little: boolean) => number;
const uint8: ReadNumber = (view, at) => view.getUint8(at);
const uint16: ReadNumber = (view, at, little) => view.getUint16(at, little);
const uint32: ReadNumber = (view, at, little) => view.getUint32(at, little);
const uint64: ReadNumber = (view, at, little) => Number(view.getBigUint64(at, little));

const FIELD_TYPES: Readonly<Record<number, readonly [bytes: number, read: ReadNumber] | undefined>> = {
  1: [1, uint8],
  2: [1, uint8],
  3: [2, uint16],
  4: [4, uint32],
  7: [1, uint8],
  8: [2, (view, at, little) => view.getInt16(at, little)],
  9: [4, (view, at, little) => view.getInt32(at, little)],
  11: [4, (view, at, little) => view.getFloat32(at, little)],
  12: [8, (view, at, little) => view.getFloat64(at, little)],
  16: [8, uint64],
  17: [8, (view, at, little) => Number(view.getBigInt64(at, little))],
};

export function damaged(source: Source, problem: string): InputError {
  return new InputError(source.name, `the TIFF is damaged: ${problem}. Fetch or export the file again.`);
}

export function cutShort(source: Source, what: string, end: number): InputError {
  return new InputError(
    source.name,
    `the file is cut short: it has ${source.size} bytes, but ${what} should end at byte ${end}. Fetch or copy it again.`,
  );
}

export function unsupported(source: Source, what: string): InputError {
  return new InputError(
    source.name,
    `${what}, which Sheaf does not read. Convert it: gdal_translate -ot Float32 -co TILED=YES -co COMPRESS=DEFLATE IN.tif OUT.tif`,
  );
}

export async function readDirectories(source: Source): Promise<Directory[]> {
  const file = new HeaderReader(source);
  const directories: Directory[] = [];
  const seen = new Set<number>();
  let offset = await file.start();
  while (offset !== 0 && !seen.has(offset) && directories.length < MAX_DIRECTORIES) {
    seen.add(offset);
    const { directory, next } = await file.directory(offset);
    directories.push(directory);
    offset = next;
  }
  if (directories.length === 0) throw damaged(source, "it holds no image");
  return directories;
}

class HeaderReader {
  private readonly spans: { start: number; bytes: Uint8Array }[] = [];
  private little = true;
  /** The size of an offset: 8 in a BigTIFF. */
  private word = 4;

  constructor(private readonly source: Source) {}

  /** Checks the signature, and returns the offset of the first directory. */
  async start(): Promise<number> {
    const head = await this.view(0, Math.min(this.source.size, 512), "its header");
    const order = head.byteLength >= 4 ? head.getUint16(0) : 0;
    this.little = order === 0x4949;
    const version = this.little || order === 0x4d4d ? head.getUint16(2, this.little) : 0;
    if (version !== 42 && version !== 43) {
      const problem = head.byteLength === 0 ? "the file is empty" : "this is not a TIFF: it does not start as one";
      throw new InputError(this.source.name, `${problem}. Fetch it again, or convert it with gdal_translate.`);
    }
    this.word = version === 43 ? 8 : 4;
    return this.wordAt(await this.view(this.word, this.word, "its header"), 0);
  }

  async directory(offset: number): Promise<{ directory: Directory; next: number }> {
    const [countBytes, readCount] = this.word === 8 ? [8, uint64] : [2, uint16];
    const count = readCount(await this.view(offset, countBytes, "a directory"), 0, this.little);
    if (count > 0xffff) throw damaged(this.source, `a directory claims ${count} tags`);
    const entryBytes = 4 + 2 * this.word;
    const table = await this.view(offset + countBytes, count * entryBytes + this.word, "a directory");
    const entries = new Map<number, DataView>();
    for (let at = (count - 1) * entryBytes; at >= 0; at -= entryBytes) {
      entries.set(table.getUint16(at, this.little), new DataView(table.buffer, table.byteOffset + at, entryBytes));
    }
    const numbers = async (tag: TagName): Promise<Float64Array> => {
      const { view, bytes, read } = await this.field(tag, entries.get(TAG[tag]));
      return new Float64Array(view.byteLength / bytes).map((_, i) => read(view, i * bytes, this.little));
    };
    const directory: Directory = {
      littleEndian: this.little,
      has: (tag) => entries.has(TAG[tag]),
      numbers,
      number: async (tag, fallback) => (await numbers(tag))[0] ?? fallback,
      text: async (tag) =>
        asBuffer((await this.field(tag, entries.get(TAG[tag]))).view)
          .toString()
          .split("\0")[0],
    };
    return { directory, next: this.wordAt(table, count * entryBytes) };
  }

  private async field(tag: TagName, entry?: DataView): Promise<{ view: DataView; bytes: number; read: ReadNumber }> {
    if (!entry) return { view: new DataView(new ArrayBuffer(0)), bytes: 1, read: uint8 };
    const type = FIELD_TYPES[entry.getUint16(2, this.little)];
    if (!type) throw damaged(this.source, `tag ${TAG[tag]} has the wrong type`);
    const [bytes, read] = type;
    const length = bytes * this.wordAt(entry, 4);
    if (length > MAX_TAG_BYTES) throw damaged(this.source, `tag ${TAG[tag]} claims ${length} bytes`);
    const view =
      length <= this.word
        ? new DataView(entry.buffer, entry.byteOffset + 4 + this.word, length)
        : await this.view(this.wordAt(entry, 4 + this.word), length, `tag ${TAG[tag]}`);
    return { view, bytes, read };
  }

  private wordAt(view: DataView, at: number): number {
    return (this.word === 8 ? uint64 : uint32)(view, at, this.little);
  }

  private async view(start: number, length: number, what: string): Promise<DataView> {
    const end = start + length;
    if (end > this.source.size) throw cutShort(this.source, what, end);
    let span = this.spans.find((held) => held.start <= start && end <= held.start + held.bytes.length);
    if (!span) {
      span = { start, bytes: length === 0 ? new Uint8Array() : await this.source.read(start, end + READ_AHEAD) };
      if (span.bytes.length < length) throw cutShort(this.source, what, end);
      this.spans.push(span);
    }
    return new DataView(span.bytes.buffer, span.bytes.byteOffset + start - span.start, length);
  }
}

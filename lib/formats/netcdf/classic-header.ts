/** The header of NetCDF 3: classic (CDF-1), with 64-bit offsets (CDF-2), and with 64-bit data (CDF-5). */
import { asBuffer } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import type { Source } from "../../source.ts";
import { formatBytes } from "../../units.ts";
import { type Attributes, MOST_DIMENSIONS, oneOrAll, textOf } from "../dataset.ts";
import { type DType, decodeNumbers, sizeOfDType } from "../dtype.ts";

export interface Dimension {
  readonly name: string;
  /** 0 for the record dimension. */
  readonly length: number;
}

export interface Entry {
  readonly name: string;
  readonly dimensions: readonly Dimension[];
  readonly attributes: Attributes;
  readonly floatAttributes: readonly string[];
  readonly type: DType | "char";
  readonly offset: number;
}

export interface Header {
  /** Absent if the file was streamed, so that only its size tells. */
  readonly records?: number;
  readonly attributes: Attributes;
  readonly entries: readonly Entry[];
}

const TYPES = "int8 char int16 int32 float32 float64 uint8 uint16 uint32 int64 uint64".split(" ") as Entry["type"][];
const [DIMENSIONS, VARIABLES, ATTRIBUTES] = [10, 11, 12];
const LONGEST_HEADER = 2 ** 26;

export const sizeOfType = (type: Entry["type"]): number => (type === "char" ? 1 : sizeOfDType(type));

export function damaged(source: Source, cause: string): InputError {
  return new InputError(source.name, `its NetCDF header is damaged or cut short: ${cause}. Fetch the file again.`);
}

/** The header does not give its own length, so it is parsed from ever longer prefixes. */
export async function readHeader(source: Source): Promise<Header> {
  for (let length = 2 ** 16; length <= LONGEST_HEADER; length *= 4) {
    const bytes = await source.read(0, length);
    try {
      return new Parser(source, asBuffer(bytes)).header();
    } catch (error) {
      if (!(error instanceof PrefixTooShort)) throw error;
    }
  }
  throw damaged(source, `it is longer than ${formatBytes(LONGEST_HEADER)}`);
}

class PrefixTooShort extends Error {}

class Parser {
  private at = 4;
  private readonly version: number;

  constructor(
    private readonly source: Source,
    private readonly bytes: Buffer,
  ) {
    this.version = bytes[3];
  }

  header(): Header {
    if (this.bytes.toString("latin1", 0, 3) !== "CDF") throw damaged(this.source, "it does not start as NetCDF does");
    if (![1, 2, 5].includes(this.version)) throw damaged(this.source, `there is no version ${this.version}`);
    const records = this.count();
    const dimensions = this.list(DIMENSIONS, () => ({ name: this.name(), length: this.count() }));
    const { attributes } = this.attributes();
    const entries = this.list(VARIABLES, () => this.entry(dimensions));
    if (entries.some(({ offset }) => offset < this.at)) throw damaged(this.source, "a variable starts inside it");
    const isStreamed = records === (this.version === 5 ? 2 ** 64 : 2 ** 32 - 1);
    return { records: isStreamed ? undefined : records, attributes, entries };
  }

  private entry(known: readonly Dimension[]): Entry {
    const [name, rank] = [this.name(), this.count()];
    if (rank > MOST_DIMENSIONS) throw damaged(this.source, `a variable has ${rank} dimensions`);
    const dimensions = Array.from({ length: rank }, (_, axis) => {
      const dimension = known[this.count()];
      if (dimension && (axis === 0 || dimension.length > 0)) return dimension;
      throw damaged(this.source, "a variable has a dimension that it cannot have");
    });
    const attributes = this.attributes();
    const type = this.type();
    // The stated size overflows in large files, and follows from the shape.
    this.count();
    return { name, dimensions, ...attributes, type, offset: this.integer(this.version === 1 ? 4 : 8) };
  }

  private attributes(): Pick<Entry, "attributes" | "floatAttributes"> {
    const floatAttributes: string[] = [];
    const entries = this.list(ATTRIBUTES, () => {
      const [name, type] = [this.name(), this.type()];
      const bytes = new Uint8Array(this.take(this.count() * sizeOfType(type)));
      if (type.startsWith("float")) floatAttributes.push(name);
      return [name, type === "char" ? textOf(bytes) : oneOrAll([...decodeNumbers(bytes, type, false)])];
    });
    return { attributes: Object.fromEntries(entries), floatAttributes };
  }

  private list<T>(tag: number, item: () => T): T[] {
    const [found, count] = [this.integer(4), this.count()];
    if (found !== tag && (found !== 0 || count !== 0))
      throw damaged(this.source, `no list starts before byte ${this.at}`);
    if (8 * count > this.source.size) throw damaged(this.source, `a list claims ${count} items`);
    const items: T[] = [];
    while (items.length < count) items.push(item());
    return items;
  }

  private type(): Entry["type"] {
    const type = TYPES[this.integer(4) - 1];
    if (!type) throw damaged(this.source, `there is an unknown type before byte ${this.at}`);
    return type;
  }

  private name(): string {
    const name = textOf(this.take(this.count()));
    if (name === "") throw damaged(this.source, `there is an empty name before byte ${this.at}`);
    return name;
  }

  private count(): number {
    return this.integer(this.version === 5 ? 8 : 4);
  }

  private integer(size: 4 | 8): number {
    const bytes = this.take(size);
    return size === 4 ? bytes.readUInt32BE() : Number(bytes.readBigUInt64BE());
  }

  /** Everything is padded to four bytes. */
  private take(length: number): Buffer {
    const start = this.at;
    if (start + length > this.source.size) throw damaged(this.source, `it runs past the file's end from byte ${start}`);
    if (start + length > this.bytes.length) throw new PrefixTooShort();
    this.at += 4 * Math.ceil(length / 4);
    return this.bytes.subarray(start, start + length);
  }
}

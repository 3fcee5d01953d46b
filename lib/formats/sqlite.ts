/** The tables of an SQLite file, read page by page. A library would have to load the whole file. */

import { LRUCache } from "lru-cache";
import { asBuffer } from "../arrays.ts";
import { damagedAt, InputError } from "../errors.ts";
import type { Source } from "../source.ts";

export type Value = null | number | bigint | string | Uint8Array;

export interface Row {
  readonly id: number;
  /** A column that is the row's id reads as null. */
  readonly values: readonly Value[];
}

const [INTERIOR, LEAF] = [5, 13];
const FILE_HEADER_BYTES = 100;
/** A table's pages mostly follow each other, so they are fetched in blocks. */
const BLOCK = { bytes: 2 ** 19, kept: 32 };
const LARGEST_ROW = 2 ** 28;
const INTEGER_SIZES = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0];

export class Sqlite {
  private readonly blocks = new LRUCache<number, Promise<Buffer>>({
    max: BLOCK.kept,
    memoMethod: (from) => this.source.read(from, from + BLOCK.bytes).then(asBuffer),
  });
  /** No page belongs to two places, so one that comes again means a loop. */
  private readonly seen = new Set<number>();

  private constructor(
    private readonly source: Source,
    private readonly pageBytes: number,
    private readonly usableBytes: number,
    private readonly decoder: InstanceType<typeof TextDecoder>,
  ) {}

  static async open(source: Source): Promise<Sqlite> {
    const head = Buffer.from(await source.read(0, FILE_HEADER_BYTES));
    if (head.length < FILE_HEADER_BYTES || head.toString("latin1", 0, 16) !== "SQLite format 3\0") {
      throw new InputError(source.name, "is not a GeoPackage: it does not start as an SQLite file. Export it again.");
    }
    const pageBytes = head.readUInt16BE(16) === 1 ? 65536 : head.readUInt16BE(16);
    if (pageBytes < 512 || (pageBytes & (pageBytes - 1)) !== 0) throw damagedAt(source, "its header");
    // The page count is true if the file's two change counters agree.
    const pages = head.readUInt32BE(24) === head.readUInt32BE(92) ? head.readUInt32BE(28) : 0;
    if (pages * pageBytes > source.size) throw damagedAt(source, `byte ${source.size} of ${pages * pageBytes}`);
    const encoding = ["utf-8", "utf-16le", "utf-16be"][head.readUInt32BE(56) - 1];
    return new Sqlite(source, pageBytes, pageBytes - head[20], new TextDecoder(encoding));
  }

  /** The pages right below a page, or none if it is a leaf. */
  async children(number: number): Promise<number[]> {
    return this.childrenIn(await this.page(number), number);
  }

  /** The rows under a page, a leaf at a time, by id. */
  async *rows(root: number): AsyncGenerator<Row[]> {
    for (const stack = [root]; stack.length > 0; ) {
      const number = stack.pop() as number;
      const page = await this.page(number);
      const children = this.childrenIn(page, number);
      stack.push(...children.reverse());
      if (children.length > 0) continue;
      const rows: Row[] = [];
      for (const cell of this.cellsIn(page, number)) {
        const cursor = new Cursor(page, cell);
        const [size, id] = [cursor.varint(), cursor.varint()];
        const local = this.localBytes(size);
        if (size < 0 || size > Math.min(LARGEST_ROW, this.source.size) || cursor.at + local > page.length)
          throw this.damaged(number);
        const start = page.subarray(cursor.at, cursor.at + local);
        const payload = local === size ? start : await this.gather(start, page.readUInt32BE(cursor.at + local), size);
        rows.push({ id, values: this.valuesIn(payload) });
      }
      yield rows;
    }
  }

  private childrenIn(page: Buffer, number: number): number[] {
    const header = number === 1 ? FILE_HEADER_BYTES : 0;
    if (page[header] === LEAF) return [];
    if (page[header] !== INTERIOR) throw this.damaged(number);
    return [...this.cellsIn(page, number), header + 8].map((pointer) => page.readUInt32BE(pointer));
  }

  private cellsIn(page: Buffer, number: number): number[] {
    const header = number === 1 ? FILE_HEADER_BYTES : 0;
    const pointers = header + (page[header] === LEAF ? 8 : 12);
    return Array.from({ length: page.readUInt16BE(header + 3) }, (_, i) => page.readUInt16BE(pointers + 2 * i));
  }

  /** How much of a row lies on its leaf. The rest is on a chain of overflow pages. */
  private localBytes(size: number): number {
    const most = this.usableBytes - 35;
    if (size <= most) return size;
    const least = Math.floor(((this.usableBytes - 12) * 32) / 255) - 23;
    const filling = least + ((size - least) % (this.usableBytes - 4));
    return filling <= most ? filling : least;
  }

  private async gather(start: Buffer, overflow: number, size: number): Promise<Buffer> {
    const pieces = [start];
    for (let next = overflow, held = start.length; held < size; held += this.usableBytes - 4) {
      const page = await this.page(next);
      pieces.push(page.subarray(4, this.usableBytes));
      next = page.readUInt32BE(0);
    }
    return Buffer.concat(pieces, size);
  }

  private valuesIn(payload: Buffer): Value[] {
    const types = new Cursor(payload, 0);
    const headerBytes = types.varint();
    const values: Value[] = [];
    for (let at = headerBytes; types.at < headerBytes; ) {
      const type = types.varint();
      const size = INTEGER_SIZES[type] ?? Math.floor((type - 12) / 2);
      if (size < 0 || at + size > payload.length) throw new RangeError("out of range");
      if (type >= 12)
        values.push(
          type % 2 === 0 ? payload.subarray(at, at + size) : this.decoder.decode(payload.subarray(at, at + size)),
        );
      else if (size === 0) values.push(type === 0 ? null : type - 8);
      else if (size < 8) values.push(payload.readIntBE(at, size));
      else values.push(type === 6 ? payload.readBigInt64BE(at) : payload.readDoubleBE(at));
      at += size;
    }
    return values;
  }

  private async page(number: number): Promise<Buffer> {
    const start = (number - 1) * this.pageBytes;
    if (
      !(Number.isInteger(number) && number >= 1 && start + this.pageBytes <= this.source.size) ||
      this.seen.has(number)
    )
      throw this.damaged(number);
    this.seen.add(number);
    const from = start - (start % BLOCK.bytes);
    const block = await this.blocks.memo(from);
    return block.subarray(start - from, start - from + this.pageBytes);
  }

  private damaged(page: number): InputError {
    return damagedAt(this.source, `page ${page}`);
  }
}

class Cursor {
  constructor(
    private readonly bytes: Buffer,
    public at: number,
  ) {}

  /** Seven bits a byte, highest first. A ninth byte has eight, and only negative or huge numbers need it. */
  varint(): number {
    const start = this.at;
    for (let value = 0; this.at < start + 8; ) {
      const byte = this.bytes.readUInt8(this.at++);
      value = value * 128 + (byte & 127);
      if (byte < 128) return value;
    }
    const high = this.bytes.subarray(start, this.at).reduce((sum, byte) => (sum << 7n) | BigInt(byte & 127), 0n);
    return Number(BigInt.asIntN(64, (high << 8n) | BigInt(this.bytes.readUInt8(this.at++))));
  }
}

export interface TableColumn {
  readonly name: string;
  /** The rest of its definition, in capitals. */
  readonly definition: string;
  /** Its `DEFAULT`, which a record has that ends before this column. */
  readonly fallback: Value;
}

/** The columns of a `CREATE TABLE` statement. */
export function columnsOfTable(sql: string): TableColumn[] {
  const tokens =
    sql.match(/--.*|\/\*[\s\S]*?(?:\*\/|$)|"(?:[^"]|"")*"|'(?:[^']|'')*'|`[^`]*`|\[[^\]]*\]|[(),]|[^\s(),"'`[]+/g) ??
    [];
  const parts: string[][] = [[]];
  let depth = 0;
  for (const token of tokens.filter((text) => !/^(--|\/\*)/.test(text))) {
    if (token === "(" || token === ")") depth += token === "(" ? 1 : -1;
    else if (depth === 1 && token === ",") parts.push([]);
    else if (depth === 1 || (depth > 1 && /^DEFAULT$/i.test(parts[parts.length - 1].at(-1) ?? "")))
      parts[parts.length - 1].push(token);
  }
  return parts
    .filter(([first]) => first !== undefined && !/^(CONSTRAINT|PRIMARY|UNIQUE|CHECK|FOREIGN)$/i.test(first))
    .map(([name, ...rest]) => ({
      name: unquoted(name),
      definition: rest.join(" ").toUpperCase(),
      fallback: literalOf(rest.find((_, i) => /^DEFAULT$/i.test(rest[i - 1] ?? ""))),
    }));
}

function unquoted(token: string): string {
  return /^["'`[]/.test(token) ? token.slice(1, -1).replaceAll(token[0] + token[0], token[0]) : token;
}

function literalOf(token = "NULL"): Value {
  if (/^NULL$/i.test(token)) return null;
  if (/^(TRUE|FALSE)$/i.test(token)) return Number(/^T/i.test(token));
  return Number.isNaN(Number(token)) ? unquoted(token) : Number(token);
}

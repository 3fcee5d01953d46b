/** A shapefile's attributes: dBASE records of fixed width. The libraries read them only from the file's start. */

import { asBuffer } from "../arrays.ts";
import { damagedAt } from "../errors.ts";
import type { Source } from "../source.ts";
import { decodeText, detectEncoding, encodingNamed, foreignWords } from "./text/encoding.ts";

export interface Dbase {
  readonly names: readonly string[];
  /** Of each field, as GDAL takes it. */
  readonly kinds: readonly ("integer" | "real" | "bool" | "text")[];
  readonly records: number;
  readonly recordBytes: number;
  read(first: number, count: number): Promise<DbaseRecords>;
}

export interface DbaseRecords {
  isDeleted(record: number): boolean;
  /** Null if the cell is empty, and undefined for a negative field. */
  value(record: number, field: number): string | number | bigint | boolean | null | undefined;
}

const [FIELDS_END, DELETED, FIELD_BYTES] = [0x0d, 0x2a, 32];
const LANGUAGE_DRIVER_AT = 29;
/** The drivers of Windows-1252 are left out, since programs write them whatever the text is in. */
const DRIVERS_OF_CODE_PAGE: Readonly<Record<number, readonly number[]>> = {
  437: [1, 11, 13, 15, 17, 21, 24, 25, 27],
  737: [106, 134],
  850: [2, 10, 14, 16, 18, 20, 22, 26, 29, 37, 55],
  852: [31, 34, 35, 64, 100, 135],
  857: [107, 136],
  860: [36],
  861: [103],
  863: [28, 108],
  865: [8, 23, 102],
  866: [38, 101],
  874: [80, 124],
  932: [19, 123],
  936: [77, 122],
  949: [78, 121],
  950: [79, 120],
  1250: [200],
  1251: [201],
  1253: [203],
  1254: [202],
  1255: [125],
  1256: [126],
  1257: [204],
};

/** `codePage` is the content of the `.cpg` file. */
export async function openDbase(source: Source, codePage: string | undefined): Promise<Dbase> {
  const head = asBuffer(await source.read(0, 2 ** 16));
  if (head.length < FIELD_BYTES) throw damagedAt(source, "its header");
  const [records, start, recordBytes] = [head.readUInt32LE(4), head.readUInt16LE(8), head.readUInt16LE(10)];
  if (recordBytes === 0 || start + records * recordBytes > source.size) throw damagedAt(source, "its end");
  const encoding = encodingOf(head, start, codePage);
  const decode = (cell: Buffer): string =>
    decodeText(cell.includes(0) ? cell.subarray(0, cell.indexOf(0)) : cell, encoding);
  const fields: { name: string; type: string; offset: number; size: number; decimals: number }[] = [];
  for (let at = FIELD_BYTES, offset = 1; at + FIELD_BYTES <= start && head[at] !== FIELDS_END; at += FIELD_BYTES) {
    const name = decode(head.subarray(at, at + 11));
    fields.push({
      name,
      type: String.fromCharCode(head[at + 11]),
      offset,
      size: head[at + 16],
      decimals: head[at + 17],
    });
    offset += head[at + 16];
  }
  return {
    names: fields.map(({ name }) => name),
    kinds: fields.map(({ type, decimals }) => {
      if (type === "N" || type === "F") return decimals > 0 ? "real" : "integer";
      return type === "L" ? "bool" : "text";
    }),
    records,
    recordBytes,
    async read(first, count) {
      const bytes = asBuffer(await source.read(start + first * recordBytes, start + (first + count) * recordBytes));
      return {
        isDeleted: (record) => bytes[record * recordBytes] === DELETED,
        value(record, field) {
          if (field < 0) return undefined;
          const { type, offset, size } = fields[field];
          const from = record * recordBytes + offset;
          return typed(type, decode(bytes.subarray(from, from + size)).trim());
        },
      };
    },
  };
}

/** As the value would read in any other format. */
function typed(type: string, cell: string): string | number | bigint | boolean | null {
  if (cell === "") return null;
  if (type === "L") return /^[TYFN]/i.test(cell) ? /^[TY]/i.test(cell) : null;
  if (type === "D") return /^0*$/.test(cell) ? null : cell.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
  if (type !== "N" && type !== "F") return cell;
  if (/^-?\d{16,}$/.test(cell)) return BigInt(cell);
  return Number.isNaN(Number(cell)) ? null : Number(cell);
}

/** Undefined if nothing is declared and the first records are UTF-8. */
function encodingOf(head: Buffer, start: number, codePage: string | undefined): string | undefined {
  const ofDriver = Object.entries(DRIVERS_OF_CODE_PAGE).find(([, drivers]) =>
    drivers.includes(head[LANGUAGE_DRIVER_AT]),
  );
  const label = codePage?.trim() || ofDriver?.[0];
  const declared = label === undefined ? undefined : encodingNamed(label);
  const words = declared ? "" : foreignWords(head.subarray(start, head.lastIndexOf(" ") + 1));
  return words ? detectEncoding(Buffer.from(words, "latin1")) : declared;
}

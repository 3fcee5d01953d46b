/** A shapefile's attributes: dBASE records of fixed width. The libraries read them only from the file's start. */

import { asBuffer } from "../arrays.ts";
import { damagedAt } from "../errors.ts";
import type { Source } from "../source.ts";
import { decodeText, detectEncoding, encodingNamed, foreignWords } from "./text/encoding.ts";

export interface Dbase {
  readonly names: readonly string[];
  readonly records: number;
  readonly recordBytes: number;
  read(first: number, count: number): Promise<DbaseRecords>;
}

export interface DbaseRecords {
  isDeleted(record: number): boolean;
  value(record: number, field: number): string | undefined;
}

const [FIELDS_END, DELETED, FIELD_BYTES] = [0x0d, 0x2a, 32];
const LANGUAGE_DRIVER_AT = 29;
/** The drivers of Windows-1252 are left out, since programs write them whatever the text is in. */
const DRIVER_CODE_PAGES: Readonly<Record<number, number>> = {
  ...{ 19: 932, 38: 866, 77: 936, 78: 949, 79: 950, 80: 874, 101: 866, 120: 950, 121: 949, 122: 936, 123: 932 },
  ...{ 124: 874, 125: 1255, 126: 1256, 200: 1250, 201: 1251, 202: 1254, 203: 1253, 204: 1257 },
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
  const fields: { name: string; type: string; offset: number; size: number }[] = [];
  for (let at = FIELD_BYTES, offset = 1; at + FIELD_BYTES <= start && head[at] !== FIELDS_END; at += FIELD_BYTES) {
    const name = decode(head.subarray(at, at + 11));
    fields.push({ name, type: String.fromCharCode(head[at + 11]), offset, size: head[at + 16] });
    offset += head[at + 16];
  }
  return {
    names: fields.map(({ name }) => name),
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
          return asText(type, decode(bytes.subarray(from, from + size)).trim());
        },
      };
    },
  };
}

/** As the value would read in any other format. */
function asText(type: string, cell: string): string {
  if (type === "L") return /^[TY]/i.test(cell) ? "true" : /^[FN]/i.test(cell) ? "false" : "";
  if (type === "D") return /^0*$/.test(cell) ? "" : cell.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
  if ((type !== "N" && type !== "F") || /^(-?[1-9]\d*)?$/.test(cell)) return cell;
  return Number.isNaN(Number(cell)) ? "" : String(Number(cell));
}

/** Undefined if nothing is declared and the first records are UTF-8. */
function encodingOf(head: Buffer, start: number, codePage: string | undefined): string | undefined {
  const label = codePage?.trim() || DRIVER_CODE_PAGES[head[LANGUAGE_DRIVER_AT]]?.toString();
  const declared = label === undefined ? undefined : encodingNamed(label);
  const words = declared ? "" : foreignWords(head.subarray(start, head.lastIndexOf(" ") + 1));
  return words ? detectEncoding(Buffer.from(words, "latin1")) : declared;
}

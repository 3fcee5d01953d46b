/** A shapefile's attributes: dBASE records of fixed width. */

import { asBuffer } from "../arrays.ts";
import { damagedAt } from "../errors.ts";
import type { Source } from "../source.ts";
import { decodeText } from "./text/cells.ts";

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

/** `codePage` is the content of the `.cpg` file. */
export async function openDbase(source: Source, codePage: string | undefined): Promise<Dbase> {
  const head = asBuffer(await source.read(0, 2 ** 16));
  if (head.length < FIELD_BYTES) throw damagedAt(source, "its header");
  const [records, start, recordBytes] = [head.readUInt32LE(4), head.readUInt16LE(8), head.readUInt16LE(10)];
  if (recordBytes === 0 || start + records * recordBytes > source.size) throw damagedAt(source, "its end");
  const decode = decoderOf(codePage);
  const fields: { name: string; type: string; offset: number; size: number }[] = [];
  for (let at = FIELD_BYTES, offset = 1; at + FIELD_BYTES <= start && head[at] !== FIELDS_END; at += FIELD_BYTES) {
    const name = decode(head, at, at + 11).split("\0", 1)[0];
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
          return asText(
            type,
            decode(bytes, from, from + size)
              .split("\0", 1)[0]
              .trim(),
          );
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

function decoderOf(codePage = ""): typeof decodeText {
  const label = codePage
    .trim()
    .replace(/^(?:ANSI |CP)?(\d{3,4})$/i, "windows-$1")
    .replace(/^8859-?/, "iso-8859-");
  try {
    const decoder = new TextDecoder(
      {
        "windows-932": "shift_jis",
        "windows-936": "gbk",
        "windows-949": "euc-kr",
        "windows-950": "big5",
        "windows-866": "ibm866",
      }[label] ?? label,
    );
    if (!/^(utf-|windows-1252)/.test(decoder.encoding))
      return (bytes, start, end) => decoder.decode(bytes.subarray(start, end));
  } catch {
    // No code page is named, or one that has no decoder here.
  }
  return decodeText;
}

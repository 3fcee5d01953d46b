/** Finds the numbers of a `DataArray`: as text, in base64 or appended, and compressed or not. */
import { type DType, isDType, sizeOfDType } from "../../formats/dtype.ts";
import { quote } from "../../formats/text/cells.ts";
import { type Blocks, type Codec, describeBlocks, FIXED_WORDS, type Header, readWords } from "./blocks.ts";
import type { Column } from "./column.ts";
import type { MeshFile } from "./file.ts";
import { base64Length, leastEnd, offsetOfCharacter, type Stream } from "./stream.ts";
import type { Tag } from "./xml-tags.ts";

export interface XmlArray {
  readonly tag: Tag;
  /** The name of the element that holds it. */
  readonly parent: string;
  /** Whether that element marks it as ids. */
  readonly isIds: boolean;
  /** Where its text starts, if it has any. */
  text?: number;
}

/** What `VTKFile` and `AppendedData` say of all arrays. */
export interface Encoding {
  readonly littleEndian: boolean;
  readonly word: Header["word"];
  readonly codec?: Codec;
  appended?: { readonly start: number; readonly isBase64: boolean };
}

interface Payload {
  readonly data: Stream;
  readonly blocks?: Blocks;
  /** Unpacked. */
  readonly bytes: number;
  /** An offset in the file at or before its end. */
  readonly end: number;
}

const CODECS = new Map<string, Codec>([
  ["vtkZLibDataCompressor", "zlib"],
  ["vtkLZ4DataCompressor", "lz4"],
  ["vtkLZMADataCompressor", "lzma"],
]);

export function encodingOf(file: MeshFile, { attributes }: Tag): Encoding {
  const refuse = (key: string): Error =>
    file.error(`its ${key} ${quote(attributes.get(key) ?? "")} is not one of VTK's. Save it again from ParaView.`);
  const [compressor, order] = [attributes.get("compressor"), attributes.get("byte_order") ?? "LittleEndian"];
  const word = (attributes.get("header_type") ?? "UInt32").toLowerCase().replace(/^int/, "uint");
  if (compressor && !CODECS.has(compressor)) throw refuse("compressor");
  if (word !== "uint32" && word !== "uint64") throw refuse("header_type");
  if (order !== "LittleEndian" && order !== "BigEndian") throw refuse("byte_order");
  return { littleEndian: order === "LittleEndian", word, codec: CODECS.get(compressor ?? "") };
}

export const nameOf = ({ tag, parent }: XmlArray): string => tag.attributes.get("Name") ?? parent;
export const widthOf = ({ tag }: XmlArray): number => Number(tag.attributes.get("NumberOfComponents") || 1);
export const formatOf = ({ tag }: XmlArray): string => tag.attributes.get("format")?.toLowerCase() ?? "ascii";
const labelOf = (array: XmlArray): string => `the array ${quote(nameOf(array))}`;

/** Undefined for strings and bits. */
export function dtypeOf({ tag }: XmlArray): DType | undefined {
  const type = tag.attributes.get("type")?.toLowerCase() ?? "";
  return isDType(type) ? type : undefined;
}

export async function locateArray(file: MeshFile, encoding: Encoding, array: XmlArray): Promise<Column> {
  const [name, dtype, format] = [labelOf(array), dtypeOf(array), formatOf(array)];
  if (!dtype) throw file.damaged(`${name} is not of a numeric type`);
  const common = { file: file.number, name, dtype };
  if (format !== "appended" && array.text === undefined) return { ...common, encoding: "text", start: 0, length: 0 };
  if (format === "ascii") {
    const start = array.text as number;
    const length = await file.count("word", start, await file.advance("mark", start, 0));
    return { ...common, encoding: "text", start, length };
  }
  const { data, blocks, bytes } = await payloadOf(file, encoding, array);
  const length = Math.floor(bytes / sizeOfDType(dtype));
  return { ...common, encoding: "binary", littleEndian: encoding.littleEndian, data, blocks, length };
}

/** Reads the header of a binary array. */
export async function payloadOf(file: MeshFile, encoding: Encoding, array: XmlArray): Promise<Payload> {
  const { word, littleEndian, codec } = encoding;
  const what = labelOf(array);
  const header: Header = { stream: await streamOf(file, encoding, array), word, littleEndian };
  const [first] = await readWords(file, header, 0, 1, what);
  const blocks = codec && first > 0 ? await describeBlocks(file, header, codec, what) : undefined;
  const data = await dataAfter(file, header.stream, sizeOfDType(word) * (blocks ? FIXED_WORDS + first : 1), what);
  const end = leastEnd(file, data, blocks ? blocks.offsets[blocks.offsets.length - 1] : first, what);
  return { data, blocks, bytes: blocks?.bytes ?? first, end };
}

async function streamOf(file: MeshFile, { appended }: Encoding, array: XmlArray): Promise<Stream> {
  const [format, offset] = [formatOf(array), array.tag.attributes.get("offset")?.trim() ?? ""];
  let start = array.text as number;
  if (format === "appended") {
    if (!appended) throw file.cutShort("its headings, before the appended data");
    if (!/^\d{1,15}$/.test(offset)) throw file.damaged(`${labelOf(array)} has no offset`);
    start = appended.start + Number(offset);
    if (!appended.isBase64) return { start };
  } else if (format !== "binary") throw file.damaged(`${labelOf(array)} has the unknown format ${quote(format)}`);
  const [head] = (await file.peek(start, 4096)).toString("latin1").split("<", 1);
  return { start, base64: /\s\S/.test(head) ? "wrapped" : "solid" };
}

/** In base64, a header that was encoded apart from its data ends in padding, unless that makes no difference. */
async function dataAfter(file: MeshFile, stream: Stream, headerBytes: number, what: string): Promise<Stream> {
  if (stream.base64) {
    const characters = base64Length(headerBytes);
    const [last] = await file.peek(await offsetOfCharacter(file, stream, characters - 1, what), 1);
    if (last === 61 || headerBytes % 3 === 0) {
      const start = await file.advance("ink", await offsetOfCharacter(file, stream, characters, what), 0);
      return { ...stream, start };
    }
  }
  return { ...stream, skip: headerBytes };
}

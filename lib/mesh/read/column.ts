/** A run of numbers in a file, however it is encoded, of which any range can be read by itself. */
import { asBuffer, type NumberArray, viewAs } from "../../arrays.ts";
import { type DType, decodeNumbers, sizeOfDType } from "../../formats/dtype.ts";
import { parseCell, quote } from "../../formats/text/cells.ts";
import { decodeText } from "../../formats/text/encoding.ts";
import { parseNumber } from "../../formats/text/numbers.ts";
import { BlockReader, type Blocks } from "./blocks.ts";
import type { Files, MeshFile } from "./file.ts";
import { readStream, type Stream } from "./stream.ts";
import { isInk } from "./text-index.ts";

interface Common {
  readonly file: number;
  /** For messages. */
  readonly name: string;
  readonly dtype: DType;
  readonly length: number;
  /** How many numbers come before it in what is stored. */
  readonly first?: number;
  /** Its values are the stored ones times `by`, plus `plus`. */
  readonly scale?: { readonly by: number; readonly plus: number; readonly rounds?: boolean };
}

interface TextColumn extends Common {
  readonly encoding: "text";
  readonly start: number;
}

interface BinaryColumn extends Common {
  readonly encoding: "binary";
  readonly littleEndian: boolean;
  readonly data: Stream;
  readonly blocks?: Blocks;
}

/** Gmsh's rows of `width` numbers: a 32-bit tag, and then doubles. It is read by whole rows. */
interface TaggedColumn extends Common {
  readonly encoding: "tagged";
  readonly littleEndian: boolean;
  readonly start: number;
  readonly width: number;
}

/** A variable of the shared array reader, in C order. */
interface VariableColumn extends Common {
  readonly encoding: "variable";
  /** Empty for a file's lone array. */
  readonly variable: string;
}

export type Column = TextColumn | BinaryColumn | TaggedColumn | VariableColumn;

export function sliceColumn(column: Column, first: number, length: number): Column {
  return { ...column, first: (column.first ?? 0) + first, length };
}

/** Gives the numbers from `from` up to `to`, in an array that holds them exactly and that the caller owns. */
export type ColumnReader = (from: number, to: number) => Promise<NumberArray>;

const PARSED_AT_ONCE = 2 ** 20;
const LONGEST_TEXT_BYTES = 2 ** 28;

export function openColumn(files: Files, column: Column): ColumnReader {
  const file = files(column.file);
  const read = readerOf(file, column);
  const { name, length, first = 0, scale } = column;
  return async (from, to) => {
    if (!(from >= 0 && from <= to && to <= length))
      throw file.damaged(`${name} has ${length} numbers, and those from ${from} to ${to} are needed`);
    const stored = await read(first + from, first + to);
    if (!scale) return stored;
    const values = new Float64Array(stored).map((value) => value * scale.by + scale.plus);
    return scale.rounds ? values.map(Math.round) : values;
  };
}

function readerOf(file: MeshFile, column: Column): ColumnReader {
  if (column.encoding === "text") return (from, to) => readText(file, column, from, to);
  if (column.encoding === "tagged") return (from, to) => readTagged(file, column, from, to);
  if (column.encoding === "variable")
    return async (from, to) => (await import("./variables.ts")).readVariable(file, column.variable, from, to);
  const { name, dtype, littleEndian, data, blocks } = column;
  const size = sizeOfDType(dtype);
  const packed = blocks && new BlockReader(file, data, blocks, name);
  // Most writers store ids in 64 bits and few meshes need them. Narrowing each block while it is in the cache is cheap.
  let mayBeNarrow = littleEndian && /int64/.test(dtype) && (blocks?.blockBytes ?? 0) % 8 === 0;
  return async (first, end) => {
    const [from, to] = [size * first, size * end];
    const plain = packed ? undefined : await readStream(file, data, { from, to }, name);
    if (mayBeNarrow) {
      const low = new Uint32Array(end - first);
      const take = (piece: Uint8Array, at: number): void => {
        mayBeNarrow &&= narrow(viewAs(Int32Array, piece), low, at / 8);
      };
      await (plain ? take(plain, 0) : packed?.visit(from, to, take));
      if (mayBeNarrow) return low;
    }
    return decodeNumbers(plain ?? (await (packed as BlockReader).read(from, to)), dtype, littleEndian);
  };
}

/** Copies the low words of 64-bit integers to `low`, from `start` on. Returns whether they are all there is. */
function narrow(words: Int32Array, low: Uint32Array, start: number): boolean {
  let high = 0;
  for (let from = 0, to = start | 0; from < words.length; from += 2) {
    low[to++] = words[from];
    high |= words[from + 1];
  }
  return high === 0;
}

async function readTagged(file: MeshFile, column: TaggedColumn, from: number, to: number): Promise<Float64Array> {
  const { name, start, width, littleEndian } = column;
  const offsetOf = (index: number): number => start + (index / width) * (8 * width - 4);
  const bytes = await file.read(offsetOf(from), offsetOf(to), name);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const values = new Float64Array(to - from);
  for (let i = 0, at = 0; i < values.length; ) {
    values[i++] = view.getInt32(at, littleEndian);
    at += 4;
    for (let k = 1; k < width; k++, at += 8) values[i++] = view.getFloat64(at, littleEndian);
  }
  return values;
}

async function readText(file: MeshFile, column: TextColumn, from: number, to: number): Promise<NumberArray> {
  const { name, dtype } = column;
  const values = dtype === "float32" ? new Float32Array(to - from) : new Float64Array(to - from);
  let start = await file.advance("word", column.start, from);
  for (let done = 0; done < values.length; done += PARSED_AT_ONCE) {
    const part = values.subarray(done, done + PARSED_AT_ONCE);
    const end = await file.advance("word", start, part.length);
    if (end - start > LONGEST_TEXT_BYTES) throw await file.errorAt(start, `${name} is not a list of numbers.`);
    const bytes = asBuffer(await file.read(start, end, name));
    const bad = parseWords(bytes, part, dtype.includes("int"));
    if (bad) {
      const problem = `${quote(decodeText(bytes.subarray(bad.start, bad.end)))} in ${name} is not a number of the type ${dtype}`;
      throw await file.errorAt(start + bad.start, `${problem}. Mend it, or the count above it.`);
    }
    start = end;
  }
  return values;
}

/** Fills `values` from the words of `bytes`. Returns the first word that is not a number, if there is one. */
function parseWords(bytes: Buffer, values: NumberArray, isWhole: boolean): { start: number; end: number } | undefined {
  const size = bytes.length;
  for (let i = 0, end = 0; i < values.length; i++) {
    while (end < size && !isInk(bytes[end])) end++;
    const start = end;
    while (end < size && isInk(bytes[end])) end++;
    let value = parseNumber(bytes, start, end);
    if (Number.isNaN(value)) {
      const word = decodeText(bytes.subarray(start, Math.min(end, start + 500)));
      value = parseCell(word, ".", false);
      if (Number.isNaN(value) && !/^[+-]?nan(\(\w*\))?$/i.test(word)) return { start, end };
    }
    if (isWhole && !Number.isInteger(value)) return { start, end };
    values[i] = value;
  }
  return undefined;
}

/** Steps over the arrays of a legacy VTK file, noting where the numeric ones are. */
import { type DType, isDType } from "../../formats/dtype.ts";
import { quote } from "../../formats/text/cells.ts";
import type { Column } from "./column.ts";
import type { Cursor } from "./cursor.ts";
import type { ArrayInfo } from "./field.ts";

export interface LegacyArray extends ArrayInfo {
  /** Left out for strings and bits. */
  readonly column?: Column;
}

const TYPES = new Map<string, DType>(
  Object.entries({
    char: "int8",
    signed_char: "int8",
    unsigned_char: "uint8",
    short: "int16",
    unsigned_short: "uint16",
    int: "int32",
    unsigned_int: "uint32",
    long: "int64",
    unsigned_long: "uint64",
    // Written as 32 bits, whatever the writer's ids are.
    vtkidtype: "int32",
    float: "float32",
    double: "float64",
  } as const),
);

/** The attributes whose heading is `KEY name type`, and their components. */
const WIDTHS = new Map(
  Object.entries({ VECTORS: 3, NORMALS: 3, TENSORS: 9, TENSORS6: 6, GLOBAL_IDS: 1, PEDIGREE_IDS: 1, EDGE_FLAGS: 1 }),
);

/** The next heading's words. A `METADATA` block, which ends at a blank line, is passed over. */
export async function heading(cursor: Cursor): Promise<string[]> {
  let words = await cursor.words();
  while (words[0]?.toUpperCase() === "METADATA") {
    let line = await cursor.line();
    // A component without a name is a blank line too, so the block goes on until what follows is a heading.
    while (line !== "" || (await isInsideMetadata(cursor))) line = await cursor.line();
    words = await cursor.words();
  }
  return words;
}

async function isInsideMetadata(cursor: Cursor): Promise<boolean> {
  const next = (await cursor.file.peek(cursor.at, 512)).toString("latin1").trimStart().split("\n", 1)[0].trim();
  return /^INFORMATION \d+$/.test(next) || /^(?!NULL_ARRAY$|METADATA$)\S+$/.test(next);
}

export async function typedColumn(
  cursor: Cursor,
  name: string,
  type: string | undefined,
  length: number,
): Promise<Column> {
  const word = type?.toLowerCase() ?? "";
  const sized = word.replace(/^vtktype/, "");
  const dtype = isDType(sized) ? sized : TYPES.get(word);
  if (!dtype) throw await cursor.error(`${name} has the unknown type ${quote(word)}`);
  return cursor.column(name, dtype, length);
}

export async function passField(cursor: Cursor, words: string[], arrays: LegacyArray[]): Promise<void> {
  for (let left = await cursor.count(words[2], "FIELD"); left > 0; left--) {
    const [name, width, rows, type] = await heading(cursor);
    if (name === "NULL_ARRAY") continue;
    const shape = { width: await cursor.count(width, "FIELD"), rows: await cursor.count(rows, "FIELD") };
    arrays.push(await passArray(cursor, name, type, shape));
  }
}

export async function passAttribute(
  cursor: Cursor,
  words: string[],
  rows: number,
  arrays: LegacyArray[],
): Promise<void> {
  const [key, name = ""] = [words[0].toUpperCase(), words[1]];
  const colour = cursor.binary ? "unsigned_char" : "float";
  if (key === "LOOKUP_TABLE") {
    await typedColumn(cursor, key, colour, 4 * (await cursor.count(words[2], key)));
    return;
  }
  let [type, width] = [words[2], WIDTHS.get(key)];
  if (key === "SCALARS") {
    width = await cursor.count(words[3] ?? "1", key);
    if (/^\s*LOOKUP_TABLE/i.test((await cursor.file.peek(cursor.at, 64)).toString("latin1"))) await cursor.words();
  } else if (key === "COLOR_SCALARS") [type, width] = [colour, await cursor.count(words[2], key)];
  else if (key === "TEXTURE_COORDINATES") [type, width] = [words[3], await cursor.count(words[2], key)];
  if (width === undefined) throw await cursor.error(`${quote(words[0])} stands where a keyword should`);
  const array = { ...(await passArray(cursor, name, type, { width, rows })), isIds: key.endsWith("_IDS") };
  // Text holds such bytes divided by 255.
  const scale = key === "COLOR_SCALARS" && !cursor.binary ? { by: 255, plus: 0, rounds: true } : undefined;
  arrays.push(scale && array.column ? { ...array, column: { ...array.column, scale } } : array);
}

async function passArray(
  cursor: Cursor,
  escaped: string,
  type: string | undefined,
  { width, rows }: { width: number; rows: number },
): Promise<LegacyArray> {
  const name = escaped.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
  const [label, length] = [`the array ${quote(name)}`, width * rows];
  if (/^(utf8_)?string$/i.test(type ?? "")) await passStrings(cursor, length, label);
  else if (/^bit$/i.test(type ?? ""))
    await cursor.column(label, "uint8", cursor.binary ? Math.ceil(length / 8) : length);
  else return { name, width, column: await typedColumn(cursor, label, type, length) };
  return { name, width };
}

/** As text, each has a line. In binary, the top two bits of each say how many bytes hold its length. */
async function passStrings(cursor: Cursor, count: number, what: string): Promise<void> {
  for (let left = count; left > 0; left--) {
    if (cursor.isAtEnd) throw cursor.file.cutShort(what);
    if (!cursor.binary) await cursor.line();
    else {
      const head = await cursor.file.peek(cursor.at, 8);
      const size = 8 >> (head[0] >> 6);
      const length = head.subarray(1, size).reduce((sum, byte) => 256 * sum + byte, head[0] & 63);
      cursor.skipBytes(size + length, what);
    }
  }
}

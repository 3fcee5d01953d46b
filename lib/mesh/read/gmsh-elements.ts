/** Gmsh's elements. In version 2.2 they vary in length: a line each, or binary blocks that are often of one. */
import { asBuffer } from "../../arrays.ts";
import { decodeNumbers } from "../../formats/dtype.ts";
import { Records } from "../../formats/text/records.ts";
import { formatBytes } from "../../units.ts";
import { CellList, type Cells } from "./cells.ts";
import { openColumn } from "./column.ts";
import type { Cursor } from "./cursor.ts";
import type { Files, MeshFile } from "./file.ts";
import type { CellRun, ElementRun, LayoutRequest, OldElementRun } from "./layout.ts";

interface ElementType {
  readonly nodes: number;
  /** The nodes that come first and are corners. 0 below three dimensions. */
  readonly corners: number;
}

/** By corners: each type's nodes. Orders up to the fifth. */
const NODES: Readonly<Record<number, Readonly<Record<number, number>>>> = {
  0: {
    ...{ 15: 1, 1: 2, 8: 3, 26: 4, 27: 5, 28: 6 },
    ...{ 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21 },
    ...{ 3: 4, 10: 9, 16: 8, 36: 16, 37: 25, 38: 36 },
  },
  4: { 4: 4, 11: 10, 29: 20, 30: 35, 31: 56 },
  5: { 7: 5, 14: 14, 19: 13, 118: 30, 119: 55, 120: 91 },
  6: { 6: 6, 13: 18, 18: 15, 90: 40, 91: 75, 106: 126 },
  8: { 5: 8, 12: 27, 17: 20, 92: 64, 93: 125, 94: 216 },
};
const TYPES: ElementType[] = [];
for (const [corners, types] of Object.entries(NODES)) {
  for (const [type, nodes] of Object.entries(types)) TYPES[Number(type)] = { nodes, corners: Number(corners) };
}

const WALKED_AT_ONCE = 2 ** 23;
const BLOCK_HEADING_BYTES = 12;
const LONGEST_LINE = 2 ** 16;
/** A binary block of this many elements is a run of its own, which can be cut anywhere. */
const LONG_BLOCK = 64;

export function elementType(file: MeshFile, type: number): ElementType {
  if (TYPES[type]) return TYPES[type];
  throw file.error(
    `has elements of type ${type}, which are not read. Export tetrahedra, hexahedra, prisms or pyramids.`,
  );
}

/** An element's line has its tag, so lines are cut by bytes and need no counting. */
export async function cutOldLines(cursor: Cursor, count: number, { batchRows }: LayoutRequest): Promise<CellRun[]> {
  const { file, at: start } = cursor;
  const end = await file.advance("mark", start, 0);
  const rowBytes = Math.min(256, Math.max(8, (end - start) / Math.max(1, count)));
  const runs: CellRun[] = [];
  for (let from = start, bytes = Math.ceil(rowBytes * batchRows); from < end; ) {
    const next = from + bytes < end ? (await file.peek(from + bytes, LONGEST_LINE)).indexOf(10) : 0;
    if (next < 0 && from + bytes + LONGEST_LINE < end)
      throw await file.errorAt(from + bytes, "is too long for an element.");
    const to = next < 0 ? end : Math.min(end, from + bytes + next + 1);
    runs.push({
      kind: "oldElements",
      file: file.number,
      from: 0,
      to: Math.ceil((to - from) / rowBytes),
      span: { from, to },
    });
    from = to;
  }
  cursor.at = end;
  return runs;
}

/** Goes from heading to heading: the type, the number of elements, and the labels of each. */
export async function cutOldBlocks(cursor: Cursor, count: number, request: LayoutRequest): Promise<CellRun[]> {
  const { file, binary } = cursor;
  const runs: CellRun[] = [];
  let [view, base, walked] = [new DataView(new ArrayBuffer(0)) as DataView, 0, 0];
  let [from, rows] = [cursor.at, 0];
  const endRun = (to: number): void => {
    if (rows > 0) runs.push({ kind: "oldElements", file: file.number, from: 0, to: rows, span: { from, to }, binary });
    [from, rows] = [cursor.at, 0];
  };
  for (let left = count; left > 0; ) {
    const start = cursor.at;
    cursor.skipBytes(BLOCK_HEADING_BYTES, "$Elements");
    if (cursor.at > base + view.byteLength) {
      const bytes = await file.source.read(start, start + (rows > 0 ? WALKED_AT_ONCE : LONGEST_LINE));
      [view, base, walked] = [new DataView(bytes.buffer, bytes.byteOffset, bytes.length), start, walked + bytes.length];
      if (walked > request.walkBytes) throw tooLongToWalk(file, request.walkBytes);
    }
    const type = view.getInt32(start - base, binary?.littleEndian);
    const size = view.getInt32(start - base + 4, binary?.littleEndian);
    const labels = view.getInt32(start - base + 8, binary?.littleEndian);
    if (size < 0 || size > left || labels < 0 || labels > 256)
      throw file.damaged(`byte ${start} starts no block of elements`);
    const length = size * (1 + labels + elementType(file, type).nodes);
    left -= size;
    if (size >= LONG_BLOCK) {
      const column = await cursor.column("$Elements", "int32", length);
      endRun(start);
      runs.push({ kind: "elements", from: 0, to: size, column, type, labels });
    } else {
      cursor.skipBytes(4 * length, "$Elements");
      rows += size;
      if (rows >= request.batchRows || left === 0) endRun(cursor.at);
    }
  }
  return runs;
}

function tooLongToWalk(file: MeshFile, limit: number): Error {
  const problem = `has binary elements of version 2.2, which one function must go through, and in the cloud the limit is ${formatBytes(limit)}`;
  return file.error(`${problem}. Save it as version 4.1.`);
}

export async function readElements(files: Files, { from, to, column, type, labels }: ElementRun): Promise<Cells> {
  const file = files(column.file);
  const { nodes, corners } = elementType(file, type);
  const width = 1 + labels + nodes;
  const list = new CellList(file.name, corners === 0 ? 0 : to - from);
  if (corners === 0) list.ignored = to - from;
  else {
    const rows = await openColumn(files, column)(from * width, to * width);
    for (let at = 0; at < rows.length; at += width) list.add(rows[at], rows, at + 1 + labels, nodes, corners);
  }
  return list.finish();
}

export async function readOldElements(files: Files, run: OldElementRun): Promise<Cells> {
  const file = files(run.file);
  const bytes = await file.read(run.span.from, run.span.to, "$Elements");
  const list = new CellList(file.name, run.to);
  if (run.binary) {
    const words = decodeNumbers(bytes, "int32", run.binary.littleEndian);
    for (let at = 0; at < words.length; ) {
      const { nodes, corners } = elementType(file, words[at]);
      const labels = words[at + 2];
      const end = at + 3 + words[at + 1] * (1 + labels + nodes);
      for (at += 3; at < end; at += 1 + labels + nodes) list.add(words[at], words, at + 1 + labels, nodes, corners);
    }
    return list.finish();
  }
  const row = new Float64Array(8);
  for (const records = new Records(file.name, asBuffer(bytes), { delimiter: " " }); records.next(); ) {
    const isNumeric = records.count > 3 && Number.isInteger(records.tryNumber(1));
    const { nodes = 0, corners = 0 } = isNumeric ? elementType(file, records.tryNumber(1)) : {};
    const first = records.count - nodes;
    let isSound = isNumeric && first >= 3 && first === 3 + records.tryNumber(2);
    for (let k = 0; isSound && k < corners; k++) {
      row[k] = records.tryNumber(first + k);
      isSound = !Number.isNaN(row[k]);
    }
    const advice =
      "should be an element: its tag, its type, a count of labels, those labels and its nodes. Mend the line.";
    if (!isSound) throw await file.errorAt(run.span.from + records.offset, advice);
    list.add(records.tryNumber(0), row, 0, nodes, corners);
  }
  return list.finish();
}

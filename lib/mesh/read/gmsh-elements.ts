/** Gmsh's elements. In version 2.2 they vary in length: a line each, or binary blocks that are often of one. */
import { asBuffer } from "../../arrays.ts";
import { decodeNumbers } from "../../formats/dtype.ts";
import { Records } from "../../formats/text/records.ts";
import { formatBytes } from "../../units.ts";
import { HEXAHEDRON, PYRAMID, TET, WEDGE } from "../cells/shapes.ts";
import { type Batch, CellList, type CellType } from "./cell-list.ts";
import { openColumn } from "./column.ts";
import type { Cursor } from "./cursor.ts";
import type { Files, MeshFile } from "./file.ts";
import type { CellReading, CellRun, ElementRun, LayoutRequest, OldElementRun } from "./layout.ts";

/** Each type's nodes, by shape. Orders up to the fifth. */
const NODES: readonly (readonly [number | undefined, Readonly<Record<number, number>>])[] = [
  [undefined, { 15: 1, 1: 2, 8: 3, 26: 4, 27: 5, 28: 6 }],
  [undefined, { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21 }],
  [undefined, { 3: 4, 10: 9, 16: 8, 36: 16, 37: 25, 38: 36 }],
  [TET, { 4: 4, 11: 10, 29: 20, 30: 35, 31: 56 }],
  [PYRAMID, { 7: 5, 14: 14, 19: 13, 118: 30, 119: 55, 120: 91 }],
  [WEDGE, { 6: 6, 13: 18, 18: 15, 90: 40, 91: 75, 106: 126 }],
  [HEXAHEDRON, { 5: 8, 12: 27, 17: 20, 92: 64, 93: 125, 94: 216 }],
];
const TYPES: CellType[] = [];
for (const [shape, types] of NODES) {
  for (const [type, nodes] of Object.entries(types)) TYPES[Number(type)] = { shape, nodes, convention: "gmsh" };
}
const MOST_NODES = 216;

const WALKED_AT_ONCE = 2 ** 23;
const BLOCK_HEADING_BYTES = 12;
const LONGEST_LINE = 2 ** 16;
/** A binary block of this many elements is a run of its own, which can be cut anywhere. */
const LONG_BLOCK = 64;

/** Of a solid. The others are not read. */
export const elementNodes = (type: number): number => (TYPES[type].shape === undefined ? 0 : TYPES[type].nodes);

export function elementType(file: MeshFile, type: number): CellType {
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

export async function readElements(
  files: Files,
  run: ElementRun,
  { usesCorners, valueAt }: CellReading,
): Promise<Batch> {
  const { from, to, column, labels } = run;
  const file = files(column.file);
  const type = elementType(file, run.type);
  const width = 1 + labels + type.nodes;
  const list = new CellList(file.name, type.shape === undefined ? 0 : to - from, usesCorners);
  if (type.shape === undefined) list.counts.ignored = to - from;
  else {
    const rows = await openColumn(files, column)(from * width, to * width);
    for (let at = 0; at < rows.length; at += width)
      list.add(rows[at], type, rows, at + 1 + labels, valueAt?.(rows[at]));
  }
  return list.finish();
}

export async function readOldElements(
  files: Files,
  run: OldElementRun,
  { usesCorners, valueAt }: CellReading,
): Promise<Batch> {
  const file = files(run.file);
  const bytes = await file.read(run.span.from, run.span.to, "$Elements");
  const list = new CellList(file.name, run.to, usesCorners);
  if (run.binary) {
    const words = decodeNumbers(bytes, "int32", run.binary.littleEndian);
    for (let at = 0; at < words.length; ) {
      const type = elementType(file, words[at]);
      const labels = words[at + 2];
      const end = at + 3 + words[at + 1] * (1 + labels + type.nodes);
      for (at += 3; at < end; at += 1 + labels + type.nodes)
        list.add(words[at], type, words, at + 1 + labels, valueAt?.(words[at]));
    }
    return list.finish();
  }
  const row = new Float64Array(MOST_NODES);
  for (const records = new Records(file.name, asBuffer(bytes), { delimiter: " " }); records.next(); ) {
    const isNumeric = records.count > 3 && Number.isInteger(records.tryNumber(1));
    const type = isNumeric ? elementType(file, records.tryNumber(1)) : { nodes: 0 };
    const first = records.count - type.nodes;
    let isSound = isNumeric && first >= 3 && first === 3 + records.tryNumber(2);
    for (let k = 0; isSound && k < type.nodes; k++) {
      row[k] = records.tryNumber(first + k);
      isSound = !Number.isNaN(row[k]);
    }
    const advice =
      "should be an element: its tag, its type, a count of labels, those labels and its nodes. Mend the line.";
    if (!isSound) throw await file.errorAt(run.span.from + records.offset, advice);
    list.add(records.tryNumber(0), type, row, 0, valueAt?.(records.tryNumber(0)));
  }
  return list.finish();
}

/** The faces of VTK's polyhedra. */
import type { NumberArray } from "../../arrays.ts";
import type { Ring } from "../cells/cells.ts";
import { type Column, openColumn } from "./column.ts";
import type { Files, MeshFile } from "./file.ts";
import type { FaceColumns, Rows } from "./layout.ts";

/** By a cell's position in its batch. Undefined if what is stored makes no faces. */
export type FacesOf = (cell: number) => Ring[] | undefined;

const SEARCHED_AT_ONCE = 2 ** 16;

/** From the count of faces, and then of each its count and its corners. Those are taken from the same places of `items`. */
export function ringsIn(stream: NumberArray, items: NumberArray = stream): Ring[] | undefined {
  const rings: Ring[] = [];
  let at = 1;
  for (; at < stream.length && stream[at] >= 0; at += 1 + stream[at])
    rings.push([...items.subarray(at + 1, at + 1 + stream[at])]);
  return at === stream.length && rings.length === stream[0] ? rings : undefined;
}

export async function readFaces(
  files: Files,
  file: MeshFile,
  columns: FaceColumns | undefined,
  rows: Rows,
): Promise<FacesOf> {
  if (!columns) {
    return () => {
      throw file.error(
        "has polyhedra, and no arrays of their faces that are read here. Save it as .vtu from ParaView.",
      );
    };
  }
  if ("stream" in columns) {
    const streamOf = await readLists(files, columns.stream, columns.ends, rows);
    return (cell) => ringsIn(streamOf(cell));
  }
  const facesOf = await readLists(files, columns.faces, columns.faceEnds, rows);
  let [from, to] = [Number.POSITIVE_INFINITY, 0];
  for (let cell = 0; cell < rows.to - rows.from; cell++) {
    for (const face of facesOf(cell)) [from, to] = [Math.min(from, face), Math.max(to, face + 1)];
  }
  const cornersOf = await readLists(files, columns.corners, columns.cornerEnds, { from: Math.min(from, to), to });
  return (cell) => Array.from(facesOf(cell), (face) => [...cornersOf(face - from)]);
}

/** Lists that lie one after the other in `items`. A row without one has −1 for its end. */
async function readLists(
  files: Files,
  items: Column,
  ends: Column,
  { from, to }: Rows,
): Promise<(row: number) => NumberArray> {
  const readEnds = openColumn(files, ends);
  const starts = new Float64Array(1 + to - from);
  for (let end = from; end > 0 && starts[0] === 0; end -= SEARCHED_AT_ONCE) {
    starts[0] = [...(await readEnds(Math.max(0, end - SEARCHED_AT_ONCE), end))].findLast((offset) => offset > 0) ?? 0;
  }
  for (const [row, end] of (await readEnds(from, to)).entries()) starts[row + 1] = Math.max(starts[row], end);
  const values = await openColumn(files, items)(starts[0], starts[to - from]);
  return (row) => values.subarray(starts[row] - starts[0], starts[row + 1] - starts[0]);
}

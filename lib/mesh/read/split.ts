/**
 * Splits solids into tets: the lowest vertex id is joined to each face that lacks it, and a quadrilateral is cut by
 * the diagonal from its own lowest id. The cut of a face depends on that face alone, so neighbours agree.
 */
import { idAt, type TetPart } from "../parts.ts";
import { type Cells, countCells } from "./cells.ts";

/** By number of corners: the faces, each as a ring. */
const FACES: readonly (readonly Uint8Array[])[] = [
  ...["", "", "", "", ""],
  "3210 014 124 234 304",
  "012 543 0341 1452 2530",
  "",
  "3210 4567 0154 1265 2376 3047",
].map((faces) => faces.split(" ").map((face) => Uint8Array.from(face, Number)));
/** By number of corners. A solid that repeats its lowest id gives fewer. */
const MOST_TETS = [0, 0, 0, 0, 1, 2, 3, 0, 6];

export function splitCells(cells: Cells): TetPart {
  const { ids, sizes, corners } = cells;
  if (sizes === 4) return { corners, cells: ids };
  const count = countCells(cells);
  const most =
    typeof sizes === "number" ? count * MOST_TETS[sizes] : sizes.reduce((sum, size) => sum + MOST_TETS[size], 0);
  const tets = new (corners instanceof Uint32Array ? Uint32Array : Float64Array)(4 * most);
  const owners = new Float64Array(most);
  let made = 0;
  for (let cell = 0, at = 0; cell < count; cell++) {
    const size = typeof sizes === "number" ? sizes : sizes[cell];
    const first = made;
    if (size === 4) {
      for (let k = 0; k < 4; k++) tets[4 * made + k] = corners[at + k];
      made++;
    } else made = splitSolid(corners, at, size, tets, made);
    for (let tet = first; tet < made; tet++) owners[tet] = idAt(ids, cell);
    at += size;
  }
  return { corners: tets.subarray(0, 4 * made), cells: owners.subarray(0, made) };
}

/** Appends to the `count` tets that there are, and returns their new count. */
function splitSolid(
  corners: Cells["corners"],
  at: number,
  size: number,
  tets: Cells["corners"],
  count: number,
): number {
  let apex = corners[at];
  for (let k = 1; k < size; k++) if (corners[at + k] < apex) apex = corners[at + k];
  let to = 4 * count;
  for (const face of FACES[size]) {
    let lowest = 0;
    for (let k = 1; k < face.length; k++) if (corners[at + face[k]] < corners[at + face[lowest]]) lowest = k;
    const pivot = corners[at + face[lowest]];
    for (let k = 1; pivot !== apex && k + 1 < face.length; k++) {
      tets[to++] = apex;
      tets[to++] = pivot;
      tets[to++] = corners[at + face[(lowest + k) % face.length]];
      tets[to++] = corners[at + face[(lowest + k + 1) % face.length]];
    }
  }
  return to / 4;
}

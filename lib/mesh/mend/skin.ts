/** Finds the faces that belong to one cell only. Only those can meet another, so mending looks at nothing else. */
import { Growable } from "../../arrays.ts";
import { mix } from "../../random.ts";
import { CellCursor, type Cells, fanOf } from "../cells/cells.ts";
import { POLYHEDRON, SHAPES, TET } from "../cells/shapes.ts";
import type { Ids } from "../parts.ts";

/** A record is a ring of four ids from its lowest, with −1 last in a triangle, and then a number for its cell. */
export const FACE_WIDTH = 5;
/** In place of the cell, for a triangle cut from a larger polygon: it tells of points and edges, but meets no face. */
export const POLYGON = -1;

type FaceVisitor = (a: number, b: number, c: number, d: number, cell: number) => void;

/** `firstCell` numbers these cells apart from all others. */
export function skinOf(cells: Cells, firstCell: number): Float64Array {
  const { corners } = cells;
  // The hashes of a vertex's faces cancel unless one has no twin, which spares nearly all faces a place in a table.
  const sums = new Int32Array(2 ** Math.ceil(Math.log2(2 + corners.length / 8)));
  const mask = sums.length - 1;
  const faces = new Growable(Float64Array);
  const keep: FaceVisitor = (a, b, c, d, cell) => {
    if (sums[a & mask] && sums[b & mask] && sums[c & mask])
      addFace(faces, a, b, c, d, cell < 0 ? cell : firstCell + cell);
  };
  if (cells.shapes === TET) {
    sumTets(corners, sums);
    visitMarkedTets(corners, sums, keep);
  } else {
    visitFaces(cells, (a, b, c, d) => {
      const hash = mix((mix(a | 0) + mix(b | 0) + mix(c | 0) + mix(d | 0) + 1) | 0);
      sums[a & mask] ^= hash;
      sums[b & mask] ^= hash;
      sums[c & mask] ^= hash;
      if (d >= 0) sums[d & mask] ^= hash;
    });
    visitFaces(cells, keep);
  }
  return cancelTwins(faces.view());
}

function sumTets(corners: Ids, sums: Int32Array): void {
  const mask = sums.length - 1;
  for (let at = 0; at < corners.length; at += 4) {
    const a = corners[at] | 0;
    const b = corners[at + 1] | 0;
    const c = corners[at + 2] | 0;
    const d = corners[at + 3] | 0;
    const [hashA, hashB, hashC, hashD] = [mix(a) | 0, mix(b) | 0, mix(c) | 0, mix(d) | 0];
    const total = (hashA + hashB + hashC + hashD + 1) | 0;
    const withoutA = mix((total - hashA) | 0);
    const withoutB = mix((total - hashB) | 0);
    const withoutC = mix((total - hashC) | 0);
    const withoutD = mix((total - hashD) | 0);
    const all = withoutA ^ withoutB ^ withoutC ^ withoutD;
    sums[a & mask] ^= all ^ withoutA;
    sums[b & mask] ^= all ^ withoutB;
    sums[c & mask] ^= all ^ withoutC;
    sums[d & mask] ^= all ^ withoutD;
  }
}

function visitMarkedTets(corners: Ids, sums: Int32Array, visit: FaceVisitor): void {
  const mask = sums.length - 1;
  for (let at = 0; at < corners.length; at += 4) {
    const a = corners[at];
    const b = corners[at + 1];
    if ((sums[a & mask] | sums[b & mask]) === 0) continue;
    const c = corners[at + 2];
    const d = corners[at + 3];
    if (a === b || a === c || a === d || b === c || b === d || c === d) continue;
    visit(a, b, c, -1, at / 4);
    visit(a, b, d, -1, at / 4);
    visit(a, c, d, -1, at / 4);
    visit(b, c, d, -1, at / 4);
  }
}

function visitFaces(cells: Cells, visit: FaceVisitor): void {
  const { corners } = cells;
  for (const cursor = new CellCursor(cells); cursor.next(); ) {
    const { at, end, cell, shape } = cursor;
    let isPlain = shape !== POLYHEDRON && SHAPES[shape].faces[0].length <= 4;
    for (let i = at + 1; isPlain && i < end; i++)
      for (let j = at; j < i; j++) if (corners[i] === corners[j]) isPlain = false;
    if (isPlain) {
      for (const face of SHAPES[shape].faces) {
        visit(
          corners[at + face[0]],
          corners[at + face[1]],
          corners[at + face[2]],
          face.length > 3 ? corners[at + face[3]] : -1,
          cell,
        );
      }
      continue;
    }
    for (const ring of cursor.rings()) {
      if (ring.length <= 4) visit(ring[0], ring[1], ring[2], ring[3] ?? -1, cell);
      else for (const [a, b, c] of fanOf(ring)) visit(a, b, c, -1, POLYGON);
    }
  }
}

/** Turns the ring so that the lowest id is first and its lower neighbour second. */
function addFace(faces: Growable<Float64Array>, a: number, b: number, c: number, d: number, cell: number): void {
  const data = faces.reserve(FACE_WIDTH + 4);
  const at = faces.length;
  const ring = at + FACE_WIDTH;
  const size = d < 0 ? 3 : 4;
  data[ring] = a;
  data[ring + 1] = b;
  data[ring + 2] = c;
  data[ring + 3] = d;
  let lowest = 0;
  for (let k = 1; k < size; k++) if (data[ring + k] < data[ring + lowest]) lowest = k;
  const turn = data[ring + ((lowest + 1) % size)] < data[ring + ((lowest + size - 1) % size)] ? 1 : size - 1;
  for (let k = 0; k < 4; k++) data[at + k] = k < size ? data[ring + ((lowest + k * turn) % size)] : -1;
  data[at + 4] = cell;
  faces.length += FACE_WIDTH;
}

/** Keeps the faces that come an odd number of times, once each. Works in place. */
export function cancelTwins(faces: Float64Array): Float64Array {
  const count = faces.length / FACE_WIDTH;
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 + 1.5 * count))).fill(-1);
  const isOdd = new Uint8Array(count);
  const differ = (a: number, b: number): boolean =>
    faces[a] !== faces[b] ||
    faces[a + 1] !== faces[b + 1] ||
    faces[a + 2] !== faces[b + 2] ||
    faces[a + 3] !== faces[b + 3];
  for (let face = 0, at = 0; face < count; face++, at += FACE_WIDTH) {
    let slot = mix(mix(mix(faces[at] | 0) ^ faces[at + 1]) ^ faces[at + 2]) & (slots.length - 1);
    while (slots[slot] >= 0 && differ(FACE_WIDTH * slots[slot], at)) slot = (slot + 1) & (slots.length - 1);
    if (slots[slot] < 0) slots[slot] = face;
    isOdd[slots[slot]] ^= 1;
  }
  let end = 0;
  for (let face = 0; face < count; face++) {
    if (isOdd[face]) for (let k = 0; k < FACE_WIDTH; k++) faces[end++] = faces[FACE_WIDTH * face + k];
  }
  return faces.subarray(0, end);
}

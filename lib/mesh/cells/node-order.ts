/** Where the nodes of a higher-order cell lie on its lattice, in the order in which each format lists them. */
import { cornerLists, HEXAHEDRON, PYRAMID, SHAPES, TET, WEDGE } from "./shapes.ts";

/** VTK's XML before version 2.1 has two edges of a Lagrange hexahedron the other way round. */
export type Convention = "vtk" | "oldVtk" | "gmsh" | "exodus" | "tetgen";

/** Whole numbers, from 0 to the cell's order. */
export type Place = readonly number[];

/** By shape. */
export const UNIT_CORNERS: readonly (readonly Place[])[] = [
  "000 100 010 001",
  "000 100 110 010 001",
  "000 100 010 001 101 011",
  "000 100 110 010 001 101 111 011",
].map(cornerLists);

/** By shape: the edges in the order of their nodes, and after the bar the faces. */
const VTK = [
  "01 12 20 03 13 23 | 013 231 032 021",
  "01 12 23 30 04 14 24 34 | 0123",
  "01 12 20 34 45 53 03 14 25 | 012 345 0143 1254 2035",
  "01 12 32 03 45 56 76 47 04 15 26 37 | 0374 1265 0154 3267 0123 4567",
];
const PARTS: Readonly<Record<Convention, readonly string[]>> = {
  vtk: VTK,
  oldVtk: VTK.with(HEXAHEDRON, VTK[HEXAHEDRON].replace("26 37", "37 26")),
  gmsh: [
    "01 12 20 30 32 31 | 021 013 032 312",
    "01 03 04 12 14 23 24 34 | 014 304 124 234 0321",
    "01 02 03 12 14 25 34 35 45 | 021 345 0143 0352 1254",
    "01 03 04 12 15 23 26 37 45 47 56 67 | 0321 0154 0473 1265 2376 4567",
  ],
  exodus: [
    VTK[TET],
    VTK[PYRAMID],
    "01 12 20 03 14 25 34 45 53 | 0143 1254 2035",
    "01 12 23 30 04 15 26 37 45 56 67 74 | 0123 4567 0374 1265 0154 3267",
  ],
  tetgen: ["23 03 01 12 13 02 |"],
};

/** `from` and then, for each corner, that many of the `order` steps towards it. */
function step(from: Place, order: number, ...moves: [Place, number][]): Place {
  return from.map((start, axis) => moves.reduce((at, [to, steps]) => at + ((to[axis] - start) * steps) / order, start));
}

const inner = (order: number): number[] => Array.from({ length: Math.max(0, order - 1) }, (_, i) => i + 1);
const along = ([a, b]: readonly Place[], order: number): Place[] => inner(order).map((i) => step(a, order, [b, i]));

/** The corners of the same figure, one step further in. Each corner's neighbours are given. */
function shrink(corners: readonly Place[], order: number, neighbours: readonly (readonly number[])[]): Place[] {
  return corners.map((corner, k) => step(corner, order, ...neighbours[k].map((n): [Place, number] => [corners[n], 1])));
}

/** A triangle's or quadrilateral's nodes, ring inside ring. */
function rings(corners: readonly Place[], order: number): Place[] {
  if (order <= 0) return order === 0 ? [corners[0]] : [];
  const sides = corners.flatMap((corner, k) => along([corner, corners[(k + 1) % corners.length]], order));
  return [...corners, ...sides, ...insideRings(corners, order)];
}

function insideRings(corners: readonly Place[], order: number): Place[] {
  const isTriangle = corners.length === 3;
  return rings(
    shrink(corners, order, cornerLists(isTriangle ? "12 02 01" : "13 02 13 02")),
    order - (isTriangle ? 3 : 2),
  );
}

function insideRows(corners: readonly Place[], order: number): Place[] {
  const [first, second, last] = [corners[0], corners[1], corners[corners.length - 1]];
  const row = (j: number): number[] => inner(corners.length === 3 ? order - j : order);
  return inner(order).flatMap((j) => row(j).map((i) => step(first, order, [second, i], [last, j])));
}

function nodesWithin(convention: Convention, shape: number, corners: readonly Place[], order: number): Place[] {
  if (order <= 0) return order === 0 ? [corners[0]] : [];
  const placesOf = (list: readonly number[]): Place[] => list.map((k) => corners[k]);
  const [edges, faces] = PARTS[convention][shape].split("|").map((lists) => cornerLists(lists).map(placesOf));
  const isNested = convention === "gmsh" || shape === TET;
  const onEdges = edges.flatMap((ends) => along(ends, order));
  const onFaces = faces.flatMap((face) => (isNested ? insideRings : insideRows)(face, order));
  const inside = insideSolid(convention, shape, corners, order);
  return [...corners, ...onEdges, ...(convention === "exodus" ? [...inside, ...onFaces] : [...onFaces, ...inside])];
}

function insideSolid(convention: Convention, shape: number, corners: readonly Place[], order: number): Place[] {
  const nested = (smaller: Place[], less: number): Place[] => nodesWithin(convention, shape, smaller, order - less);
  if (shape === TET) return nested(shrink(corners, order, cornerLists("123 023 013 012")), 4);
  if (shape === PYRAMID) return nested(shrink(corners, order, cornerLists("134 024 134 024 123")), 3);
  const raise = ([x, y]: Place, z: number): Place => [x, y, z];
  if (convention !== "gmsh") {
    const layer = insideRows(corners.slice(0, corners.length / 2), order);
    return inner(order).flatMap((z) => layer.map((place) => raise(place, z)));
  }
  if (shape !== WEDGE) return nested(shrink(corners, order, cornerLists("134 025 136 027 057 146 257 346")), 2);
  const heights = [...new Set([1, order - 1, ...inner(order)])];
  return insideRings(corners.slice(0, 3), order).flatMap((place) => heights.map((z) => raise(place, z)));
}

const HIGHEST_ORDER: Readonly<Record<Convention, number>> = { vtk: 20, oldVtk: 20, gmsh: 10, exodus: 2, tetgen: 2 };

/** The places of a cell's `count` nodes: a whole lattice, or the corners and the middles of the edges. */
export function placesOfNodes(
  convention: Convention,
  shape: number,
  count: number,
): { order: number; places: Place[] } | undefined {
  for (let order = 2; order <= HIGHEST_ORDER[convention]; order++) {
    const corners = UNIT_CORNERS[shape].map((corner) => corner.map((unit) => unit * order));
    const places = nodesWithin(convention, shape, corners, order);
    const hasEdgesOnly = order === 2 && count === corners.length + SHAPES[shape].edges.length;
    if (places.length === count || hasEdgesOnly) return { order, places: places.slice(0, count) };
    if (places.length > count) break;
  }
  return undefined;
}

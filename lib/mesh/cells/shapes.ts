/** The linear solids, by their faces. Corners are numbered as VTK and Gmsh both number them. */

export const TET = 0;
export const PYRAMID = 1;
export const WEDGE = 2;
export const HEXAHEDRON = 3;
export const PENTAGONAL_PRISM = 4;
export const HEXAGONAL_PRISM = 5;
/** It brings its own faces. */
export const POLYHEDRON = 255;

export interface Shape {
  readonly corners: number;
  /** Each is a ring of corners. */
  readonly faces: readonly (readonly number[])[];
  readonly edges: readonly (readonly number[])[];
}

/** Such as "01 12": lists of corners, a digit each. */
export function cornerLists(text: string): number[][] {
  return text.match(/\S+/g)?.map((list) => Array.from(list, (digit) => Number.parseInt(digit, 36))) ?? [];
}

/** Each side of a ring, as its two ends. */
export function sidesOf<T>(ring: readonly T[]): [T, T][] {
  return ring.map((corner, k) => [corner, ring[(k + 1) % ring.length]]);
}

function shapeOf(faces: readonly (readonly number[])[]): Shape {
  const sides = faces.flatMap(sidesOf).map((ends) => ends.toSorted((a, b) => a - b));
  const edges = [...new Map(sides.map((ends) => [String(ends), ends])).values()];
  return { corners: 1 + Math.max(...faces.flat()), faces, edges };
}

const edgeBetween = ({ edges }: Shape, [a, b]: readonly number[]): number =>
  edges.findIndex((ends) => ends.includes(a) && ends.includes(b));

/** The edges that meet at a corner. Of the four at a pyramid's apex, each shares a face with the next. */
export function edgesAt(shape: Shape, corner: number): number[] {
  const others = shape.edges.flatMap((ends) => (ends.includes(corner) ? ends.filter((end) => end !== corner) : []));
  return others.sort((a, b) => a - b).map((other) => edgeBetween(shape, [corner, other]));
}

/** What is left when each corner is cut off through the middles of its edges. Its corners are those edges. */
function coreOf(shape: Shape): Shape {
  const cuts = Array.from({ length: shape.corners }, (_, corner) => edgesAt(shape, corner));
  return shapeOf([...shape.faces.map((ring) => sidesOf(ring).map((side) => edgeBetween(shape, side))), ...cuts]);
}

const PLAIN = [
  "012 013 023 123",
  "3210 014 124 234 304",
  "012 543 0341 1452 2530",
  "3210 4567 0154 1265 2376 3047",
  "43210 56789 0165 1276 2387 3498 4059",
  "543210 6789ab 0176 1287 2398 34a9 45ba 506b",
].map((faces) => shapeOf(cornerLists(faces)));

/** Add it to one of the first four shapes for that shape's core. */
export const CORE = PLAIN.length;
export const SHAPES: readonly Shape[] = [...PLAIN, ...PLAIN.slice(0, 4).map(coreOf)];

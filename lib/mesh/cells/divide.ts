/** Divides a higher-order cell into linear ones, so that each of its nodes is a corner. */
import { type Convention, type Place, placesOfNodes, UNIT_CORNERS } from "./node-order.ts";
import { CORE, cornerLists, edgesAt, HEXAHEDRON, PYRAMID, SHAPES, TET, WEDGE } from "./shapes.ts";

/** The linear cells, one after the other, with their corners as positions among the cell's nodes. */
export interface Division {
  readonly shapes: readonly number[];
  readonly corners: readonly number[];
}

type Template = readonly [shape: number, corners: readonly Place[]];

const middlesOf = (shape: number): Place[] =>
  SHAPES[shape].edges.map(([a, b]) => UNIT_CORNERS[shape][a].map((unit, axis) => unit + UNIT_CORNERS[shape][b][axis]));
const template = (shape: number, corners: string): Template => [shape, cornerLists(corners)];

/** By shape: the cells that, moved to each place where they fit, fill its lattice. */
const TEMPLATES: readonly (readonly Template[])[] = [
  [[TET, UNIT_CORNERS[TET]], [CORE + TET, middlesOf(TET)], template(TET, "110 101 011 111")],
  [
    [PYRAMID, UNIT_CORNERS[PYRAMID]],
    template(PYRAMID, "001 101 111 011 110"),
    template(TET, "100 110 001 101"),
    template(TET, "010 110 001 011"),
  ],
  [[WEDGE, UNIT_CORNERS[WEDGE]], template(WEDGE, "100 110 010 101 111 011")],
  [[HEXAHEDRON, UNIT_CORNERS[HEXAHEDRON]]],
];

/** For a cell with nodes on its edges alone: its corners, cut off through those, and its core. */
function cutCorners(shape: number): Template[] {
  const middles = middlesOf(shape);
  const corners = UNIT_CORNERS[shape].map((corner, k): Template => {
    const base = edgesAt(SHAPES[shape], k).map((edge) => middles[edge]);
    return [base.length === 3 ? TET : PYRAMID, [...base, corner.map((unit) => 2 * unit)]];
  });
  return [...corners, [CORE + shape, middles]];
}

const divisions = new Map<string, Division | undefined>();

/** Undefined if no lattice has `count` nodes. */
export function divisionOf(convention: Convention, shape: number, count: number): Division | undefined {
  const key = `${convention} ${shape} ${count}`;
  if (!divisions.has(key)) divisions.set(key, shape <= HEXAHEDRON ? divide(convention, shape, count) : undefined);
  return divisions.get(key);
}

function divide(convention: Convention, shape: number, count: number): Division | undefined {
  const { places } = placesOfNodes(convention, shape, count) ?? {};
  if (!places) return undefined;
  const nodeAt = new Map(places.map((place, node) => [String(place), node]));
  const hasEdgesOnly = count === SHAPES[shape].corners + SHAPES[shape].edges.length;
  const [origins, templates] = hasEdgesOnly ? [[places[0]], cutCorners(shape)] : [places, TEMPLATES[shape]];
  const cells = origins
    .flatMap((origin) =>
      templates.map(([part, offsets]) => ({
        part,
        nodes: offsets.map((offset) => nodeAt.get(String(offset.map((by, axis) => origin[axis] + by))) ?? -1),
      })),
    )
    .filter(({ nodes }) => !nodes.includes(-1));
  return { shapes: cells.map(({ part }) => part), corners: cells.flatMap(({ nodes }) => nodes) };
}

/**
 * Splits solids into tets: the lowest vertex id is joined to each face that lacks it, and a face is cut from its own
 * lowest id. A polyhedron, and a cell that takes hanging nodes, is joined to an added centre.
 */
import { Growable } from "../../arrays.ts";
import { type Ids, idAt, type TetPart } from "../parts.ts";
import { CellCursor, type Cells, countCells, fanOf, keyOf, type Ring } from "./cells.ts";
import { POLYHEDRON, SHAPES, sidesOf, TET } from "./shapes.ts";

/** The faces of a cell that gets a centre. Those that have gained a node get one too. */
export interface Cage {
  readonly plain: readonly Ring[];
  readonly centred: readonly Ring[];
}

/** Gives the cage of the cell at the cursor, if it has taken hanging nodes. */
export type Refiner = (cursor: CellCursor) => Cage | undefined;

export interface Centres {
  readonly refine?: Refiner;
  /** The id of the first cell's centre. The others follow it. */
  readonly firstId: number;
  /** By `keyOf`. */
  readonly faceIds: ReadonlyMap<string, number>;
}

export function cageAt(cursor: CellCursor, refine: Refiner | undefined): Cage | undefined {
  return refine?.(cursor) ?? (cursor.shape === POLYHEDRON ? { plain: cursor.rings(), centred: [] } : undefined);
}

/** `around` has the corners round each centre of a cell. */
export function splitCells(cells: Cells, { refine, firstId, faceIds }: Centres): TetPart & { around: Ring[] } {
  const { ids, shapes, corners } = cells;
  if (shapes === TET && !refine) return { corners, cells: ids, around: [] };
  const isNarrow = corners instanceof Uint32Array && firstId + countCells(cells) < 2 ** 32;
  const tets = new Growable<Ids>(isNarrow ? Uint32Array : Float64Array, (shapes === TET ? 1 : 3) * corners.length);
  const owners = new Growable(Float64Array, tets.data.length / 4);
  const around: Ring[] = [];
  for (const cursor = new CellCursor(cells); cursor.next(); ) {
    const cage = cageAt(cursor, refine);
    if (cage) {
      const centre = firstId + around.length;
      around.push([...new Set(corners.subarray(cursor.at, cursor.end))]);
      const spokes = cage.centred.flatMap((ring) =>
        sidesOf(ring).map((side) => [...side, faceIds.get(keyOf(ring)) as number]),
      );
      for (const triangle of [...cage.plain.flatMap(fanOf), ...spokes])
        for (const id of [...triangle, centre]) tets.push(id);
    } else if (cursor.shape === TET) for (let at = cursor.at; at < cursor.end; at++) tets.push(corners[at]);
    else splitSolid(corners, cursor, tets);
    while (4 * owners.length < tets.length) owners.push(idAt(ids, cursor.cell));
  }
  return { corners: tets.view(), cells: owners.view(), around };
}

function splitSolid(corners: Ids, { at, end, shape }: CellCursor, tets: Growable<Ids>): void {
  let apex = corners[at];
  for (let k = at + 1; k < end; k++) if (corners[k] < apex) apex = corners[k];
  const data = tets.reserve(8 * (end - at));
  let to = tets.length;
  for (const face of SHAPES[shape].faces) {
    let lowest = 0;
    for (let k = 1; k < face.length; k++) if (corners[at + face[k]] < corners[at + face[lowest]]) lowest = k;
    const pivot = corners[at + face[lowest]];
    for (let k = 1; pivot !== apex && k + 1 < face.length; k++) {
      const second = corners[at + face[(lowest + k) % face.length]];
      const third = corners[at + face[(lowest + k + 1) % face.length]];
      // A wedge or a pyramid may be stored as a hexahedron that repeats corners.
      if (second === pivot || third === pivot || second === third) continue;
      data[to++] = apex;
      data[to++] = pivot;
      data[to++] = second;
      data[to++] = third;
    }
  }
  tets.length = to;
}

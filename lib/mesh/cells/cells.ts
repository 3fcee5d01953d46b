/** Linear solid cells, as every format hands them over. */
import { type ArrayType, concat } from "../../arrays.ts";
import { type Ids, idAt } from "../parts.ts";
import { POLYHEDRON, SHAPES, TET } from "./shapes.ts";

export interface Cells {
  /** Each cell's id, or the first one's if the others follow it without a gap. The parts of a divided cell share one. */
  readonly ids: Float64Array | number;
  /** Each cell's shape, or the one that all have. */
  readonly shapes: Uint8Array | number;
  /** A polyhedron lists the corners of each of its faces. */
  readonly corners: Ids;
  /** For each polyhedron, how many faces it has and then the size of each. */
  readonly faces: Uint32Array;
  /** Cell data, as pairs of a vertex and the value that one of its cells gives it. */
  readonly samples: Float64Array;
}

/** Corners in their order round a face. */
export type Ring = readonly number[];

export const PLAIN_CELLS = { faces: new Uint32Array(0), samples: new Float64Array(0) };

export function countCells({ shapes, corners }: Cells): number {
  return typeof shapes === "number" ? corners.length / SHAPES[shapes].corners : shapes.length;
}

/** Steps from cell to cell. */
export class CellCursor {
  cell = -1;
  shape = TET;
  /** The cell's corners are those from `at` up to `end`. */
  at = 0;
  end = 0;
  private readonly count: number;
  private facesAt = 0;
  private facesEnd = 0;

  constructor(private readonly cells: Cells) {
    this.count = countCells(cells);
  }

  next(): boolean {
    const { shapes, faces } = this.cells;
    if (++this.cell === this.count) return false;
    this.shape = typeof shapes === "number" ? shapes : shapes[this.cell];
    this.at = this.end;
    if (this.shape !== POLYHEDRON) this.end += SHAPES[this.shape].corners;
    else {
      this.facesAt = this.facesEnd + 1;
      this.facesEnd = this.facesAt + faces[this.facesEnd];
      for (let face = this.facesAt; face < this.facesEnd; face++) this.end += faces[face];
    }
    return true;
  }

  /** The faces that have an area: a wedge may be stored as a hexahedron that repeats corners. */
  rings(): Ring[] {
    const { corners, faces } = this.cells;
    let end = this.at;
    const listed = (size: number): Ring => {
      end += size;
      return [...corners.subarray(end - size, end)];
    };
    const rings =
      this.shape === POLYHEDRON
        ? Array.from(faces.subarray(this.facesAt, this.facesEnd), listed)
        : SHAPES[this.shape].faces.map((ring) => ring.map((k) => corners[this.at + k]));
    return rings.map(withoutRepeats).filter((ring) => new Set(ring).size > 2);
  }
}

export function withoutRepeats(ring: Ring): Ring {
  return ring.filter((corner, k) => corner !== ring[(k + 1) % ring.length]);
}

/** The same for every order of the corners. */
export const keyOf = (ring: Ring): string => String(ring.toSorted((a, b) => a - b));

/** The triangles that cut a face from its lowest id. That depends on the face alone, so neighbours agree. */
export function fanOf(ring: Ring): Ring[] {
  const lowest = ring.indexOf(Math.min(...ring));
  const corner = (k: number): number => ring[(lowest + k) % ring.length];
  return ring.slice(2).map((_, k) => [corner(0), corner(k + 1), corner(k + 2)]);
}

export function joinCells(batches: readonly Cells[], keepsIds: boolean): Cells {
  if (batches.length === 1) return keepsIds ? batches[0] : { ...batches[0], ids: 0 };
  const all = <T>(of: (batch: Cells) => T): T[] => batches.map(of);
  const type: ArrayType<Ids> = batches.every(({ corners }) => corners instanceof Uint32Array)
    ? Uint32Array
    : Float64Array;
  const idsOf = (batch: Cells): Float64Array => new Float64Array(countCells(batch)).map((_, i) => idAt(batch.ids, i));
  const shapesOf = (batch: Cells): Uint8Array =>
    typeof batch.shapes === "number" ? new Uint8Array(countCells(batch)).fill(batch.shapes) : batch.shapes;
  const [{ shapes }] = batches;
  return {
    ids: keepsIds ? concat(Float64Array, all(idsOf)) : 0,
    shapes: batches.every((batch) => batch.shapes === shapes) ? shapes : concat(Uint8Array, all(shapesOf)),
    corners: concat(
      type,
      all(({ corners }) => corners),
    ),
    faces: concat(
      Uint32Array,
      all(({ faces }) => faces),
    ),
    samples: concat(
      Float64Array,
      all(({ samples }) => samples),
    ),
  };
}

/** Solid cells as every format hands them over: by their corners, in the order that VTK and Gmsh share. */
import { Growable, type NumberArray } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import { type Ids, idAt } from "../parts.ts";

export interface Cells {
  /** Each cell's id, or the first one's if the others follow it without a gap. */
  readonly ids: Float64Array | number;
  /** Each cell's number of corners (4, 5, 6 or 8), or the one that all have. */
  readonly sizes: Uint8Array | number;
  readonly corners: Ids;
  /** Cells below three dimensions, which are left out. */
  readonly ignored: number;
  /** Whether any cell had nodes besides its corners. */
  readonly isHigherOrder: boolean;
}

export const isId = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;
export const ID_RULE = "Ids are whole numbers from 0 to 2^53 − 1.";

export function countCells({ sizes, corners }: Cells): number {
  return typeof sizes === "number" ? corners.length / sizes : sizes.length;
}

/** `values` plus `shift`, in 32 bits if they fit. Each must be an id below `limit`: `refuse` is given the first that is not. */
export function toIds(values: NumberArray, refuse: (index: number) => Error, limit = 2 ** 53, shift = 0): Ids {
  let highest = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!(value >= 0 && value < limit && Math.floor(value) === value)) throw refuse(i);
    if (value > highest) highest = value;
  }
  const type = highest + shift < 2 ** 32 ? Uint32Array : Float64Array;
  const ids = values instanceof type ? (values as Ids) : new type(values);
  if (shift > 0) for (let i = 0; i < ids.length; i++) ids[i] += shift;
  return ids;
}

/** Gathers cells of mixed kinds. */
export class CellList {
  ignored = 0;
  private isHigherOrder = false;
  private readonly ids: Growable<Float64Array>;
  private readonly sizes: Growable<Uint8Array>;
  private readonly corners: Growable<Float64Array>;

  constructor(
    private readonly file: string,
    expected: number,
  ) {
    this.ids = new Growable(Float64Array, expected);
    this.sizes = new Growable(Uint8Array, expected);
    this.corners = new Growable(Float64Array, 4 * expected);
  }

  /** The cell has `nodes` nodes from `source[at]` on, and the first `corners` of them are kept. */
  add(id: number, source: ArrayLike<number>, at: number, nodes: number, corners: number): void {
    if (corners === 0) {
      this.ignored++;
      return;
    }
    if (!isId(id)) throw new InputError(this.file, `a cell has the id ${id}. ${ID_RULE}`);
    if (nodes > corners) this.isHigherOrder = true;
    this.ids.push(id);
    this.sizes.push(corners);
    const data = this.corners.reserve(corners);
    for (let k = 0; k < corners; k++) data[this.corners.length++] = source[at + k];
  }

  /** The cells name `points` vertices from 0, if that is known, whose ids start at `firstPoint`. */
  finish(points?: number, firstPoint?: number): Cells {
    const [ids, sizes, listed] = [this.ids.view(), this.sizes.view(), this.corners.view()];
    const refuse = (index: number): Error => {
      let cell = 0;
      for (let end = sizes[0]; end <= index; end += sizes[cell]) cell++;
      return badCorner(this.file, idAt(ids, cell), listed[index], points);
    };
    const corners = toIds(listed, refuse, points, firstPoint);
    const { ignored, isHigherOrder } = this;
    return { ids, sizes: corners.length === 4 * ids.length ? 4 : sizes, corners, ignored, isHigherOrder };
  }
}

export function badCorner(file: string, cell: number, corner: number, points?: number): InputError {
  const rule = points === undefined ? ID_RULE : `Its points are numbered from 0 to ${points - 1}. Mend the cell.`;
  return new InputError(file, `cell ${cell} names vertex ${corner}, which does not exist. ${rule}`);
}

/** Cuts space into cells of about equally many points, so that most pairs of blocks can be skipped by their boxes. */
import { boxOf } from "./boxes.ts";
import { type Numbered, selectPoints } from "./neighbors.ts";

/**
 * Cut c parts the cells up to c from those after it, among the cells that its parent left together. Points on the
 * plane go by id, so that copies of one point do not crowd a cell.
 */
export interface Cuts {
  readonly axes: Uint32Array;
  readonly values: Float64Array;
  readonly ids: Uint32Array;
}

/** The sample has at least as many points as there are to be cells. */
export function chooseCuts(sample: Numbered, cells: number): Cuts {
  const cuts = {
    axes: new Uint32Array(cells - 1),
    values: new Float64Array(cells - 1),
    ids: new Uint32Array(cells - 1),
  };
  const split = (points: Numbered, first: number, last: number): void => {
    if (first === last) return;
    const { values, dimensions, ids } = points;
    const { low, high } = boxOf(points);
    const extents = high.map((value, axis) => value - low[axis]);
    const axis = extents.indexOf(Math.max(...extents));
    const order = ids
      .map((_, i) => i)
      .sort((a, b) => values[a * dimensions + axis] - values[b * dimensions + axis] || ids[a] - ids[b]);
    const cut = (first + last) >> 1;
    const below = Math.round((order.length * (cut - first + 1)) / (last - first + 1));
    cuts.axes[cut] = axis;
    cuts.values[cut] = values[order[below] * dimensions + axis];
    cuts.ids[cut] = ids[order[below]];
    split(selectPoints(points, order.subarray(0, below)), first, cut);
    split(selectPoints(points, order.subarray(below)), cut + 1, last);
  };
  split(sample, 0, cells - 1);
  return cuts;
}

export function cellsOf({ values, dimensions, ids }: Numbered, cuts: Cuts): Uint32Array {
  const cells = new Uint32Array(ids.length);
  for (let i = 0; i < ids.length; i++) {
    let first = 0;
    for (let last = cuts.axes.length; first < last; ) {
      const cut = (first + last) >> 1;
      const value = values[i * dimensions + cuts.axes[cut]];
      if (value < cuts.values[cut] || (value === cuts.values[cut] && ids[i] < cuts.ids[cut])) last = cut;
      else first = cut + 1;
    }
    cells[i] = first;
  }
  return cells;
}

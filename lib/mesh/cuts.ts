/**
 * Gives each vertex one owner. A sample is split at its medians again and again, along the longest side or by id, and
 * the partitions are the leaves in order. In space they are ranges of a Z curve that adapts to the density, so
 * neighbouring numbers lie close together, and a boundary layer is cut as finely as the far field.
 */
import { counting } from "../arrays.ts";
import { idAt, type VertexPart } from "./parts.ts";

/** A sampled vertex is x, y, z and its id. */
export const SAMPLE_WIDTH = 4;
const ID = 3;

/**
 * Partitions `from` up to `to` are split at `middle = (from + to) >> 1` by the three numbers at `3 * middle`: the axis,
 * and the coordinate and id of the first vertex on the upper side. The id parts vertices that share a plane.
 */
export type Cuts = Float64Array;

export function chooseCuts(sample: Float64Array, partitions: number, by: "space" | "id"): Cuts {
  const cuts = new Float64Array(3 * partitions);
  const split = (members: Uint32Array, from: number, to: number): void => {
    if (to - from < 2 || members.length === 0) return;
    const axis = by === "id" ? ID : longestAxis(sample, members);
    const at = (member: number, column: number): number => sample[SAMPLE_WIDTH * member + column];
    members.sort((a, b) => at(a, axis) - at(b, axis) || at(a, ID) - at(b, ID));
    const middle = (from + to) >> 1;
    const below = Math.floor((members.length * (middle - from)) / (to - from));
    cuts.set([axis, at(members[below], axis), at(members[below], ID)], 3 * middle);
    split(members.subarray(0, below), from, middle);
    split(members.subarray(below), middle, to);
  };
  split(counting(sample.length / SAMPLE_WIDTH), 0, partitions);
  return cuts;
}

export function ownersOf({ ids, points, values }: VertexPart, cuts: Cuts): Uint32Array {
  const owners = new Uint32Array(values.length);
  for (let vertex = 0; vertex < owners.length; vertex++) {
    const id = idAt(ids, vertex);
    let from = 0;
    for (let to = cuts.length / 3; to - from > 1; ) {
      const middle = (from + to) >> 1;
      const [axis, cut] = [cuts[3 * middle], cuts[3 * middle + 1]];
      const position = axis === ID ? id : points[3 * vertex + axis];
      if (position < cut || (position === cut && id < cuts[3 * middle + 2])) to = middle;
      else from = middle;
    }
    owners[vertex] = from;
  }
  return owners;
}

function longestAxis(sample: Float64Array, members: Uint32Array): number {
  const lengths = [0, 1, 2].map((axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (const member of members) {
      low = Math.min(low, sample[SAMPLE_WIDTH * member + axis]);
      high = Math.max(high, sample[SAMPLE_WIDTH * member + axis]);
    }
    return high - low;
  });
  return lengths.indexOf(Math.max(...lengths));
}

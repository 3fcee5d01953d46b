import type { Vertices } from "./views.ts";

/**
 * The vertices that a partition owns, every tet that touches one, and those tets' other corners: the halo.
 * Vertices ascend by id, so local indices compare as ids do.
 */
export interface Partition extends Vertices {
  readonly index: number;
  readonly owners: Uint32Array;
  /** Four local indices each. After cleaning they ascend. */
  readonly tets: Int32Array;
  /** Each tet's input cell. Empty unless the run writes them. */
  readonly cells: Float64Array;
}

export function hasHalo({ owners, index }: Partition): boolean {
  for (let vertex = 0; vertex < owners.length; vertex++) if (owners[vertex] !== index) return true;
  return false;
}

/** Only the tets whose first corner the partition owns, so that each is in one partition. */
export function withOwnTets(partition: Partition): Partition {
  const { index, owners } = partition;
  const copy = { ...partition, tets: partition.tets.slice(), cells: partition.cells.slice() };
  return keepTets(copy, (at) => owners[copy.tets[at]] === index);
}

/** Compacts in place. `keeps` gets the offset of each tet's first corner. */
export function keepTets(partition: Partition, keeps: (at: number) => boolean): Partition {
  const { tets, cells } = partition;
  let to = 0;
  for (let at = 0; at < tets.length; at += 4) {
    if (!keeps(at)) continue;
    for (let k = 0; k < 4; k++) tets[to + k] = tets[at + k];
    if (cells.length > 0) cells[to / 4] = cells[at / 4];
    to += 4;
  }
  return { ...partition, tets: tets.subarray(0, to), cells: cells.subarray(0, to / 4) };
}

export function pickVertices({ ids, points, values }: Vertices, picked: ArrayLike<number>): Vertices {
  const count = picked.length;
  const kept = { ids: new Float64Array(count), points: new Float64Array(3 * count), values: new Float64Array(count) };
  for (let i = 0; i < count; i++) {
    kept.ids[i] = ids[picked[i]];
    kept.values[i] = values[picked[i]];
    for (let axis = 0; axis < 3; axis++) kept.points[3 * i + axis] = points[3 * picked[i] + axis];
  }
  return kept;
}

/** A volume as a grid of points, x running fastest, cut into blocks. Each voxel is six tets round its long diagonal. */
import { Growable } from "../../arrays.ts";
import type { Partition } from "../partition.ts";

/** The points from `low` up to `high`, along x, y and z. */
export interface Box {
  readonly low: readonly number[];
  readonly high: readonly number[];
}

export const TETS_PER_VOXEL = 6;
/** A block reads whole rows of x, so x is cut only while it is this many times longer than the other sides. */
const ROW_PREFERENCE = 4;
/** A tet is a way along a voxel's edges, from its first corner to its last. These are the first two steps' axes. */
const WAYS = [0, 1, 2].flatMap((first) => [1, 2].map((turn) => [first, (first + turn) % 3]));

export function voxelsOf(size: readonly number[]): number {
  return size.reduce((product, side) => product * (side - 1), 1);
}

export function sidesOf({ low, high }: Box): number[] {
  return low.map((start, axis) => high[axis] - start);
}

/** The points that each partition owns, by bisection, so that near numbers lie close together. Some may be none. */
export function blocksOf(size: readonly number[], partitions: number): Box[] {
  const split = (box: Box, count: number): Box[] => {
    if (count === 1) return [box];
    const sides = sidesOf(box);
    const lengths = sides.with(0, sides[0] / ROW_PREFERENCE).map((length, axis) => (sides[axis] > 1 ? length : 0));
    const axis = lengths.lastIndexOf(Math.max(...lengths));
    const first = count >> 1;
    const cut = box.low[axis] + Math.round((sides[axis] * first) / count);
    return [
      ...split({ low: box.low, high: box.high.with(axis, cut) }, first),
      ...split({ low: box.low.with(axis, cut), high: box.high }, count - first),
    ];
  };
  return split({ low: [0, 0, 0], high: size }, partitions);
}

export function withHalo({ low, high }: Box, size: readonly number[]): Box {
  return { low: low.map((at) => Math.max(0, at - 1)), high: high.map((at, axis) => Math.min(size[axis], at + 1)) };
}

/** The id and the owner of each point of `box`. */
export function pointsOf(box: Box, size: readonly number[], blocks: readonly Box[]): Pick<Partition, "ids" | "owners"> {
  const [nx, ny, nz] = sidesOf(box);
  const ids = new Float64Array(nx * ny * nz);
  const owners = new Uint32Array(ids.length);
  for (const [owner, block] of blocks.entries()) {
    const from = block.low.map((at, axis) => Math.max(at, box.low[axis]));
    const to = block.high.map((at, axis) => Math.min(at, box.high[axis]));
    for (let z = from[2]; z < to[2]; z++) {
      for (let y = from[1]; y < to[1]; y++) {
        const local = nx * (y - box.low[1] + ny * (z - box.low[2])) - box.low[0];
        const global = size[0] * (y + size[1] * z);
        for (let x = from[0]; x < to[0]; x++) {
          ids[local + x] = global + x;
          owners[local + x] = owner;
        }
      }
    }
  }
  return { ids, owners };
}

/** The tets of `box` that touch a vertex of the partition, and their voxels' numbers if `hasCells`. */
export function tetsOf(
  { index, owners }: Pick<Partition, "index" | "owners">,
  box: Box,
  size: readonly number[],
  hasCells: boolean,
): Pick<Partition, "tets" | "cells"> {
  const [nx, ny, nz] = sidesOf(box);
  const steps = [1, nx, nx * ny];
  const ways = Int32Array.from(WAYS.flatMap(([a, b]) => [steps[a], steps[a] + steps[b]]));
  const tets = new Int32Array(4 * TETS_PER_VOXEL * voxelsOf([nx, ny, nz]));
  const cells = new Growable(Float64Array, hasCells ? tets.length / 4 : 0);
  let end = 0;
  for (let z = 0; z < nz - 1; z++) {
    for (let y = 0; y < ny - 1; y++) {
      const firstCell = box.low[0] + (size[0] - 1) * (box.low[1] + y + (size[1] - 1) * (box.low[2] + z));
      for (let x = 0; x < nx - 1; x++) {
        const a = x + nx * (y + ny * z);
        const d = a + 1 + nx + nx * ny;
        for (let way = 0; way < ways.length; way += 2) {
          const b = a + ways[way];
          const c = a + ways[way + 1];
          if (owners[a] !== index && owners[b] !== index && owners[c] !== index && owners[d] !== index) continue;
          tets[end++] = a;
          tets[end++] = b;
          tets[end++] = c;
          tets[end++] = d;
          if (hasCells) cells.push(firstCell + x);
        }
      }
    }
  }
  return { tets: tets.subarray(0, end), cells: cells.view() };
}

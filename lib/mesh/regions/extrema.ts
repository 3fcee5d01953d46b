/** From the fates of a partition's nodes to the rows of `features/`. */
import { Growable } from "../../arrays.ts";
import { RowTable } from "../row-table.ts";
import { NODE, NONE } from "./graph.ts";
import type { Leaf } from "./leaf.ts";
import { FATE } from "./merges.ts";
import { addMass, MASS } from "./sums.ts";

/** By kind: minima, then maxima. */
export const SIGNS = [1, -1];

/** The columns of `features/`, and then the parent's x, y, z, value and persistence. */
export const EXTREMUM = {
  width: 17,
  kind: 0,
  vertex: 1,
  x: 2,
  value: 5,
  persistence: 6,
  saddle: 7,
  parent: 8,
  vertices: 9,
  volume: 10,
  integral: 11,
  parentX: 12,
} as const;

/** A kind, the id of an extremum, and a partition's part of its region's mass. */
export const SHARE_WIDTH = 2 + MASS.width;

export interface Labelled {
  /** The kept extrema that the partition owns, without their sums. */
  readonly extrema: Float64Array;
  /** The region of each local vertex, the halo's too. */
  readonly regions: Float64Array;
  readonly shares: Float64Array;
  /** Where each share goes. */
  readonly homes: Uint32Array;
}

export function labelLeaf(partition: number, kind: number, leaf: Leaf, fates: Float64Array): Labelled {
  const { nodes, nodeOf, masses } = leaf;
  const sign = SIGNS[kind];
  const extrema = new Growable(Float64Array);
  const homes = new Growable(Uint32Array);
  const shares = new RowTable(SHARE_WIDTH, 2);
  const share = new Float64Array(SHARE_WIDTH);
  share[0] = kind;
  const spotOf = (at: number): number[] => [
    ...fates.subarray(at + FATE.x, at + FATE.x + 3),
    sign * fates[at + FATE.value],
    fates[at + FATE.death] - fates[at + FATE.value],
  ];
  for (let node = 0; node < nodes.length / NODE.width; node++) {
    if (masses[MASS.width * node + MASS.vertices] === 0) continue;
    const at = FATE.width * node;
    share[1] = Math.abs(fates[at + FATE.region]);
    const row = shares.add(share);
    if (row === homes.length) homes.push(fates[at + FATE.home]);
    addMass(shares.rows(), SHARE_WIDTH * row + 2, masses, MASS.width * node);
    if (fates[at + FATE.region] !== fates[at + FATE.id] || fates[at + FATE.home] !== partition) continue;
    const dies = fates[at + FATE.parent] !== NONE;
    const parent = dies ? FATE.width * fates[at + FATE.parent] : at;
    const ids = dies ? [fates[at + FATE.saddle], fates[parent + FATE.id]].map(Math.abs) : [NONE, NONE];
    for (const value of [kind, share[1], ...spotOf(at), ...ids, 0, 0, 0, ...spotOf(parent)]) extrema.push(value);
  }
  const regions = new Float64Array(nodeOf.length);
  for (let vertex = 0; vertex < nodeOf.length; vertex++) {
    regions[vertex] = nodeOf[vertex] === NONE ? NONE : Math.abs(fates[FATE.width * nodeOf[vertex] + FATE.region]);
  }
  return { extrema: extrema.view(), regions, shares: shares.rows(), homes: homes.view() };
}

/** Fills in each extremum's vertices, volume and integral. */
export function sumShares(extrema: Float64Array, shares: Float64Array): void {
  const count = extrema.length / EXTREMUM.width;
  const rows = new RowTable(2, 2, count);
  for (let row = 0; row < count; row++) rows.add(extrema, EXTREMUM.width * row);
  const sums = new Float64Array(MASS.width * count);
  for (let at = 0; at < shares.length; at += SHARE_WIDTH)
    addMass(sums, MASS.width * rows.find(shares, at), shares, at + 2);
  for (let row = 0; row < count; row++) {
    const from = MASS.width * row;
    const to = EXTREMUM.width * row;
    extrema[to + EXTREMUM.vertices] = sums[from + MASS.vertices];
    extrema[to + EXTREMUM.volume] = sums[from + MASS.volume] + sums[from + MASS.volume + 1];
    extrema[to + EXTREMUM.integral] = sums[from + MASS.integral] + sums[from + MASS.integral + 1];
  }
}

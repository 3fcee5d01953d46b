/** What the summary and the report need to know of the distances, gathered as they are written. */
import { concat } from "../../arrays.ts";
import type { Lengths } from "./lengths.ts";

/** The greatest finite entry, and the number of the others. */
export interface Extremes {
  readonly diameter: number;
  readonly unreachable: number;
}

export interface Tally extends Extremes {
  /** Entries on a lattice of evenly spaced rows and columns: their places in it, row by row, and their lengths. */
  readonly cells: Uint32Array;
  readonly lengths: Float64Array;
}

/** A part of the distances, with `stride` entries a row. */
export interface Chunk {
  readonly top: number;
  readonly left: number;
  readonly rows: number;
  readonly columns: number;
  readonly stride: number;
  readonly values: Lengths;
}

export interface Lattice {
  readonly rows: readonly number[];
  readonly columns: readonly number[];
}

/** What `report.html` draws of them. */
export interface PathsReportData {
  readonly shape: readonly [sources: number, vertices: number];
  readonly diameter: number;
  /** Every edge counts 1. */
  readonly isInHops: boolean;
  /** If the sources were chosen, the ids of the first rows. */
  readonly chosenSources?: readonly string[];
  readonly lattice: Lattice;
  /** The ids of the lattice's rows and columns. */
  readonly sources: readonly string[];
  readonly targets: readonly string[];
  /** Its entries as float64, in base64. */
  readonly lengths: string;
  /** The cells that lead from a vertex to itself. */
  readonly loops: readonly number[];
}

const LATTICE_SIDE = 200;
/** A matrix of up to this many entries is shown whole. */
const MOST_WHOLE = 320 ** 2;
const LONGEST_WHOLE_SIDE = 4000;

export function latticeOf(sources: number, vertices: number): Lattice {
  const isWhole = sources * vertices <= MOST_WHOLE && vertices <= LONGEST_WHOLE_SIDE;
  const spread = (count: number): number[] => {
    const size = isWhole ? count : Math.min(count, LATTICE_SIDE);
    return Array.from({ length: size }, (_, i) => Math.floor(((i + 0.5) * count) / size));
  };
  return { rows: spread(sources), columns: spread(vertices) };
}

export function tallyChunk(chunk: Chunk, lattice: Lattice, extremes = extremesOf(chunk)): Tally {
  const { top, left, rows, columns, stride, values } = chunk;
  const [cells, lengths]: number[][] = [[], []];
  for (const [i, row] of lattice.rows.entries()) {
    for (let j = 0; row >= top && row < top + rows && j < lattice.columns.length; j++) {
      const column = lattice.columns[j] - left;
      if (column < 0 || column >= columns) continue;
      cells.push(i * lattice.columns.length + j);
      lengths.push(values[(row - top) * stride + column]);
    }
  }
  return { ...extremes, cells: Uint32Array.from(cells), lengths: Float64Array.from(lengths) };
}

function extremesOf({ rows, columns, stride, values }: Chunk): Extremes {
  let diameter = 0;
  let unreachable = 0;
  for (let row = 0; row < rows; row++) {
    for (let at = row * stride, end = at + columns; at < end; at++) {
      const length = values[at];
      if (length <= diameter) continue;
      if (length === Infinity) unreachable++;
      else diameter = length;
    }
  }
  return { diameter, unreachable };
}

export function mergeTallies(tallies: readonly Tally[]): Tally {
  return {
    diameter: tallies.reduce((most, { diameter }) => Math.max(most, diameter), 0),
    unreachable: tallies.reduce((sum, { unreachable }) => sum + unreachable, 0),
    cells: concat(
      Uint32Array,
      tallies.map(({ cells }) => cells),
    ),
    lengths: concat(
      Float64Array,
      tallies.map(({ lengths }) => lengths),
    ),
  };
}

/** How well coordinates keep the lengths in G, from one pass over its strips. */
import { LANES } from "../paths/types.ts";
import { address, TILE_ROWS, TILE_SIZE, type Workspace, workspace } from "./kernel.ts";
import { rowsOf, type Strip } from "./strips.ts";
import { toColumns } from "./vectors.ts";

/**
 * Sums over pairs of points, with g their length in G: Σg and Σg², and then four for each axis. Those are Σe, Σe² and
 * Σge, with e their distance along the axes so far, and Σg²(y + y′). Sums of different strips add up.
 */
export type PairSums = Float64Array;

const slotOf = (axis: number): number => 2 + 4 * axis;

export class Comparison {
  private readonly space: Workspace<"tile" | "squares" | "axes" | "sums">;
  private readonly count: number;

  /** `coordinates` is row-major. */
  constructor(
    coordinates: Float64Array,
    private readonly dims: number,
  ) {
    this.count = coordinates.length / dims;
    this.space = workspace({ tile: TILE_SIZE, squares: TILE_SIZE, axes: coordinates.length, sums: slotOf(dims) });
    for (const [j, axis] of toColumns(coordinates, dims).entries()) this.space.axes.set(axis, j * this.count);
  }

  add(strip: Strip): void {
    const { kernel, tile, squares, axes, sums } = this.space;
    const count = rowsOf(strip);
    const ragged = strip.lanes < LANES ? count : Math.min(count, Math.max(0, strip.source + LANES - strip.vertex));
    for (let row = 0; row < ragged; row++) this.addRaggedRow(strip, row);
    for (let row = ragged; row < count; row += TILE_ROWS) {
      const rows = Math.min(TILE_ROWS, count - row);
      tile.set(strip.values.subarray(row * LANES, (row + rows) * LANES));
      squares.fill(0);
      kernel.sumLengths(address(sums), address(tile), rows);
      for (let j = 0; j < this.dims; j++) {
        const ofRows = address(axes, j * this.count + strip.vertex + row);
        const ofLanes = address(axes, j * this.count + strip.source);
        kernel.compareAxis(address(sums, slotOf(j)), address(tile), address(squares), rows, ofRows, ofLanes);
      }
    }
  }

  result(): PairSums {
    return this.space.sums.slice();
  }

  private addRaggedRow({ source, lanes, vertex, values }: Strip, row: number): void {
    const { axes, sums } = this.space;
    for (let lane = 0; lane < Math.min(lanes, vertex + row - source); lane++) {
      const g = values[row * LANES + lane];
      sums[0] += g;
      sums[1] += g * g;
      for (let j = 0, squared = 0; j < this.dims; j++) {
        const y = axes[j * this.count + vertex + row];
        const other = axes[j * this.count + source + lane];
        squared += (y - other) ** 2;
        sums[slotOf(j)] += Math.sqrt(squared);
        sums[slotOf(j) + 1] += squared;
        sums[slotOf(j) + 2] += g * Math.sqrt(squared);
        sums[slotOf(j) + 3] += g * g * (y + other);
      }
    }
  }
}

/** 1 − ρ² over all `count`² entries, for 1, 2, … axes. Null where either side is constant. */
export function residualVariances(sums: PairSums, count: number, dims: number): (number | null)[] {
  const means = sums.map((sum) => (2 * sum) / count ** 2);
  const [g, gg] = means;
  return Array.from({ length: dims }, (_, j) => {
    const [e, ee, ge] = means.subarray(slotOf(j));
    const correlation = (ge - g * e) / Math.sqrt(gg - g * g) / Math.sqrt(ee - e * e);
    return Number.isFinite(correlation) ? Math.max(0, 1 - correlation ** 2) : null;
  });
}

/** μ · y for one axis y, where μ holds the column means of G∘². */
export function meansAlong(sums: PairSums, count: number, axis: number): number {
  return sums[slotOf(axis) + 3] / count;
}

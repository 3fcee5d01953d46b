/**
 * Finds posts on a mosaic's pixel grid without projecting each one.
 *
 * The globe is cut into cells whose size depends on the mosaic alone. In a cell, positions are interpolated from its
 * projected corners, or projected one by one if probes show that to be too coarse. A position is thus a function of
 * longitude and latitude only, and every tile of every level gets the same bits for a post.
 */
import type { Corners, Patch, Posts } from "./posts.ts";
import { EARTH_RADIUS, type Point } from "./projection.ts";

/** Posts along one axis that share the cell which starts at `origin` degrees. */
interface Run {
  readonly origin: number;
  readonly start: number;
  end: number;
}

const AIMED_ERROR_PIXELS = 0.002;
const ALLOWED_ERROR_PIXELS = 0.004;
/** The middles of a cell and of two sides. In a conformal map the sides' errors can cancel at the centre. */
const PROBES: readonly Point[] = [
  [0.5, 0.5],
  [0.5, 0],
  [0, 0.5],
];

export class Locator {
  private readonly cellDegrees: number;

  /** `exact` gives pixel coordinates from the outer corner. `linear` says that it is affine but for a jump at the far side of the globe. */
  constructor(
    private readonly exact: (lon: number, lat: number) => Point,
    pixelMetres: number,
    linear: boolean,
  ) {
    // Over an angle δ, a circle of the Earth's radius strays from its chord by R δ² / 8.
    const radians = linear ? 0.01 : Math.sqrt((8 * AIMED_ERROR_PIXELS * pixelMetres) / EARTH_RADIUS);
    this.cellDegrees = 180 / 2 ** Math.max(1, Math.ceil(Math.log2(Math.PI / radians)));
  }

  locate(posts: Posts, patch: Patch): void {
    const columns = this.cut(posts.lons, 180, patch.west, patch.east, posts.across);
    for (const row of this.cut(posts.lats, 90, patch.south, patch.north, posts.up)) {
      for (const column of columns) {
        const part = { west: column.start, east: column.end, south: row.start, north: row.end };
        const corners = this.cornersOf(column.origin, row.origin);
        if (corners) posts.interpolate(part, corners);
        else this.project(posts, part);
      }
    }
  }

  /** Splits the posts along one axis into runs that share a cell, and notes in `shares` how far across it each is. */
  private cut(degrees: Float64Array, half: number, start: number, end: number, shares: Float64Array): Run[] {
    const size = this.cellDegrees;
    const runs: Run[] = [];
    for (let i = start; i < end; i++) {
      const origin = Math.min(Math.floor((degrees[i] + half) / size) * size - half, half - size);
      shares[i] = (degrees[i] - origin) / size;
      if (runs.at(-1)?.origin !== origin) runs.push({ origin, start: i, end: i });
      runs[runs.length - 1].end++;
    }
    return runs;
  }

  private cornersOf(west: number, south: number): Corners | undefined {
    const at = (u: number, v: number): Point => this.exact(west + u * this.cellDegrees, south + v * this.cellDegrees);
    const corners = [at(0, 0), at(1, 0), at(0, 1), at(1, 1)] as const;
    const close = PROBES.every(([u, v]) =>
      at(u, v).every((value, axis) => {
        const lower = corners[0][axis] * (1 - u) + corners[1][axis] * u;
        const upper = corners[2][axis] * (1 - u) + corners[3][axis] * u;
        return Math.abs(lower * (1 - v) + upper * v - value) <= ALLOWED_ERROR_PIXELS;
      }),
    );
    return close ? corners : undefined;
  }

  private project(posts: Posts, patch: Patch): void {
    for (let j = patch.south; j < patch.north; j++) {
      for (let i = patch.west; i < patch.east; i++) posts.place(i, j, this.exact(posts.lons[i], posts.lats[j]));
    }
  }
}

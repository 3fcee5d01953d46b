/**
 * Finds posts on a mosaic's pixel grid without projecting each one.
 *
 * The globe is cut into cells whose size depends on the mosaic alone. In a cell, positions are interpolated from its
 * projected corners, or projected one by one if probes show that to be too coarse. A position is thus a function of
 * longitude and latitude only, and every tile of every level gets the same bits for a post.
 */
import { EARTH_RADIUS, type Point } from "./projection.ts";

/** A tile's posts, and a place for their positions. Arrays of all posts are in rows from the south. */
export interface Posts {
  /** From -180 up to but excluding 180. */
  readonly lons: Float64Array;
  readonly lats: Float64Array;
  /** Pixel centres are at whole numbers here. NaN where the projection has no answer. */
  readonly columns: Float64Array;
  readonly rows: Float64Array;
}

/** Half-open ranges of post indices. */
export interface Patch {
  readonly west: number;
  readonly south: number;
  readonly east: number;
  readonly north: number;
}

/** Posts along one axis that share the cell which starts at `origin` degrees. */
interface Run {
  readonly origin: number;
  readonly start: number;
  end: number;
}

/** South-west, south-east, north-west and north-east. */
type Corners = readonly [Point, Point, Point, Point];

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
    const across = this.cut(posts.lons, 180, patch.west, patch.east);
    const up = this.cut(posts.lats, 90, patch.south, patch.north);
    for (const row of up.runs) {
      for (const column of across.runs) {
        const part = { west: column.start, east: column.end, south: row.start, north: row.end };
        const corners = this.cornersOf(column.origin, row.origin);
        if (corners) interpolate(posts, part, corners, across.shares, up.shares);
        else this.project(posts, part);
      }
    }
  }

  /** Splits the posts along one axis into runs that share a cell, and finds how far across its cell each is. */
  private cut(degrees: Float64Array, half: number, start: number, end: number): { runs: Run[]; shares: Float64Array } {
    const size = this.cellDegrees;
    const runs: Run[] = [];
    const shares = new Float64Array(end);
    for (let i = start; i < end; i++) {
      const origin = Math.min(Math.floor((degrees[i] + half) / size) * size - half, half - size);
      shares[i] = (degrees[i] - origin) / size;
      if (runs.at(-1)?.origin !== origin) runs.push({ origin, start: i, end: i });
      runs[runs.length - 1].end++;
    }
    return { runs, shares };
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

  private project({ lons, lats, columns, rows }: Posts, patch: Patch): void {
    for (let j = patch.south; j < patch.north; j++) {
      for (let i = patch.west; i < patch.east; i++) {
        const [column, row] = this.exact(lons[i], lats[j]);
        columns[j * lons.length + i] = column - 0.5;
        rows[j * lons.length + i] = row - 0.5;
      }
    }
  }
}

function interpolate(posts: Posts, patch: Patch, corners: Corners, across: Float64Array, up: Float64Array): void {
  const { columns, rows } = posts;
  const { west, east } = patch;
  const [sw, se, nw, ne] = corners;
  for (let j = patch.south; j < patch.north; j++) {
    const column = sw[0] + (nw[0] - sw[0]) * up[j] - 0.5;
    const row = sw[1] + (nw[1] - sw[1]) * up[j] - 0.5;
    const columnSpan = se[0] + (ne[0] - se[0]) * up[j] - 0.5 - column;
    const rowSpan = se[1] + (ne[1] - se[1]) * up[j] - 0.5 - row;
    for (let i = west, post = j * posts.lons.length + west; i < east; i++, post++) {
      columns[post] = column + columnSpan * across[i];
      rows[post] = row + rowSpan * across[i];
    }
  }
}

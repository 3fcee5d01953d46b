/**
 * Interpolates a mosaic's voids from their rims. An invalid pixel is part of a void if valid ones lie within 1,024
 * pixels in all four directions, or lie at most 250 m apart in its row or its column. The open sea is neither.
 */
import type { Affine } from "../../formats/tiff/metadata.ts";
import type { Mosaic } from "./mosaic.ts";
import type { Posts } from "./posts.ts";
import { groundPixel, type Projection } from "./projection.ts";
import { EMPTY_SQUARE, keptSquares, SQUARE, type Square, SquareReader } from "./squares.ts";

const ENCLOSED_PIXELS = 1024;
const RIVER_METRES = 250;
const MOST_RIVER_PIXELS = 8192;
const AREA = SQUARE * SQUARE;

/** Left, right, up and down. Direction `d ^ 1` is the opposite of `d`. */
const DIRECTIONS = [
  [-1, 0],
  [1, 0],
  [0, -1],
  [0, 1],
];

/** For each pixel of a square, the nearest valid one in one direction. The distance is infinite if none is in reach. */
interface Rim {
  readonly distances: Float32Array;
  readonly heights: Float32Array;
}

/** Each is filled and used without a wait between, so all mosaics share them. */
let rims: readonly Rim[] | undefined;

/** The furthest that a rim can be from a pixel of its void. */
export function voidPixels({ metres }: Projection, t: Affine): number {
  const pixelMetres = Math.min(Math.hypot(t[1], t[4]), Math.hypot(t[2], t[5])) * metres;
  return Math.max(ENCLOSED_PIXELS, Math.min(MOST_RIVER_PIXELS, Math.ceil(RIVER_METRES / pixelMetres)));
}

export class Voids {
  private readonly reach: number;
  private readonly filled = new SquareReader((column, row) => this.fillSquare(column, row));
  private readonly outlineAt = keptSquares(async (column, row) => outlineOf(await this.readSquare(column, row)));

  constructor(private readonly mosaic: Mosaic) {
    this.reach = voidPixels(mosaic.projection, mosaic.transform);
  }

  /** Writes `into` for the posts in a void that have no height yet. Returns whether it looked at any pixel. */
  async paint(posts: Posts, into: Float32Array): Promise<boolean> {
    const found = this.mosaic.locateFar(posts);
    if (!found) return false;
    const { patch, hull } = found;
    const { heights, lons } = posts;
    const [columns, rows] = posts.positions;
    let hasLooked = false;
    for (let j = patch.south; j < patch.north; j++) {
      for (let post = j * lons.length + patch.west; post < j * lons.length + patch.east; post++) {
        if (!Number.isNaN(heights[post])) continue;
        const x = columns[post];
        const y = rows[post];
        if (!(x >= hull.left - 0.5 && x < hull.right - 0.5 && y >= hull.top - 0.5 && y < hull.bottom - 0.5)) continue;
        hasLooked = true;
        into[post] = this.filled.peek(x, y) ?? (await this.filled.read(x, y));
      }
    }
    return hasLooked;
  }

  private readSquare(column: number, row: number): Promise<Square> {
    return this.mosaic.readWindow({ left: column * SQUARE, top: row * SQUARE, width: SQUARE, height: SQUARE });
  }

  private async fillSquare(column: number, row: number): Promise<Square> {
    const own = await this.readSquare(column, row);
    if (own.length > 0 && !own.includes(Number.NaN)) return own;
    const beyond: Float32Array[] = [];
    for (const direction of DIRECTIONS.keys()) beyond.push(await this.lookBeyond(column, row, direction));
    const meets = beyond.map((lines) => lines.subarray(0, SQUARE).some(Number.isFinite));
    if (own.length === 0 && !(meets[0] && meets[1]) && !(meets[2] && meets[3])) return EMPTY_SQUARE;

    const square = own.length > 0 ? own : new Float32Array(AREA).fill(Number.NaN);
    const { projection, transform } = this.mosaic;
    const { across, down } = groundPixel(projection, transform, [(column + 0.5) * SQUARE, (row + 0.5) * SQUARE]);
    rims ??= DIRECTIONS.map(() => ({ distances: new Float32Array(AREA), heights: new Float32Array(AREA) }));
    for (const [direction, rim] of rims.entries()) sweep(square, direction, beyond[direction], this.reach, rim);
    interpolate(square, rims, RIVER_METRES / across, RIVER_METRES / down);
    return square;
  }

  /** For each line of a square: the pixels from its last to the nearest valid one beyond it, and then those heights. */
  private async lookBeyond(column: number, row: number, direction: number): Promise<Float32Array> {
    const lines = new Float32Array(2 * SQUARE).fill(Infinity, 0, SQUARE);
    const [right, down] = DIRECTIONS[direction];
    for (let step = 1; (step - 1) * SQUARE < this.reach && lines.includes(Infinity); step++) {
      const outline = await this.outlineAt(column + step * right, row + step * down);
      const facing = outline.subarray(2 * SQUARE * (direction ^ 1));
      for (let line = 0; line < SQUARE && facing.length > 0; line++) {
        if (lines[line] !== Infinity || facing[line] === Infinity) continue;
        lines[line] = (step - 1) * SQUARE + facing[line] + 1;
        lines[SQUARE + line] = facing[SQUARE + line];
      }
    }
    return lines;
  }
}

/** A line's first pixel on one side of a square, and the steps to the next line and further into the square. */
function sideOf(direction: number): { first: number; nextLine: number; inward: number } {
  const along = direction < 2 ? 1 : SQUARE;
  const isFar = direction % 2 === 1;
  return { first: isFar ? (SQUARE - 1) * along : 0, nextLine: SQUARE / along, inward: isFar ? -along : along };
}

/** For each side and each line: the invalid pixels before its first valid one, and then those heights. */
function outlineOf(square: Square): Float32Array {
  if (square.length === 0) return square;
  const outline = new Float32Array(8 * SQUARE);
  for (const direction of DIRECTIONS.keys()) {
    const { first, nextLine, inward } = sideOf(direction);
    for (let line = 0; line < SQUARE; line++) {
      const start = first + line * nextLine;
      let depth = 0;
      while (depth < SQUARE && Number.isNaN(square[start + depth * inward])) depth++;
      outline[2 * SQUARE * direction + line] = depth < SQUARE ? depth : Infinity;
      outline[2 * SQUARE * direction + SQUARE + line] = depth < SQUARE ? square[start + depth * inward] : 0;
    }
  }
  return outline;
}

function sweep(square: Square, direction: number, beyond: Float32Array, reach: number, rim: Rim): void {
  const { first, nextLine, inward } = sideOf(direction);
  const { distances, heights } = rim;
  for (let line = 0; line < SQUARE; line++) {
    let distance = beyond[line];
    let height = beyond[SQUARE + line];
    for (let depth = 0, at = first + line * nextLine; depth < SQUARE; depth++, at += inward, distance++) {
      if (Number.isNaN(square[at])) {
        distances[at] = distance <= reach ? distance : Infinity;
        heights[at] = height;
      } else {
        distance = 0;
        height = square[at];
      }
    }
  }
}

/** Along the row and along the column, each weighted by the inverse of its span. A river's widths are in pixels. */
function interpolate(
  square: Square,
  [left, right, up, down]: readonly Rim[],
  riverAcross: number,
  riverDown: number,
): void {
  const between = (from: Rim, to: Rim, at: number, span: number): number =>
    from.heights[at] + ((to.heights[at] - from.heights[at]) * from.distances[at]) / span;
  for (let at = 0; at < AREA; at++) {
    if (!Number.isNaN(square[at])) continue;
    const width = left.distances[at] + right.distances[at];
    const height = up.distances[at] + down.distances[at];
    const furthest = Math.max(left.distances[at], right.distances[at], up.distances[at], down.distances[at]);
    if (!(furthest <= ENCLOSED_PIXELS || width <= riverAcross || height <= riverDown)) continue;
    const inRow = width < Infinity ? between(left, right, at, width) / width : 0;
    const inColumn = height < Infinity ? between(up, down, at, height) / height : 0;
    square[at] = (inRow + inColumn) / (1 / width + 1 / height);
  }
}

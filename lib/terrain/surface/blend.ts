/**
 * Fades a layer into those below it. Its weight grows with the distance from the nearest place that it does not cover.
 * That distance is measured on a lattice of longitudes and latitudes that depends on the layer alone, so every tile
 * gets the same bits.
 */
import { widenBox } from "./boxes.ts";
import type { Mosaic } from "./mosaic.ts";
import { Posts } from "./posts.ts";
import { METRES_PER_DEGREE, type Point } from "./projection.ts";
import { keptSquares, SQUARE, type Square, SquareReader } from "./squares.ts";
import type { Raster } from "./types.ts";

/** A blend that is wider than this many pixels is measured in this many steps or up to twice as many. */
const MOST_STEPS = 128;
/** Near a pole, the blend is narrower from west to east than this would allow. */
const MOST_SQUARES_ACROSS = 4;

/** Where the outline is sampled, while the tile's own posts are in use. */
let outlinePosts: Posts | undefined;

const cosine = (degrees: number): number => Math.max(0, Math.cos((degrees * Math.PI) / 180));

export function blendStepsOf(metres: number, { shortSideMetres, latitude }: Raster): Point {
  const wanted = Math.max(shortSideMetres, metres / MOST_STEPS) / METRES_PER_DEGREE;
  const stepBelow = (degrees: number): number => 180 / 2 ** Math.ceil(Math.log2(180 / degrees));
  return [stepBelow(wanted / Math.max(0.01, cosine(latitude))), stepBelow(wanted)];
}

/** A blended raster has a say in all heights within the blend's width of it. */
export function withinBlend(raster: Raster, metres: number, steps: Point): Pick<Raster, "reach" | "voidReach"> {
  const reach = raster.reach.flatMap((box) => widenBox(box, 1.01 * metres, [3 * steps[0], 3 * steps[1]]));
  return { reach, voidReach: [...raster.voidReach, ...reach] };
}

export class Blend {
  private readonly distances = new SquareReader((column, row) => this.measure(column, row));
  private readonly gapsAt = keptSquares((column, row) => this.findGaps(column, row));

  constructor(
    private readonly mosaics: readonly Mosaic[],
    private readonly metres: number,
    private readonly steps: Point,
  ) {}

  /** Lays the layer's `own` heights over the posts' heights, which are those of the layers below. */
  async apply({ lons, lats, heights }: Posts, own: Float32Array): Promise<void> {
    for (let post = 0; post < own.length; post++) {
      if (Number.isNaN(own[post])) continue;
      const below = heights[post];
      let weight = 1;
      if (!Number.isNaN(below)) {
        const x = lons[post % lons.length] / this.steps[0];
        const y = lats[Math.floor(post / lons.length)] / this.steps[1];
        weight = (this.distances.peek(x, y) ?? (await this.distances.read(x, y))) / this.metres;
      }
      heights[post] = weight < 1 ? below + (own[post] - below) * Math.max(0, weight) : own[post];
    }
  }

  /** 1 for each node that the layer does not cover. Empty if it covers all. A sliver between two mosaics is covered. */
  private async findGaps(column: number, row: number): Promise<Uint8Array> {
    outlinePosts ??= new Posts(SQUARE);
    const posts = outlinePosts;
    const nodes = (first: number, step: number): number[] =>
      Array.from({ length: SQUARE }, (_, i) => (first * SQUARE + i) * step);
    posts.moveTo({ lons: nodes(column, this.steps[0]), lats: nodes(row, this.steps[1]) });
    posts.heights.fill(Number.NaN);
    const near = this.mosaics.filter((mosaic) => mosaic.isNear(posts));
    for (const mosaic of near) await mosaic.paint(posts, "nearest", posts.heights);
    if (!posts.hasGaps()) return new Uint8Array(0);
    const sides = new Uint8Array(SQUARE * SQUARE);
    for (const mosaic of near.length > 1 ? near : []) {
      await mosaic.paint(posts, "slivers", posts.own.fill(Number.NaN));
      for (let node = 0; node < sides.length; node++) sides[node] += Number(!Number.isNaN(posts.own[node]));
    }
    return sides.map((count, node) => Number(Number.isNaN(posts.heights[node]) && count < 2));
  }

  /** Metres to the outline, which lies half a step before the nearest gap. They stop a little past the blend's width. */
  private async measure(column: number, row: number): Promise<Square> {
    const down = this.steps[1] * METRES_PER_DEGREE;
    const acrossAt = (j: number): number =>
      this.steps[0] * METRES_PER_DEGREE * cosine((row * SQUARE + j) * this.steps[1]);
    const limit = this.metres + down;
    const rowsOut = Math.ceil(limit / down / SQUARE);
    const columnsOut = Math.min(
      MOST_SQUARES_ACROSS,
      Math.ceil(limit / Math.min(acrossAt(0), acrossAt(SQUARE)) / SQUARE),
    );
    const width = (2 * columnsOut + 1) * SQUARE;
    // For each of the square's rows and each column in reach: the rows to the nearest gap in that column.
    const rises = new Float32Array(SQUARE * width).fill(Infinity);
    for (let i = -columnsOut; i <= columnsOut; i++) {
      const stack: Uint8Array[] = [];
      for (let j = -rowsOut; j <= rowsOut; j++) stack.push(await this.gapsAt(column + i, row + j));
      if (stack.some((gaps) => gaps.length > 0))
        measureColumns(stack, rises.subarray((i + columnsOut) * SQUARE), width);
    }
    const square = new Float32Array(SQUARE * SQUARE);
    for (let j = 0; j < SQUARE; j++) {
      const line = rises.subarray(j * width, (j + 1) * width);
      const squared = lowerEnvelope(line, down, Math.max(acrossAt(j), 1e-6), columnsOut * SQUARE);
      square.set(
        squared.map((value) => Math.min(limit, Math.sqrt(value)) - down / 2),
        j * SQUARE,
      );
    }
    return square;
  }
}

/** `stack` is a column of squares, and `into` gets the rows of its middle one, `stride` apart. */
function measureColumns(stack: readonly Uint8Array[], into: Float32Array, stride: number): void {
  const middle = (stack.length >> 1) * SQUARE;
  for (const step of [1, -1]) {
    const since = new Float32Array(SQUARE).fill(Infinity);
    const end = step > 0 ? middle + SQUARE : middle - 1;
    for (let j = step > 0 ? 0 : stack.length * SQUARE - 1; j !== end; j += step) {
      const gaps = stack[Math.floor(j / SQUARE)];
      const start = (j % SQUARE) * SQUARE;
      for (let i = 0; i < SQUARE; i++) since[i] = gaps.length > 0 && gaps[start + i] ? 0 : since[i] + 1;
      if (j < middle || j >= middle + SQUARE) continue;
      const line = (j - middle) * stride;
      for (let i = 0; i < SQUARE; i++) into[line + i] = Math.min(into[line + i], since[i]);
    }
  }
}

/**
 * The squared distance to the nearest gap, for SQUARE columns from `first`: the lowest of one parabola for each column
 * (Felzenszwalb and Huttenlocher, "Distance transforms of sampled functions", 2012).
 */
function lowerEnvelope(rises: Float32Array, down: number, across: number, first: number): Float64Array {
  const columns: number[] = [];
  const starts: number[] = [];
  const lifted = (column: number): number => ((rises[column] * down) / across) ** 2 + column ** 2;
  for (let column = 0; column < rises.length; column++) {
    if (rises[column] === Infinity) continue;
    let start = -Infinity;
    while (columns.length > 0) {
      const last = columns[columns.length - 1];
      start = (lifted(column) - lifted(last)) / (2 * (column - last));
      if (start > starts[starts.length - 1]) break;
      columns.pop();
      starts.pop();
    }
    columns.push(column);
    starts.push(start);
  }
  const squared = new Float64Array(SQUARE).fill(Infinity);
  for (let i = 0, k = 0; i < SQUARE && columns.length > 0; i++) {
    while (starts[k + 1] < first + i) k++;
    squared[i] = ((first + i - columns[k]) * across) ** 2 + (rises[columns[k]] * down) ** 2;
  }
  return squared;
}

/** A tile's posts, their positions on one mosaic's grid and a window of its pixels, all in the resampling kernel's memory. */
import kernelCode from "../../../generated/terrain/resample.wasm.ts";
import type { Window } from "../../formats/tiff/window.ts";
import { instantiate } from "../../wasm.ts";
import type { Point } from "./projection.ts";

/** Half-open ranges of post indices. */
export interface Patch {
  readonly west: number;
  readonly south: number;
  readonly east: number;
  readonly north: number;
}

/** South-west, south-east, north-west and north-east. */
export type Corners = readonly [Point, Point, Point, Point];

export type Resampling = "bilinear" | "nearest";

interface Kernel {
  allocate(bytes: number): number;
  attach(side: number, columns: number, rows: number, pixels: number): void;
  choose(west: number, south: number, east: number, north: number): void;
  interpolate(to: number, across: number, up: number, sw: number, se: number, nw: number, ne: number): void;
  range(from: number, to: number): void;
  resample(to: number, left: number, top: number, width: number, height: number, bilinear: boolean): number;
}

/** Posts that spread over more pixels than this are sampled in parts, so memory is bounded at any zoom. */
export const MAX_WINDOW_SIDE = 1024;

/** Arrays of all posts are in rows from the south. */
export class Posts {
  /** From -180 up to but excluding 180. */
  readonly lons: Float64Array;
  readonly lats: Float64Array;
  /** How far each column and each row of posts lies across its cell, for `interpolate`. */
  readonly across: Float64Array;
  readonly up: Float64Array;
  /** Room for a window of the largest size, for `resample`. */
  readonly pixels: Float32Array;
  /** Two values for each post, which `resample` can write to. */
  readonly heights: Float32Array;
  readonly lifts: Float32Array;
  /** Column and row, with pixel centres at whole numbers. NaN where the projection has no answer. */
  private readonly positions: readonly Float64Array[];
  private readonly range: Float64Array;
  private readonly kernel = instantiate<Kernel>(kernelCode);

  constructor(private readonly cells: number) {
    const side = cells + 3;
    let at = this.kernel.allocate(16 + 32 * side + 24 * side ** 2 + 4 * MAX_WINDOW_SIDE ** 2);
    const take = <A extends ArrayBufferView>(
      Type: new (buffer: ArrayBuffer, at: number, length: number) => A,
      length: number,
    ): A => {
      const array = new Type(this.kernel.memory.buffer, at, length);
      at += array.byteLength;
      return array;
    };
    this.range = take(Float64Array, 2);
    [this.lons, this.lats, this.across, this.up] = [0, 1, 2, 3].map(() => take(Float64Array, side));
    this.positions = [take(Float64Array, side ** 2), take(Float64Array, side ** 2)];
    [this.heights, this.lifts] = [take(Float32Array, side ** 2), take(Float32Array, side ** 2)];
    this.pixels = take(Float32Array, MAX_WINDOW_SIDE ** 2);
    this.kernel.attach(side, this.positions[0].byteOffset, this.positions[1].byteOffset, this.pixels.byteOffset);
  }

  /** The arithmetic is exact, since a post's spacing is 45 times a power of two. */
  moveTo(z: number, x: number, y: number): void {
    const { cells, lons, lats } = this;
    const step = 180 / 2 ** z / cells;
    for (let i = 0; i < lons.length; i++) {
      const lon = (x * cells + i - 1) * step - 180;
      lons[i] = lon < -180 ? lon + 360 : lon >= 180 ? lon - 360 : lon;
      lats[i] = Math.max(-90, Math.min(90, (y * cells + i - 1) * step - 90));
    }
  }

  /** Positions are given from the grid's outer corner, here and in `interpolate`. */
  place(i: number, j: number, position: Point): void {
    this.positions[0][j * this.lons.length + i] = position[0] - 0.5;
    this.positions[1][j * this.lons.length + i] = position[1] - 0.5;
  }

  interpolate(patch: Patch, corners: Corners): void {
    this.choose(patch);
    for (const [axis, { byteOffset }] of this.positions.entries()) {
      const [sw, se, nw, ne] = corners.map((corner) => corner[axis] - 0.5);
      this.kernel.interpolate(byteOffset, this.across.byteOffset, this.up.byteOffset, sw, se, nw, ne);
    }
  }

  /** The pixels that the patch's posts need, or undefined if none has a position. */
  windowFor(patch: Patch): Window | undefined {
    this.choose(patch);
    const [[left, right], [top, bottom]] = this.positions.map(({ byteOffset }) => {
      this.kernel.range(byteOffset, this.range.byteOffset);
      return [Math.floor(this.range[0]), Math.floor(this.range[1]) + 2];
    });
    return left < right ? { left, top, width: right - left, height: bottom - top } : undefined;
  }

  /** Writes the posts that `pixels` covers, leaves the others, and returns whether there were any of the former. */
  resample(patch: Patch, { left, top, width, height }: Window, method: Resampling, into: Float32Array): boolean {
    this.choose(patch);
    return this.kernel.resample(into.byteOffset, left, top, width, height, method === "bilinear") !== 0;
  }

  private choose({ west, south, east, north }: Patch): void {
    this.kernel.choose(west, south, east, north);
  }
}

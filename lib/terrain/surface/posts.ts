/** A tile's posts, their positions on one mosaic's grid and a window of its pixels, all in the resampling kernel's memory. */
import kernelCode from "../../../generated/terrain/resample.wasm.ts";
import type { Window } from "../../formats/tiff/window.ts";
import { instantiate } from "../../wasm.ts";
import type { Point } from "./projection.ts";
import type { Box, Lattice } from "./types.ts";

/** Half-open ranges of post indices. */
export interface Patch {
  readonly west: number;
  readonly south: number;
  readonly east: number;
  readonly north: number;
}

/** South-west, south-east, north-west and north-east. */
export type Corners = readonly [Point, Point, Point, Point];

/** `slivers` gives the posts that have no height yet that of the valid ones among their four nearest pixels. */
export type Painting = "bilinear" | "nearest" | "slivers";

interface Kernel {
  allocate(bytes: number): number;
  attach(side: number, columns: number, rows: number, pixels: number): void;
  choose(west: number, south: number, east: number, north: number): void;
  interpolate(to: number, across: number, up: number, sw: number, se: number, nw: number, ne: number): void;
  range(from: number, to: number): void;
  resample(to: number, left: number, top: number, width: number, height: number, bilinear: boolean): number;
  closeSlivers(to: number, heights: number, left: number, top: number, width: number): number;
  hasGaps(heights: number): number;
  blendLines(to: number, first: number, second: number, share: number): void;
  settle(heights: number, lifts: number, fill: number, range: number): void;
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
  /** Values for each post: the surface so far, one layer, one mosaic and a geoid. NaN where there is none. */
  readonly heights: Float32Array;
  readonly layer: Float32Array;
  readonly own: Float32Array;
  readonly lifts: Float32Array;
  /** Two rows of values, for `blendLines`. */
  readonly lines: readonly Float32Array[];
  /** Column and row, with pixel centres at whole numbers. NaN where the projection has no answer. */
  readonly positions: readonly Float64Array[];
  /** Round all posts. It may pass ±180. */
  box: Box = [0, 0, 0, 0];
  private readonly range: Float64Array;
  private readonly kernel = instantiate<Kernel>(kernelCode);

  constructor(private readonly side: number) {
    let at = this.kernel.allocate(16 + 40 * side + 32 * side ** 2 + 4 * MAX_WINDOW_SIDE ** 2);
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
    [this.heights, this.layer, this.own, this.lifts] = [0, 1, 2, 3].map(() => take(Float32Array, side ** 2));
    this.lines = [take(Float32Array, side), take(Float32Array, side)];
    this.pixels = take(Float32Array, MAX_WINDOW_SIDE ** 2);
    this.kernel.attach(side, this.positions[0].byteOffset, this.positions[1].byteOffset, this.pixels.byteOffset);
  }

  moveTo({ lons, lats }: Lattice): void {
    const last = this.side - 1;
    for (let i = 0; i <= last; i++) {
      this.lons[i] = lons[i] - 360 * Math.floor((lons[i] + 180) / 360);
      this.lats[i] = Math.max(-90, Math.min(90, lats[i]));
    }
    this.box = [lons[0], this.lats[0], lons[last], this.lats[last]];
  }

  hasGaps(): boolean {
    return this.kernel.hasGaps(this.heights.byteOffset) !== 0;
  }

  /** Sets one row of `into` to the values `share` of the way from the first of `lines` to the second. */
  blendLines(into: Float32Array, row: number, share: number): void {
    const [first, second] = this.lines;
    this.kernel.blendLines(into.byteOffset + 4 * row * this.side, first.byteOffset, second.byteOffset, share);
  }

  /** Fills the gaps in `heights`, and adds `lifts` to all. Returns the range of those that were no gaps. */
  settle(fill: number): Point {
    this.kernel.settle(this.heights.byteOffset, this.lifts.byteOffset, fill, this.range.byteOffset);
    return [this.range[0], this.range[1]];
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
  resample(patch: Patch, { left, top, width, height }: Window, method: Painting, into: Float32Array): boolean {
    this.choose(patch);
    if (method === "slivers")
      return this.kernel.closeSlivers(into.byteOffset, this.heights.byteOffset, left, top, width) !== 0;
    return this.kernel.resample(into.byteOffset, left, top, width, height, method === "bilinear") !== 0;
  }

  private choose({ west, south, east, north }: Patch): void {
    this.kernel.choose(west, south, east, north);
  }
}

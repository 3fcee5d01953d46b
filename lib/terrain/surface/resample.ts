/** Heights at located posts, from a window of a mosaic's pixels. No result depends on where the window starts. */
import type { Window } from "../../formats/tiff/window.ts";
import type { Patch, Posts } from "./locate.ts";

export interface Pixels extends Window {
  /** NaN where invalid. */
  readonly heights: Float32Array;
}

/** Writes the posts that the pixels cover, leaves the others, and returns whether there were any of the former. */
export type Resampler = (pixels: Pixels, posts: Posts, patch: Patch, into: Float32Array) => boolean;

/** A post this close to a valid pixel, in pixels, is on its border and counts as inside. */
const BORDER = 1e-6;

/** The pixels that the patch's posts need, or undefined if no post has a position. */
export function windowFor({ lons, columns, rows }: Posts, { west, south, east, north }: Patch): Window | undefined {
  let left = Infinity;
  let top = Infinity;
  let right = -Infinity;
  let bottom = -Infinity;
  for (let j = south; j < north; j++) {
    for (let post = j * lons.length + west, end = post + east - west; post < end; post++) {
      const column = columns[post];
      const row = rows[post];
      if (column < left) left = column;
      if (column > right) right = column;
      if (row < top) top = row;
      if (row > bottom) bottom = row;
    }
  }
  if (left > right) return undefined;
  [left, top] = [Math.floor(left), Math.floor(top)];
  return { left, top, width: Math.floor(right) + 2 - left, height: Math.floor(bottom) + 2 - top };
}

export const bilinear: Resampler = (pixels, { lons, columns, rows }, { west, south, east, north }, into) => {
  const { heights, left, top } = pixels;
  const width = pixels.width | 0;
  let covered = false;
  for (let j = south; j < north; j++) {
    for (let post = j * lons.length + west, end = post + east - west; post < end; post++) {
      const column = Math.floor(columns[post]);
      const row = Math.floor(rows[post]);
      const u = columns[post] - column;
      const v = rows[post] - row;
      const at = (Math.imul(row - top, width) + ((column - left) | 0)) | 0;
      const upper = heights[at] + (heights[at + 1] - heights[at]) * u;
      const lower = heights[at + width] + (heights[at + width + 1] - heights[at + width]) * u;
      let height = upper + (lower - upper) * v;
      if (Number.isNaN(height)) {
        if (Number.isNaN(holder(heights, at, width, u, v))) continue;
        height = blendValid(heights, at, width, u, v);
      }
      into[post] = height;
      covered = true;
    }
  }
  return covered;
};

export const nearest: Resampler = (pixels, { lons, columns, rows }, { west, south, east, north }, into) => {
  const { heights, left, top, width } = pixels;
  let covered = false;
  for (let j = south; j < north; j++) {
    for (let post = j * lons.length + west, end = post + east - west; post < end; post++) {
      const column = Math.floor(columns[post]);
      const row = Math.floor(rows[post]);
      const at = ((row - top) * width + column - left) | 0;
      const height = holder(heights, at, width, columns[post] - column, rows[post] - row);
      if (Number.isNaN(height)) continue;
      into[post] = height;
      covered = true;
    }
  }
  return covered;
};

/** The pixel that holds the point (u, v) between four centres. On a border, any valid pixel that touches it will do. */
function holder(heights: Float32Array, at: number, width: number, u: number, v: number): number {
  for (let down = v >= 0.5 - BORDER ? 1 : 0; down >= (v > 0.5 + BORDER ? 1 : 0); down--) {
    for (let right = u >= 0.5 - BORDER ? 1 : 0; right >= (u > 0.5 + BORDER ? 1 : 0); right--) {
      const height = heights[at + down * width + right];
      if (!Number.isNaN(height + u + v)) return height;
    }
  }
  return Number.NaN;
}

function blendValid(heights: Float32Array, at: number, width: number, u: number, v: number): number {
  let sum = 0;
  let weights = 0;
  for (let corner = 0; corner < 4; corner++) {
    const height = heights[at + (corner >> 1) * width + (corner & 1)];
    if (Number.isNaN(height)) continue;
    const weight = (corner & 1 ? u : 1 - u) * (corner >> 1 ? v : 1 - v);
    sum += weight * height;
    weights += weight;
  }
  return sum / weights;
}

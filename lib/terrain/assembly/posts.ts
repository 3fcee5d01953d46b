/** A tile's posts, and which of them may still be inserted. */
import { TOP } from "./delaunay";

export const MAX_GRID: i32 = 512;

/** The input: (G + 3)² heights in rows from the south, the tile's posts with a ring round them. */
export const posts = new StaticArray<f32>((MAX_GRID + 3) * (MAX_GRID + 3));
/** The same layout less `lowest`, which keeps single precision fine enough. A post that may not be inserted is NaN. */
export const open = new StaticArray<f32>((MAX_GRID + 3) * (MAX_GRID + 3) + 8);
/** The stored coordinate of each column. */
export const columnUs = new StaticArray<f32>(MAX_GRID + 16);

export let grid: i32 = 0;
export let lowest: f32 = 0;
export let highest: f32 = 0;
/** log2 of the stored units in a cell. */
export let shift: i32 = 0;

/** round(32767 i / G), for G a power of two. */
export function stored(i: i32): i32 {
  return (i << shift) - i32(2 * i > grid);
}

export function postAt(column: i32, row: i32): i32 {
  return (row + 1) * (grid + 3) + column + 1;
}

export function closePost(post: i32): void {
  open[post] = f32.NaN;
}

function four(array: StaticArray<f32>, index: i32): v128 {
  return v128.load(changetype<usize>(array) + (usize(index) << 2));
}

/** Takes in the posts of a grid of `size` cells a side, and finds their range. */
export function measurePosts(size: i32): void {
  grid = size;
  shift = 15 - ctz(size);
  let low = f32x4.splat(posts[postAt(0, 0)]);
  let high = low;
  for (let row = 0; row <= size; row++) {
    const first = postAt(0, row);
    for (let column = 0; column <= size; column += 4) {
      const values = inline.always(four(posts, first + min(column, size - 3)));
      low = f32x4.pmin(low, values);
      high = f32x4.pmax(high, values);
    }
  }
  lowest = -largest(f32x4.neg(low));
  highest = largest(high);
}

/** Makes the inner posts candidates. */
export function openPosts(): void {
  const base = f32x4.splat(lowest);
  for (let post = 0, end = postAt(grid, grid); post <= end; post += 4) {
    v128.store(changetype<usize>(open) + (usize(post) << 2), f32x4.sub(inline.always(four(posts, post)), base));
  }
  for (let i = 0; i <= grid; i++) {
    columnUs[i] = f32(stored(i));
    closePost(postAt(i, 0));
    closePost(postAt(i, grid));
    closePost(postAt(0, i));
    closePost(postAt(grid, i));
  }
  for (let i = grid + 1; i < grid + 16; i++) columnUs[i] = f32(TOP) + 1;
}

export function largest(values: v128): f32 {
  const pairs = f32x4.pmax(values, v128.shuffle<f32>(values, values, 2, 3, 0, 1));
  return f32x4.extract_lane(f32x4.pmax(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2)), 0);
}

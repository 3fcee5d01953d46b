/** Algorithm 2 of Krämer et al.: greedy insertion into a Delaunay mesh. `../triangulate.ts` is its only caller. */
import { fan, fanSize, insert, locate, MAX_TRIANGLES, reset, triangleCount, vertexCount } from "./delaunay";
import { chosen, chosenCount, simplifyEdge } from "./edge";
import { orderedCorners, orderedHeights, orderedUs, orderedVs, orderMesh } from "./order";
import { placePoints, pointHeights, pointUs, pointVs, replacePoints, scanPoints, worstPoint } from "./points";
import { closePost, grid, highest, lowest, measurePosts, openPosts, postAt, posts, stored } from "./posts";
import { clearQueue, dequeue, enqueue, queued, worstTriangle } from "./queue";
import { scanPosts, worstPost } from "./scan";

// An exported array is its address.
export {
  highest,
  lowest,
  orderedCorners,
  orderedHeights,
  orderedUs,
  orderedVs,
  pointHeights,
  pointUs,
  pointVs,
  posts,
  triangleCount,
  vertexCount,
};

/** Errors below these are rounding, even if none is allowed: metres along an edge, and a share of the height range. */
const EDGE_NOISE: f64 = 1e-9;
const INNER_NOISE: f64 = 1e-6;

/** Each triangle's worst candidate, and its distance. */
const candidates = new StaticArray<i32>(MAX_TRIANGLES);
const errors = new StaticArray<f32>(MAX_TRIANGLES);

export let measuredError: f64 = 0;
export let capped: bool = false;

/** The candidates are the first `pointCount` scattered points or, if that is negative, the inner posts. */
export function triangulate(size: i32, cells: i32, allowed: f64, maxPoints: i32, pointCount: i32): void {
  measuredError = 0;
  capped = false;
  measurePosts(size);
  const scattered = pointCount >= 0;
  const flat = !scattered && lowest === highest;
  if (!scattered && !flat) openPosts();
  insertLattice(cells);
  insertEdge(0, 0, 1, 0, cells, allowed, maxPoints >> 3);
  insertEdge(0, size, 1, 0, cells, allowed, maxPoints >> 3);
  insertEdge(0, 0, 0, 1, cells, allowed, maxPoints >> 3);
  insertEdge(size, 0, 0, 1, cells, allowed, maxPoints >> 3);
  if (scattered) placePoints(pointCount);
  if (!flat) refine(scattered, max(allowed, INNER_NOISE * (highest - lowest)), maxPoints);
  orderMesh();
}

function insertLattice(cells: i32): void {
  reset(posts[postAt(0, 0)], posts[postAt(grid, 0)], posts[postAt(grid, grid)], posts[postAt(0, grid)]);
  fan[0] = 0;
  for (let row = 0; row <= grid; row += grid / cells) {
    for (let column = 0; column <= grid; column += grid / cells) {
      if (row % grid !== 0 || column % grid !== 0) insertPost(fan[0], column, row);
    }
  }
}

/** The edge starts at a corner post and runs `east` or `north`. */
function insertEdge(column: i32, row: i32, east: i32, north: i32, cells: i32, allowed: f64, limit: i32): void {
  const tolerance = max(allowed, EDGE_NOISE);
  const error = simplifyEdge(postAt(column, row), east + north * (grid + 3), cells, tolerance, limit);
  measuredError = max(measuredError, error);
  if (error > tolerance) capped = true;
  for (let i = cells + 1; i < chosenCount; i++) insertPost(fan[0], column + east * chosen[i], row + north * chosen[i]);
}

function insertPost(near: i32, column: i32, row: i32): void {
  const u = stored(column);
  const v = stored(row);
  closePost(postAt(column, row));
  insert(locate(near, u, v), u, v, posts[postAt(column, row)]);
}

function refine(scattered: bool, allowed: f64, maxPoints: i32): void {
  clearQueue();
  for (let triangle = 0; triangle < triangleCount; triangle++) review(triangle, scattered, allowed);
  while (queued > 0 && vertexCount < maxPoints) {
    const triangle = worstTriangle();
    const candidate = candidates[triangle];
    if (scattered) {
      insert(triangle, pointUs[candidate], pointVs[candidate], pointHeights[candidate]);
      replacePoints();
    } else {
      const row = candidate / (grid + 3);
      closePost(candidate);
      insert(triangle, stored(candidate - row * (grid + 3) - 1), stored(row - 1), posts[candidate]);
    }
    for (let i = 0; i < fanSize; i++) inline.always(review(fan[i], scattered, allowed));
  }
  if (queued > 0) capped = true;
  let worst: f32 = 0;
  for (let triangle = 0; triangle < triangleCount; triangle++) if (errors[triangle] > worst) worst = errors[triangle];
  measuredError = max(measuredError, f64(worst));
}

function review(triangle: i32, scattered: bool, allowed: f64): void {
  const error = scattered ? scanPoints(triangle) : scanPosts(triangle);
  errors[triangle] = error;
  candidates[triangle] = scattered ? worstPoint : worstPost;
  if (f64(error) > allowed) enqueue(triangle, error);
  else dequeue(triangle);
}

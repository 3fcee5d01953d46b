/** Scattered candidates, for a parent that is built from its children's vertices. Each triangle lists those in it. */
import {
  exitTowards,
  fan,
  fanSize,
  heights,
  locate,
  MAX_TRIANGLES,
  MAX_VERTICES,
  origins,
  TOP,
  triangleCount,
  turn,
  us,
  vs,
} from "./delaunay";

/** The input. */
export const pointUs = new StaticArray<u16>(4 * MAX_VERTICES);
export const pointVs = new StaticArray<u16>(4 * MAX_VERTICES);
export const pointHeights = new StaticArray<f32>(4 * MAX_VERTICES);
/** Linked lists that end in -1. */
const firstPoints = new StaticArray<i32>(MAX_TRIANGLES);
const nextPoints = new StaticArray<i32>(4 * MAX_VERTICES);

/** The point that `scanPoints` found. */
export let worstPoint: i32 = 0;
/** Triangles below this number have a list. */
let listed: i32 = 0;

/** Hands each of the first `count` points to its triangle, but for those on the border. */
export function placePoints(count: i32): void {
  for (listed = 0; listed < triangleCount; listed++) firstPoints[listed] = -1;
  let triangle = 0;
  for (let point = 0; point < count; point++) {
    const u: i32 = pointUs[point];
    const v: i32 = pointVs[point];
    if (min(u, v) === 0 || max(u, v) === TOP) continue;
    triangle = locate(triangle, u, v);
    addPoint(triangle, point);
  }
}

/** After an insertion, shares out the points of the triangles that it replaced among the new ones. */
export function replacePoints(): void {
  for (; listed < triangleCount; listed++) firstPoints[listed] = -1;
  let loose = -1;
  for (let i = 0; i < fanSize; i++) {
    for (let point = firstPoints[fan[i]]; point >= 0; ) {
      const following = nextPoints[point];
      nextPoints[point] = loose;
      loose = point;
      point = following;
    }
    firstPoints[fan[i]] = -1;
  }
  for (let i = 0; loose >= 0; ) {
    const point = loose;
    loose = nextPoints[point];
    while (exitTowards(fan[i], pointUs[point], pointVs[point]) >= 0) i = i + 1 < fanSize ? i + 1 : 0;
    addPoint(fan[i], point);
  }
}

/** The largest vertical distance from the triangle to a point in it. */
export function scanPoints(triangle: i32): f32 {
  const a: i32 = origins[4 * triangle];
  const b: i32 = origins[4 * triangle + 1];
  const c: i32 = origins[4 * triangle + 2];
  const area = f64(turn(a, b, us[c], vs[c]));
  const perB = (f64(heights[b]) - f64(heights[a])) / area;
  const perC = (f64(heights[c]) - f64(heights[a])) / area;
  let worst: f64 = 0;
  for (let point = firstPoints[triangle]; point >= 0; point = nextPoints[point]) {
    const u: i32 = pointUs[point];
    const v: i32 = pointVs[point];
    const rise = perB * inline.always(turn(c, a, u, v)) + perC * inline.always(turn(a, b, u, v));
    const error = abs(f64(heights[a]) + rise - f64(pointHeights[point]));
    if (error > worst) {
      worst = error;
      worstPoint = point;
    }
  }
  return f32(worst);
}

/** A point at a vertex's place can never be inserted, and is dropped. */
function addPoint(triangle: i32, point: i32): void {
  for (let edge = 4 * triangle; edge < 4 * triangle + 3; edge++) {
    if (us[origins[edge]] === i32(pointUs[point]) && vs[origins[edge]] === i32(pointVs[point])) return;
  }
  nextPoints[point] = firstPoints[triangle];
  firstPoints[triangle] = point;
}

/**
 * A Delaunay triangulation of one tile, in the coordinates that the file stores (0 to 32767), so that rounding
 * cannot flatten or turn over a triangle later. Both predicates are exact.
 *
 * Triangle t owns the half-edges 4t, 4t + 1 and 4t + 2, counter-clockwise. The unused fourth slot makes
 * finding a half-edge's triangle a shift.
 */
export const TOP: i32 = 32767;
export const MAX_VERTICES: i32 = 65536;
export const MAX_TRIANGLES: i32 = 2 * MAX_VERTICES;

export const us = new StaticArray<i32>(MAX_VERTICES);
export const vs = new StaticArray<i32>(MAX_VERTICES);
export const heights = new StaticArray<f32>(MAX_VERTICES);
/** The vertex at which each half-edge starts. */
export const origins = new StaticArray<u16>(4 * MAX_TRIANGLES);
/** The half-edge that runs the other way, or -1 on the tile's border. */
export const twins = new StaticArray<i32>(4 * MAX_TRIANGLES);
/** The triangles round the vertex that was inserted last. They are the only ones that it changed. */
export const fan = new StaticArray<i32>(MAX_VERTICES);
/** The outline of the hole that a new vertex opens: start, end and outer twin of each edge, counter-clockwise. */
const rim = new StaticArray<i32>(3 * MAX_VERTICES);

export let vertexCount: i32 = 0;
export let triangleCount: i32 = 0;
export let fanSize: i32 = 0;
let rimSize: i32 = 0;

/** Starts afresh with two triangles between the tile's corners. */
export function reset(southWest: f32, southEast: f32, northEast: f32, northWest: f32): void {
  vertexCount = 0;
  addVertex(0, 0, southWest);
  addVertex(TOP, 0, southEast);
  addVertex(TOP, TOP, northEast);
  addVertex(0, TOP, northWest);
  triangleCount = 2;
  setTriangle(0, 0, 1, 2, -1);
  setTriangle(1, 0, 2, 3, -1);
  link(2, 4);
}

/** Bowyer and Watson's step: removes the triangles whose circles hold the point, and joins it to the hole's rim. */
export function insert(holder: i32, u: i32, v: i32, height: f32): void {
  const vertex = addVertex(u, v, height);
  fan[0] = holder;
  fanSize = 1;
  rimSize = 0;
  for (let edge = 4 * holder; edge < 4 * holder + 3; edge++) carve(edge, u, v);
  while (fanSize < rimSize) fan[fanSize++] = triangleCount++;
  for (let i = 0; i < rimSize; i++) {
    inline.always(setTriangle(fan[i], vertex, rim[3 * i], rim[3 * i + 1], rim[3 * i + 2]));
  }
  // The fan has one gap if the vertex lies on the border.
  for (let i = 0, before = rimSize - 1; i < rimSize; before = i++) {
    if (rim[3 * before + 1] === rim[3 * i]) inline.always(link(4 * fan[before] + 2, 4 * fan[i]));
  }
}

/** A triangle that holds the point, found by walking from `start`. In a Delaunay mesh such a walk cannot circle. */
export function locate(start: i32, u: i32, v: i32): i32 {
  let triangle = start;
  for (let exit = exitTowards(triangle, u, v); exit >= 0; exit = exitTowards(triangle, u, v)) {
    triangle = twins[exit] >> 2;
  }
  return triangle;
}

/** A half-edge of the triangle that has the point on its outer side, or -1 if the triangle holds the point. */
export function exitTowards(triangle: i32, u: i32, v: i32): i32 {
  const edge = 4 * triangle;
  if (inline.always(turn(origins[edge], origins[edge + 1], u, v)) < 0) return edge;
  if (inline.always(turn(origins[edge + 1], origins[edge + 2], u, v)) < 0) return edge + 1;
  return inline.always(turn(origins[edge + 2], origins[edge], u, v)) < 0 ? edge + 2 : -1;
}

/** Twice the signed area of a, b and the point: positive if they run counter-clockwise. */
export function turn(a: i32, b: i32, u: i32, v: i32): i32 {
  return (us[b] - us[a]) * (v - vs[a]) - (vs[b] - vs[a]) * (u - us[a]);
}

/** Widens the hole across `edge`, or adds the edge to the rim. The hole has no inner vertex, so nothing is met twice. */
function carve(edge: i32, u: i32, v: i32): void {
  const start: i32 = origins[edge];
  const end: i32 = origins[inline.always(next(edge))];
  const twin = twins[edge];
  if (twin >= 0) {
    const second = inline.always(next(twin));
    const third = inline.always(next(second));
    if (inline.always(inCircle(end, start, origins[third], u, v))) {
      fan[fanSize++] = twin >> 2;
      carve(second, u, v);
      carve(third, u, v);
      return;
    }
  } else if (turn(start, end, u, v) === 0) return;
  const at = 3 * rimSize++;
  rim[at] = start;
  rim[at + 1] = end;
  rim[at + 2] = twin;
}

/** Each of the three terms is below 2^61: too much for a double, and exact in 64 bits. */
function inCircle(a: i32, b: i32, c: i32, u: i32, v: i32): bool {
  const au = i64(us[a] - u);
  const av = i64(vs[a] - v);
  const bu = i64(us[b] - u);
  const bv = i64(vs[b] - v);
  const cu = i64(us[c] - u);
  const cv = i64(vs[c] - v);
  const first = (au * au + av * av) * (bu * cv - cu * bv);
  const second = (bu * bu + bv * bv) * (cu * av - au * cv);
  return first + second + (cu * cu + cv * cv) * (au * bv - bu * av) > 0;
}

function next(edge: i32): i32 {
  return edge + select<i32>(-2, 1, edge & 2);
}

function addVertex(u: i32, v: i32, height: f32): i32 {
  us[vertexCount] = u;
  vs[vertexCount] = v;
  heights[vertexCount] = height;
  return vertexCount++;
}

/** `outer` is the twin of the half-edge from b to c. The other two start without one. */
function setTriangle(triangle: i32, a: i32, b: i32, c: i32, outer: i32): void {
  const edge = 4 * triangle;
  origins[edge] = u16(a);
  origins[edge + 1] = u16(b);
  origins[edge + 2] = u16(c);
  twins[edge] = -1;
  twins[edge + 1] = outer;
  twins[edge + 2] = -1;
  if (outer >= 0) twins[outer] = edge + 1;
}

function link(edge: i32, twin: i32): void {
  twins[edge] = twin;
  twins[twin] = edge;
}

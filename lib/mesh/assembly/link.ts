/**
 * One vertex's link as a small complex of its own. `star.ts` describes the arrays, which are sized once for the
 * partition's largest star.
 */

export const NONE: i32 = -1;

export let centreRank: i32 = 0;
export let vertexCount: i32 = 0;
export let edgeCount: i32 = 0;
export let triangleCount: i32 = 0;
export let nonManifoldEdges: i32 = 0;
/** For the caller, which reads memory faster than globals: vertices, edges, triangles, boundary and non-manifold edges. */
export const counts = new StaticArray<i32>(5);

/** Filled by the caller: the rank of each local vertex, and the link triangles of the next stars. */
export let rank = ints(0);
export let items = ints(0);

export let vertices = ints(0);
export let ranks = ints(0);
export let edges = ints(0);
export let degrees = ints(0);
export let triangles = ints(0);
export let sides = ints(0);

/** Both tables hold numbers that run on from star to star, so an entry below the base is empty and none is cleared. */
let slotTable = ints(0);
let edgeTable = ints(0);
let slotBase: i32 = 1;
let edgeBase: i32 = 1;
let edgeShift: i32 = 0;

export function ints(count: i32): StaticArray<i32> {
  return new StaticArray<i32>(count);
}

export function allocateLink(localVertices: i32, mostEdges: i32, mostItems: i32): void {
  rank = ints(localVertices);
  items = ints(mostItems);
  vertices = ints(mostEdges);
  ranks = ints(mostEdges);
  edges = ints(2 * mostEdges);
  degrees = ints(mostEdges);
  triangles = ints(mostEdges);
  sides = ints(mostEdges);
  slotTable = ints(localVertices);
  edgeShift = clz(max(4095, 2 * mostEdges));
  edgeTable = ints(1 << (32 - edgeShift));
}

export function beginLink(centre: i32): void {
  centreRank = rank[centre];
  slotBase += vertexCount;
  edgeBase += edgeCount;
  vertexCount = edgeCount = 0;
}

/** Completes the link with the triangles `items[from]` up to `items[to]`, and whichever of their faces it lacks. */
export function addTriangles(from: i32, to: i32): void {
  const own = triangles;
  const opposite = sides;
  const uses = degrees;
  for (let at = 0; at < to - from; at += 3) {
    const a = inline.always(slotOf(items[from + at]));
    const b = inline.always(slotOf(items[from + at + 1]));
    const c = inline.always(slotOf(items[from + at + 2]));
    own[at] = a;
    own[at + 1] = b;
    own[at + 2] = c;
    opposite[at] = inline.always(edgeOf(b, c));
    opposite[at + 1] = inline.always(edgeOf(a, c));
    opposite[at + 2] = inline.always(edgeOf(a, b));
  }
  for (let at = 0; at < to - from; at++) uses[opposite[at]] += 1;
  let boundary = 0;
  let branching = 0;
  for (let edge = 0, count = edgeCount; edge < count; edge++) {
    boundary += i32(uses[edge] === 1);
    branching += i32(uses[edge] > 2);
  }
  counts[0] = vertexCount;
  counts[1] = edgeCount;
  counts[2] = triangleCount = (to - from) / 3;
  counts[3] = boundary;
  counts[4] = nonManifoldEdges = branching;
}

/** Adds the vertex if it is new, which no branch could predict: a known one is just written again. */
export function slotOf(vertex: i32): i32 {
  const known = slotTable[vertex] - slotBase;
  const slot = select(vertexCount, known, known < 0);
  vertexCount += known >>> 31;
  slotTable[vertex] = slotBase + slot;
  vertices[slot] = vertex;
  ranks[slot] = rank[vertex];
  return slot;
}

/** Likewise. The edges of a star of usual size never collide. */
export function edgeOf(low: i32, high: i32): i32 {
  const mask = -1 >>> edgeShift;
  let place = (((low * 0x3779b1a5) >>> edgeShift) + high) & mask;
  let known = edgeTable[place] - edgeBase;
  for (;;) {
    const other = max(known, 0);
    if ((((edges[2 * other] ^ low) | (edges[2 * other + 1] ^ high)) & ~(known >> 31)) === 0) break;
    // A long odd stride leaves the run that a vertex of very many edges fills.
    place = (place + 0x9e37) & mask;
    known = edgeTable[place] - edgeBase;
  }
  const edge = select(edgeCount, known, known < 0);
  edgeCount += known >>> 31;
  edgeTable[place] = edgeBase + edge;
  edges[2 * edge] = low;
  edges[2 * edge + 1] = high;
  degrees[edge] = 0;
  return edge;
}

/**
 * The reduced Betti numbers mod 2 of the lower and upper link, in dimensions −1 to 2. Components come from union-find,
 * closed surfaces from peeling triangles off free edges, and loops from the Euler characteristic.
 */
import {
  centreRank,
  edgeCount,
  edges,
  ints,
  nonManifoldEdges,
  ranks,
  sides,
  triangleCount,
  triangles,
  vertexCount,
} from "./link";

/** Where each side's numbers start. */
const LOWER = 0;
const UPPER = 4;

export const betti = ints(8);
/** Each side's vertices, edges, triangles and components. */
const tally = ints(8);
/** By triangle: whether it lies on one side and is not peeled yet. */
export let remains = ints(0);
/** By slot. */
let sideOf = ints(0);
let parent = ints(0);
/** By edge: how many unpeeled triangles it has, and the XOR of their numbers, which names the last one. */
let uses = ints(0);
let users = ints(0);
/** A list of edges. It has a spare place, since the loops write first and count after. */
let listed = ints(0);

export function allocateHomology(mostEdges: i32): void {
  remains = ints(mostEdges / 3);
  sideOf = ints(mostEdges);
  parent = ints(mostEdges);
  uses = ints(mostEdges);
  users = ints(mostEdges);
  listed = ints(mostEdges + 1);
}

/**
 * Fills `betti`, and returns 0 if all are zero and 1 if not. It returns 2 if surfaces branch: those among `remains`
 * are then not counted, and each adds one to the last two numbers of its side.
 */
export function computeHomology(): i32 {
  for (let k = 0; k < 8; k++) betti[k] = tally[k] = 0;
  countComponents();
  const isStuck = peel(listFreeEdges()) < tally[LOWER + 2] + tally[UPPER + 2];
  if (isStuck && nonManifoldEdges === 0) countSurfaces();
  let any = 0;
  for (let side = LOWER; side <= UPPER; side += UPPER) {
    const components = tally[side + 3];
    betti[side] = i32(components === 0);
    betti[side + 1] = max(0, components - 1);
    betti[side + 2] = components + betti[side + 3] - (tally[side] - tally[side + 1] + tally[side + 2]);
    any |= betti[side] | betti[side + 1] | betti[side + 2] | betti[side + 3];
  }
  return isStuck && nonManifoldEdges > 0 ? 2 : i32(any !== 0);
}

function countComponents(): void {
  const roots = parent;
  for (let slot = 0; slot < vertexCount; slot++) {
    const side = ((centreRank - ranks[slot]) >> 31) & UPPER;
    sideOf[slot] = side;
    roots[slot] = slot;
    tally[side] += 1;
    tally[side + 3] += 1;
  }
  let count = 0;
  for (let edge = 0; edge < edgeCount; edge++) {
    uses[edge] = users[edge] = 0;
    listed[count] = edge;
    count += i32(sideOf[edges[2 * edge]] === sideOf[edges[2 * edge + 1]]);
  }
  for (let i = 0; i < count; i++) {
    const a = inline.always(rootOf(roots, edges[2 * listed[i]]));
    const b = inline.always(rootOf(roots, edges[2 * listed[i] + 1]));
    roots[max(a, b)] = min(a, b);
    tally[sideOf[a] + 1] += 1;
    tally[sideOf[a] + 3] -= i32(a !== b);
  }
}

/** Two steps are taken blindly, and are nearly always enough. */
function rootOf(roots: StaticArray<i32>, slot: i32): i32 {
  let root = roots[roots[slot]];
  while (roots[root] !== root) root = roots[root] = roots[roots[root]];
  roots[slot] = root;
  return root;
}

function listFreeEdges(): i32 {
  for (let triangle = 0; triangle < triangleCount; triangle++) {
    const side = sideOf[triangles[3 * triangle]];
    const isWhole = i32(side === sideOf[triangles[3 * triangle + 2]]);
    remains[triangle] = isWhole;
    tally[side + 2] += isWhole;
    for (let at = 3 * triangle; at < 3 * triangle + 3; at++) {
      const edge = sides[at];
      uses[edge] += isWhole;
      users[edge] ^= triangle & -isWhole;
    }
  }
  let count = 0;
  for (let edge = 0; edge < edgeCount; edge++) {
    listed[count] = edge;
    count += i32(uses[edge] === 1);
  }
  return count;
}

/** Returns how many triangles came off, starting from the first `count` listed edges. */
function peel(count: i32): i32 {
  let peeled = 0;
  for (let free = count; free > 0; ) {
    const edge = listed[--free];
    if (uses[edge] !== 1) continue;
    free = inline.always(remove(users[edge], free));
    peeled++;
  }
  return peeled;
}

function remove(triangle: i32, count: i32): i32 {
  let free = count;
  remains[triangle] = 0;
  for (let at = 3 * triangle; at < 3 * triangle + 3; at++) {
    const edge = sides[at];
    users[edge] ^= triangle;
    uses[edge] -= 1;
    listed[free] = edge;
    free += i32(uses[edge] === 1);
  }
  return free;
}

/** Every edge that is left has two triangles, so each piece is a closed surface, and one hole lets it all peel. */
function countSurfaces(): void {
  for (let triangle = 0; triangle < triangleCount; triangle++) {
    if (!remains[triangle]) continue;
    betti[sideOf[triangles[3 * triangle]] + 3] += 1;
    peel(remove(triangle, 0));
  }
}

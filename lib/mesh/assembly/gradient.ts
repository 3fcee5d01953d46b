/**
 * ProcessLowerStars of Robins, Wood and Sheppard, on the lower link: a cell there stands for the simplex that it spans
 * with the centre. `lower-star.ts` describes the results.
 */
import {
  centreRank,
  edgeCount,
  edges,
  ints,
  NONE,
  ranks,
  sides,
  triangleCount,
  triangles,
  vertexCount,
  vertices,
} from "./link";
import { allocateKeys, keys, pop, push, ties } from "./queue";

/** Counting down from it never reaches 1. */
const ASSIGNED = -1;

export let pairs = ints(0);
export let critical = ints(0);
/** The centre's lowest neighbour, the number of pairs, and that of critical cells. */
export const found = ints(3);

let cellCount: i32 = 0;
/** Four places for each cell: its vertices, highest first, and its facets, each without the vertex in its place. */
let corners = ints(0);
let facets = ints(0);
/** Each cell's unassigned facets, or a negative number once it is assigned. */
let waiting = ints(0);
/** Each cell's cofacets, as a list through the places of `facets` that name it. */
let firstUse = ints(0);
let nextUse = ints(0);
let cellOfSlot = ints(0);
let cellOfEdge = ints(0);
/** The lower ones among the link's vertices, edges or triangles, listed without a branch. */
let lower = ints(0);
/** Heaps: the cells with one unassigned facet, and all that were unassigned when those first ran out. */
let pairable = ints(0);
let stuck = ints(0);

export function allocateGradient(mostEdges: i32): void {
  const cells = 2 * mostEdges + mostEdges / 3;
  pairs = ints(3 * cells);
  critical = ints(3 * cells);
  corners = ints(4 * cells);
  facets = ints(4 * cells);
  waiting = ints(cells);
  firstUse = ints(cells);
  nextUse = ints(4 * cells);
  cellOfSlot = ints(mostEdges);
  cellOfEdge = ints(mostEdges);
  lower = ints(mostEdges + 1);
  pairable = ints(cells + 1);
  stuck = ints(cells + 1);
  allocateKeys(cells);
}

export function computeGradient(): void {
  cellCount = found[1] = found[2] = stuck[0] = 0;
  const lowest = addVertices();
  found[0] = lowest === NONE ? NONE : corners[4 * lowest];
  if (lowest === NONE) return;
  addEdges();
  addTriangles();
  assign(lowest);
  for (pairAll(); 1 + 2 * found[1] + found[2] < cellCount; pairAll()) makeLeastCritical();
}

/** Returns the lowest one's cell. */
function addVertices(): i32 {
  let count = 0;
  for (let slot = 0; slot < vertexCount; slot++) {
    lower[count] = slot;
    count += i32(ranks[slot] < centreRank);
  }
  let lowest = 0;
  for (let i = 0; i < count; i++) {
    const cell = inline.always(addCell(0, lower[i], NONE, NONE, 0));
    cellOfSlot[lower[i]] = cell;
    lowest = select(cell, lowest, keys[cell] < keys[lowest]);
  }
  return count === 0 ? NONE : lowest;
}

function addEdges(): void {
  let count = 0;
  for (let edge = 0; edge < edgeCount; edge++) {
    lower[count] = edge;
    count += i32(ranks[edges[2 * edge + 1]] < centreRank);
  }
  for (let i = 0; i < count; i++) {
    const low = edges[2 * lower[i]];
    const high = edges[2 * lower[i] + 1];
    const cell = inline.always(addCell(2, high, vertices[low], NONE, ranks[low] + 1));
    cellOfEdge[lower[i]] = cell;
    inline.always(addFacet(4 * cell, cellOfSlot[low]));
    inline.always(addFacet(4 * cell + 1, cellOfSlot[high]));
  }
}

function addTriangles(): void {
  let count = 0;
  for (let at = 0; at < 3 * triangleCount; at += 3) {
    lower[count] = at;
    count += i32(ranks[triangles[at + 2]] < centreRank);
  }
  for (let i = 0; i < count; i++) {
    const at = lower[i];
    const low = triangles[at];
    const middle = triangles[at + 1];
    const cell = inline.always(addCell(3, triangles[at + 2], vertices[middle], vertices[low], ranks[middle] + 1));
    ties[cell] = ranks[low] + 1;
    inline.always(addFacet(4 * cell, cellOfEdge[sides[at + 2]]));
    inline.always(addFacet(4 * cell + 1, cellOfEdge[sides[at + 1]]));
    inline.always(addFacet(4 * cell + 2, cellOfEdge[sides[at]]));
  }
}

function addCell(facetCount: i32, topSlot: i32, second: i32, third: i32, secondKey: i32): i32 {
  const cell = cellCount++;
  corners[4 * cell] = vertices[topSlot];
  corners[4 * cell + 1] = second;
  corners[4 * cell + 2] = third;
  keys[cell] = (u64(ranks[topSlot] + 1) << 32) | u64(secondKey);
  ties[cell] = 0;
  waiting[cell] = facetCount;
  firstUse[cell] = NONE;
  return cell;
}

function addFacet(place: i32, facet: i32): void {
  facets[place] = facet;
  nextUse[place] = firstUse[facet];
  firstUse[facet] = place;
}

function assign(cell: i32): void {
  waiting[cell] = ASSIGNED;
  for (let use = firstUse[cell]; use !== NONE; use = nextUse[use]) {
    const left = waiting[use >> 2] - 1;
    waiting[use >> 2] = left;
    if (left === 1) inline.always(push(pairable, use >> 2));
  }
}

function pairAll(): void {
  while (pairable[0] > 0) {
    const cell = inline.always(pop(pairable));
    if (waiting[cell] !== 1) continue;
    const skipsFirst = waiting[facets[4 * cell]] >>> 31;
    const place = 4 * cell + skipsFirst + (skipsFirst & (waiting[facets[4 * cell + 1]] >>> 31));
    const facet = facets[place];
    const at = 3 * found[1];
    found[1] += 1;
    pairs[at] = corners[4 * facet];
    pairs[at + 1] = corners[4 * facet + 1];
    pairs[at + 2] = corners[place];
    waiting[cell] = ASSIGNED;
    inline.always(assign(facet));
    inline.always(assign(cell));
  }
}

/** A facet precedes its cell, so the least unassigned cell has no unassigned facet. */
function makeLeastCritical(): void {
  if (found[2] === 0) for (let cell = 0; cell < cellCount; cell++) if (waiting[cell] >= 0) push(stuck, cell);
  let least = pop(stuck);
  while (waiting[least] < 0) least = pop(stuck);
  for (let k = 0; k < 3; k++) critical[3 * found[2] + k] = corners[4 * least + k];
  found[2] += 1;
  assign(least);
}

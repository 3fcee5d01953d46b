import { CellQueue } from "./cell-queue.ts";
import type { Star, StarVisitor } from "./star.ts";

export const NONE = -1;
const ASSIGNED = -1;

/**
 * ProcessLowerStars of Robins, Wood and Sheppard, on the lower link: a cell there stands for the simplex that it spans
 * with the centre. Visitors that come after this one read the result, in which a simplex is its local vertices
 * besides the centre, highest first, and then `NONE`.
 */
export class LowerStar implements StarVisitor {
  /** The centre's lowest neighbour, whose edge it is paired with, or `NONE` at a minimum. */
  steepest = NONE;
  /** Three numbers a pair: two vertices of an edge or triangle, and the one that its partner adds. */
  readonly pairs: Int32Array;
  pairCount = 0;
  /** Three vertices for each critical edge, triangle or tet. */
  readonly critical: Int32Array;
  criticalCount = 0;

  private cellCount = 0;
  /** Three for each cell: its vertices, their ranks, and its facets. */
  private readonly corners: Int32Array;
  private readonly keys: Int32Array;
  private readonly facets: Int32Array;
  /** Each cell's unassigned facets, or `ASSIGNED`. */
  private readonly waiting: Int32Array;
  /** Each cell's cofacets, as a list through the places of `facets` that name it. */
  private readonly firstUse: Int32Array;
  private readonly nextUse: Int32Array;
  private readonly cellOfSlot: Int32Array;
  private readonly cellOfEdge: Int32Array;
  /** The cells with one unassigned facet, and all that were unassigned when those first ran out. */
  private readonly pairable: CellQueue;
  private readonly stuck: CellQueue;

  constructor({ mostEdges, mostTriangles }: Star) {
    const cells = 2 * mostEdges + mostTriangles;
    this.pairs = new Int32Array(3 * cells);
    this.critical = new Int32Array(3 * cells);
    this.corners = new Int32Array(3 * cells);
    this.keys = new Int32Array(3 * cells);
    this.facets = new Int32Array(3 * cells);
    this.waiting = new Int32Array(cells);
    this.firstUse = new Int32Array(cells);
    this.nextUse = new Int32Array(3 * cells);
    this.cellOfSlot = new Int32Array(mostEdges);
    this.cellOfEdge = new Int32Array(mostEdges);
    this.pairable = new CellQueue(this.keys);
    this.stuck = new CellQueue(this.keys);
  }

  visit(star: Star): void {
    this.pairCount = this.criticalCount = this.cellCount = this.stuck.size = 0;
    const lowest = this.addVertices(star);
    this.steepest = lowest === NONE ? NONE : this.corners[3 * lowest];
    if (lowest === NONE) return;
    this.addEdges(star);
    this.addTriangles(star);
    this.assign(lowest);
    this.pairAll();
    while (1 + 2 * this.pairCount + this.criticalCount < this.cellCount) {
      this.makeLeastCritical();
      this.pairAll();
    }
  }

  /** Returns the lowest one's cell. */
  private addVertices({ centreRank, vertexCount, vertices, ranks }: Star): number {
    let [lowest, lowestRank] = [NONE, centreRank];
    for (let slot = 0; slot < vertexCount; slot++) {
      if (ranks[slot] > centreRank) continue;
      const cell = this.addCell(0, vertices[slot], ranks[slot], NONE);
      this.cellOfSlot[slot] = cell;
      if (ranks[slot] > lowestRank) continue;
      lowest = cell;
      lowestRank = ranks[slot];
    }
    return lowest;
  }

  private addEdges({ centreRank, edgeCount, edges, vertices, ranks }: Star): void {
    const { cellOfSlot, cellOfEdge } = this;
    for (let edge = 0; edge < edgeCount; edge++) {
      const high = edges[2 * edge + 1];
      if (ranks[high] > centreRank) continue;
      const base = cellOfSlot[edges[2 * edge]];
      const cell = this.addCell(2, vertices[high], ranks[high], base);
      cellOfEdge[edge] = cell;
      this.addFacet(3 * cell, base);
      this.addFacet(3 * cell + 1, cellOfSlot[high]);
    }
  }

  private addTriangles({ centreRank, triangleCount, triangles, sides, vertices, ranks }: Star): void {
    const { cellOfEdge } = this;
    for (let at = 0; at < 3 * triangleCount; at += 3) {
      const high = triangles[at + 2];
      if (ranks[high] > centreRank) continue;
      const base = cellOfEdge[sides[at + 2]];
      const cell = this.addCell(3, vertices[high], ranks[high], base);
      this.addFacet(3 * cell, base);
      this.addFacet(3 * cell + 1, cellOfEdge[sides[at + 1]]);
      this.addFacet(3 * cell + 2, cellOfEdge[sides[at]]);
    }
  }

  /** The cell of `vertex` and the lower cell `base`. Its facet k will be the one without corner k. */
  private addCell(facetCount: number, vertex: number, rank: number, base: number): number {
    const { corners, keys } = this;
    const cell = this.cellCount++;
    corners[3 * cell] = vertex;
    keys[3 * cell] = rank;
    for (let k = 0; k < 2; k++) {
      corners[3 * cell + 1 + k] = base === NONE ? NONE : corners[3 * base + k];
      keys[3 * cell + 1 + k] = base === NONE ? NONE : keys[3 * base + k];
    }
    this.waiting[cell] = facetCount;
    this.firstUse[cell] = NONE;
    return cell;
  }

  private addFacet(place: number, facet: number): void {
    this.facets[place] = facet;
    this.nextUse[place] = this.firstUse[facet];
    this.firstUse[facet] = place;
  }

  private assign(cell: number): void {
    const { waiting, nextUse } = this;
    waiting[cell] = ASSIGNED;
    for (let use = this.firstUse[cell]; use !== NONE; use = nextUse[use]) {
      const cofacet = (use / 3) | 0;
      if (waiting[cofacet] !== ASSIGNED && --waiting[cofacet] === 1) this.pairable.push(cofacet);
    }
  }

  private pairAll(): void {
    const { pairable, waiting, facets, corners, pairs } = this;
    while (pairable.size > 0) {
      const cell = pairable.pop();
      if (waiting[cell] !== 1) continue;
      let place = 3 * cell;
      while (waiting[facets[place]] === ASSIGNED) place++;
      const facet = facets[place];
      const at = 3 * this.pairCount++;
      pairs[at] = corners[3 * facet];
      pairs[at + 1] = corners[3 * facet + 1];
      pairs[at + 2] = corners[place];
      waiting[cell] = ASSIGNED;
      this.assign(facet);
      this.assign(cell);
    }
  }

  /** A facet precedes its cell, so the least unassigned cell has no unassigned facet. */
  private makeLeastCritical(): void {
    const { stuck, waiting } = this;
    if (this.criticalCount === 0) {
      for (let cell = 0; cell < this.cellCount; cell++) if (waiting[cell] !== ASSIGNED) stuck.push(cell);
    }
    let least = stuck.pop();
    while (waiting[least] === ASSIGNED) least = stuck.pop();
    for (let k = 0; k < 3; k++) this.critical[3 * this.criticalCount + k] = this.corners[3 * least + k];
    this.criticalCount++;
    this.assign(least);
  }
}

import { unite } from "../../union-find.ts";
import type { Star } from "./star.ts";

/** Where each side's numbers start. */
export const [LOWER, UPPER] = [0, 4];

/**
 * The reduced Betti numbers mod 2 of a star's lower and upper link, in dimensions −1 to 2. Components come from
 * union-find, closed surfaces from peeling triangles off free edges, and loops from the Euler characteristic.
 */
export class LinkHomology {
  readonly betti = new Int32Array(8);
  /** Each side's vertices, edges, triangles and components. */
  private readonly counts = new Int32Array(8);
  /** By slot: `LOWER` or `UPPER`. */
  private readonly sideOf: Int32Array;
  private readonly parent: Uint32Array;
  /** By edge: how many unpeeled triangles it has, and the XOR of their numbers, which names the last one. */
  private readonly degrees: Int32Array;
  private readonly neighbours: Int32Array;
  /** By triangle: whether it lies on one side and is not peeled yet. */
  private readonly remains: Uint8Array;
  private readonly freeEdges: Int32Array;

  constructor({ mostEdges, mostTriangles }: Star) {
    this.sideOf = new Int32Array(mostEdges);
    this.parent = new Uint32Array(mostEdges);
    this.degrees = new Int32Array(mostEdges);
    this.neighbours = new Int32Array(mostEdges);
    this.remains = new Uint8Array(mostTriangles);
    this.freeEdges = new Int32Array(mostEdges);
  }

  /** Fills `betti`, and tells whether any is not zero. */
  compute(star: Star): boolean {
    const { betti, counts } = this;
    for (let k = 0; k < 8; k++) betti[k] = counts[k] = 0;
    this.countComponents(star);
    this.countSurfaces(star);
    let any = 0;
    for (let side = LOWER; side <= UPPER; side += UPPER) {
      const components = counts[side + 3];
      betti[side] = components === 0 ? 1 : 0;
      betti[side + 1] = components === 0 ? 0 : components - 1;
      betti[side + 2] = components + betti[side + 3] - (counts[side] - counts[side + 1] + counts[side + 2]);
      any |= betti[side] | betti[side + 1] | betti[side + 2] | betti[side + 3];
    }
    return any !== 0;
  }

  private countComponents({ centreRank, vertexCount, edgeCount, ranks, edges }: Star): void {
    const { counts, sideOf, parent, degrees, neighbours } = this;
    for (let slot = 0; slot < vertexCount; slot++) {
      const side = ((centreRank - ranks[slot]) >> 31) & UPPER;
      sideOf[slot] = side;
      parent[slot] = slot;
      counts[side]++;
      counts[side + 3]++;
    }
    for (let edge = 0; edge < edgeCount; edge++) {
      degrees[edge] = neighbours[edge] = 0;
      const side = sideOf[edges[2 * edge]];
      if (side !== sideOf[edges[2 * edge + 1]]) continue;
      counts[side + 1]++;
      if (unite(parent, edges[2 * edge], edges[2 * edge + 1])) counts[side + 3]--;
    }
  }

  private countSurfaces(star: Star): void {
    const { betti, counts, sideOf, degrees, neighbours, remains, freeEdges } = this;
    const { triangleCount, edgeCount, triangles, sides } = star;
    for (let triangle = 0; triangle < triangleCount; triangle++) {
      const side = sideOf[triangles[3 * triangle]];
      remains[triangle] = side === sideOf[triangles[3 * triangle + 2]] ? 1 : 0;
      if (remains[triangle] === 0) continue;
      counts[side + 2]++;
      for (let at = 3 * triangle; at < 3 * triangle + 3; at++) {
        degrees[sides[at]]++;
        neighbours[sides[at]] ^= triangle;
      }
    }
    let free = 0;
    for (let edge = 0; edge < edgeCount; edge++) if (degrees[edge] === 1) freeEdges[free++] = edge;
    if (this.peel(sides, free) === counts[LOWER + 2] + counts[UPPER + 2]) return;
    if (star.nonManifoldEdges > 0) {
      this.eliminate(star);
      return;
    }
    // Every edge that is left has two triangles, so each piece is a closed surface, and one hole lets it all peel.
    for (let triangle = 0; triangle < triangleCount; triangle++) {
      if (remains[triangle] === 0) continue;
      betti[sideOf[triangles[3 * triangle]] + 3]++;
      this.peel(sides, this.remove(sides, triangle, 0));
    }
  }

  /** Returns how many triangles came off, starting from the first `count` of `freeEdges`. */
  private peel(sides: Int32Array, count: number): number {
    let peeled = 0;
    for (let free = count; free > 0; ) {
      const edge = this.freeEdges[--free];
      if (this.degrees[edge] !== 1) continue;
      free = this.remove(sides, this.neighbours[edge], free);
      peeled++;
    }
    return peeled;
  }

  private remove(sides: Int32Array, triangle: number, count: number): number {
    let free = count;
    this.remains[triangle] = 0;
    for (let at = 3 * triangle; at < 3 * triangle + 3; at++) {
      this.neighbours[sides[at]] ^= triangle;
      if (--this.degrees[sides[at]] === 1) this.freeEdges[free++] = sides[at];
    }
    return free;
  }

  /** Gaussian elimination, for the rare core in which surfaces branch. A boundary that sums to zero closes one. */
  private eliminate({ triangleCount, triangles, sides }: Star): void {
    const byPivot = new Map<number, Set<number>>();
    for (let triangle = 0; triangle < triangleCount; triangle++) {
      if (this.remains[triangle] === 0) continue;
      const boundary = new Set(sides.subarray(3 * triangle, 3 * triangle + 3));
      for (let other = byPivot.get(greatest(boundary)); other; other = byPivot.get(greatest(boundary))) {
        for (const edge of other) if (!boundary.delete(edge)) boundary.add(edge);
      }
      if (boundary.size > 0) byPivot.set(greatest(boundary), boundary);
      else this.betti[this.sideOf[triangles[3 * triangle]] + 3]++;
    }
  }
}

function greatest(edges: ReadonlySet<number>): number {
  let most = -1;
  for (const edge of edges) most = Math.max(most, edge);
  return most;
}

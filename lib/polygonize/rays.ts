/**
 * An outline lies in the face that is to the left of its lowest vertex. A ray goes left from there, just above it, and
 * the first edge that it meets has that face on its near side.
 */
import { FAN, levelsOver } from "./boxes.ts";
import type { Graph } from "./graph.ts";
import { turn } from "./predicates.ts";
import { PRUNED } from "./walks.ts";

/** Of two edges that a ray crosses, each given by its top and then its bottom, whether it meets the first sooner. */
export function isNearer(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  const side = (edge: ArrayLike<number>, line: ArrayLike<number>): number =>
    turn(line[0], line[1], line[2], line[3], edge[2], edge[3]) ||
    turn(line[0], line[1], line[2], line[3], edge[0], edge[1]);
  return a[3] >= b[3] ? side(a, b) > 0 : side(b, a) < 0;
}

/** Boxes around runs of edges, and around runs of those. Edges are in Z-order, so a run is compact. */
export class RayCaster {
  /** From the lowest level up: xmin, ymin, xmax, ymax of each box. */
  private readonly levels: Float64Array[];
  private hit = -1;
  private hitEnds: readonly number[] = [];
  /** Nothing left of it can be nearer than the hit. */
  private limit = 0;

  constructor(
    private readonly graph: Graph,
    private readonly pieceOf: Int32Array,
    private readonly pad: number,
  ) {
    this.levels = levelsOver(graph.boxes);
  }

  /** The half-edge that faces the point, which runs downwards, or −1. */
  cast(x: number, y: number): number {
    this.hit = -1;
    this.limit = -Infinity;
    this.search(this.levels.length - 1, 0, x, y);
    return this.hit;
  }

  /** Tries the boxes of a level that have one parent. Along a row, Z-order runs from left to right, so later ones first. */
  private search(level: number, parent: number, x: number, y: number): void {
    const boxes = this.levels[level];
    for (let node = Math.min(boxes.length >> 2, FAN * (parent + 1)) - 1; node >= FAN * parent; node--) {
      const at = 4 * node;
      // One branch on all four tests is mispredicted far less often than four.
      if (+(boxes[at + 1] > y) | +(boxes[at + 3] <= y) | +(boxes[at] >= x) | +(boxes[at + 2] < this.limit)) continue;
      if (level > 0) this.search(level - 1, node, x, y);
      else this.tryRun(node, x, y);
    }
  }

  private tryRun(run: number, x: number, y: number): void {
    const { xy, origin } = this.graph;
    for (let edge = Math.min(origin.length >> 1, FAN * (run + 1)) - 1; edge >= FAN * run; edge--) {
      const spansRay = +(xy[2 * origin[2 * edge] + 1] > y) ^ +(xy[2 * origin[2 * edge + 1] + 1] > y);
      if (spansRay && this.pieceOf[2 * edge] !== PRUNED) this.tryEdge(edge, x, y);
    }
  }

  private tryEdge(edge: number, x: number, y: number): void {
    const { xy, origin } = this.graph;
    const down = xy[2 * origin[2 * edge] + 1] > y ? 2 * edge : 2 * edge + 1;
    const top = 2 * origin[down];
    const bottom = 2 * origin[down ^ 1];
    const crossing = xy[bottom] + ((y - xy[bottom + 1]) / (xy[top + 1] - xy[bottom + 1])) * (xy[top] - xy[bottom]);
    if (crossing < this.limit || turn(xy[top], xy[top + 1], xy[bottom], xy[bottom + 1], x, y) <= 0) return;
    const ends = [xy[top], xy[top + 1], xy[bottom], xy[bottom + 1]];
    if (this.hit >= 0 && !isNearer(ends, this.hitEnds)) return;
    this.hit = down;
    this.hitEnds = ends;
    this.limit = crossing - 2 * this.pad;
  }
}

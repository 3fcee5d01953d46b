import { type Kernel, starKernel } from "./kernel.ts";
import { type Links, largestStar, turned } from "./links.ts";

const WINDOW = 2 ** 15;

/** Is shown the star of each vertex that a partition owns, by ascending id. */
export interface StarVisitor {
  visit(star: Link): void;
}

/** What a grid's stencil can show of a star too. Its simplices list their slots in no order of rank. */
export type Link = Readonly<Omit<Star, "kernel" | "sweep" | "withRanks">>;

/**
 * One vertex's link as a small complex of its own, in buffers that serve all stars of a partition and fit its largest.
 * A link vertex is an edge of the star, a link edge a triangle, and a link triangle a tet. Link vertices are numbered
 * as they appear, and a simplex lists these slots by ascending rank.
 */
export class Star {
  centre = -1;
  centreRank = -1;
  vertexCount = 0;
  edgeCount = 0;
  triangleCount = 0;
  /** Link edges of one link triangle, and of more than two: the star's boundary and non-manifold triangles. */
  boundaryEdges = 0;
  nonManifoldEdges = 0;

  /** A bound on the vertices and on the edges of any link. */
  readonly mostEdges: number;
  /** By slot. */
  readonly vertices: Int32Array;
  readonly ranks: Int32Array;
  /** Two slots for each edge. */
  readonly edges: Int32Array;
  /** The triangles on each edge. */
  readonly degrees: Int32Array;
  /** Three slots for each triangle. */
  readonly triangles: Int32Array;
  /** Three edges for each triangle, each opposite the corner in the same place. */
  readonly sides: Int32Array;

  readonly kernel: Kernel;
  private readonly counts: Int32Array;
  /** The kernel's copy of the link triangles from `windowStart` on. */
  private readonly window: Int32Array;
  private windowStart = Infinity;

  constructor(
    private readonly links: Links,
    private readonly rank: Int32Array,
  ) {
    this.mostEdges = 3 * largestStar(links);
    const windowSize = Math.min(links.triangles.items.length, Math.max(WINDOW, this.mostEdges));
    const kernel = starKernel(rank.length, this.mostEdges, windowSize);
    kernel.view("rank").set(rank);
    this.kernel = kernel;
    this.counts = kernel.view("counts");
    this.window = kernel.view("items");
    this.vertices = kernel.view("vertices");
    this.ranks = kernel.view("ranks");
    this.edges = kernel.view("edges");
    this.degrees = kernel.view("degrees");
    this.triangles = kernel.view("triangles");
    this.sides = kernel.view("sides");
  }

  /** Shows the visitors the stars of vertices `from` up to `to`, but none of the halo or of an unused vertex. */
  sweep(visitors: readonly StarVisitor[], from = 0, to = this.rank.length): void {
    const { starts } = this.links.triangles;
    for (let vertex = from; vertex < to; vertex++) {
      if (starts[vertex] === starts[vertex + 1]) continue;
      this.load(vertex);
      for (let i = 0; i < visitors.length; i++) visitors[i].visit(this);
    }
  }

  /** The same stars under the exact reverse of the order. */
  withRanks(reverse: Int32Array): Star {
    const { triangles, edges, vertices } = this.links;
    return new Star({ triangles: turned(triangles, 3), edges: edges && turned(edges, 2), vertices }, reverse);
  }

  private load(centre: number): void {
    const { kernel, counts, window } = this;
    const { starts, items } = this.links.triangles;
    if (starts[centre] < this.windowStart || starts[centre + 1] > this.windowStart + window.length) {
      this.windowStart = starts[centre];
      window.set(items.subarray(this.windowStart, this.windowStart + window.length));
    }
    kernel.beginLink(centre);
    this.addJoined(centre);
    kernel.addTriangles(starts[centre] - this.windowStart, starts[centre + 1] - this.windowStart);
    this.centre = centre;
    this.centreRank = this.rank[centre];
    this.vertexCount = counts[0];
    this.edgeCount = counts[1];
    this.triangleCount = counts[2];
    this.boundaryEdges = counts[3];
    this.nonManifoldEdges = counts[4];
  }

  private addJoined(centre: number): void {
    const { vertices, edges } = this.links;
    if (!vertices || !edges) return;
    const { slotOf, edgeOf } = this.kernel;
    for (let at = vertices.starts[centre]; at < vertices.starts[centre + 1]; at++) slotOf(vertices.items[at]);
    for (let at = edges.starts[centre]; at < edges.starts[centre + 1]; at += 2) {
      edgeOf(slotOf(edges.items[at]), slotOf(edges.items[at + 1]));
    }
  }
}

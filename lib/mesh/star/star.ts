import type { Links } from "./links.ts";

/** Is shown the star of each vertex that a partition owns, by ascending id. */
export interface StarVisitor {
  visit(star: Star): void;
}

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

  /** The most link triangles in any star, and a bound on the link's vertices and edges. */
  readonly mostTriangles: number;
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

  /** Both tables hold numbers that run on from star to star, so an entry below the base is empty and none is cleared. */
  private readonly slotTable: Int32Array;
  private readonly edgeTable: Int32Array;
  private slotBase = 1;
  private edgeBase = 1;

  constructor(
    private readonly links: Links,
    private readonly rank: Int32Array,
  ) {
    const { starts } = links.triangles;
    let most = 0;
    for (let v = 0; v < rank.length; v++) most = Math.max(most, starts[v + 1] - starts[v]);
    this.mostTriangles = most / 3;
    this.mostEdges = most;
    this.vertices = new Int32Array(most);
    this.ranks = new Int32Array(most);
    this.edges = new Int32Array(2 * most);
    this.degrees = new Int32Array(most);
    this.triangles = new Int32Array(most);
    this.sides = new Int32Array(most);
    this.slotTable = new Int32Array(rank.length);
    this.edgeTable = new Int32Array(2 ** Math.ceil(Math.log2(Math.max(4096, 2 * most))));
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

  private load(centre: number): void {
    this.centre = centre;
    this.centreRank = this.rank[centre];
    this.slotBase += this.vertexCount;
    this.edgeBase += this.edgeCount;
    this.vertexCount = this.edgeCount = 0;
    this.loadJoined(centre);
    const { triangles, sides, degrees } = this;
    const { starts, items } = this.links.triangles;
    let to = 0;
    for (let at = starts[centre], end = starts[centre + 1]; at < end; at += 3, to += 3) {
      const a = this.slotOf(items[at]);
      const b = this.slotOf(items[at + 1]);
      const c = this.slotOf(items[at + 2]);
      triangles[to] = a;
      triangles[to + 1] = b;
      triangles[to + 2] = c;
      sides[to] = this.edgeOf(b, c);
      sides[to + 1] = this.edgeOf(a, c);
      sides[to + 2] = this.edgeOf(a, b);
    }
    this.triangleCount = to / 3;
    for (let at = 0; at < to; at++) degrees[sides[at]]++;
    this.boundaryEdges = this.nonManifoldEdges = 0;
    for (let edge = 0; edge < this.edgeCount; edge++) {
      if (degrees[edge] === 1) this.boundaryEdges++;
      else if (degrees[edge] > 2) this.nonManifoldEdges++;
    }
  }

  private loadJoined(centre: number): void {
    const { vertices, edges } = this.links;
    if (!vertices || !edges) return;
    for (let at = vertices.starts[centre]; at < vertices.starts[centre + 1]; at++) this.slotOf(vertices.items[at]);
    for (let at = edges.starts[centre]; at < edges.starts[centre + 1]; at += 2) {
      this.edgeOf(this.slotOf(edges.items[at]), this.slotOf(edges.items[at + 1]));
    }
  }

  private slotOf(vertex: number): number {
    const known = this.slotTable[vertex] - this.slotBase;
    if (known >= 0) return known;
    const slot = this.vertexCount++;
    this.slotTable[vertex] = this.slotBase + slot;
    this.vertices[slot] = vertex;
    this.ranks[slot] = this.rank[vertex];
    return slot;
  }

  private edgeOf(low: number, high: number): number {
    const { edgeTable, edgeBase, edges } = this;
    const mask = edgeTable.length - 1;
    let place = ((Math.imul(low, 0x9e3779b1) >>> Math.clz32(mask)) + high) & mask;
    for (let known = edgeTable[place] - edgeBase; known >= 0; known = edgeTable[place] - edgeBase) {
      if (edges[2 * known] === low && edges[2 * known + 1] === high) return known;
      // A long odd stride leaves the run that a vertex of very many edges fills.
      place = (place + 0x9e37) & mask;
    }
    const edge = this.edgeCount++;
    edgeTable[place] = edgeBase + edge;
    edges[2 * edge] = low;
    edges[2 * edge + 1] = high;
    this.degrees[edge] = 0;
    return edge;
  }
}

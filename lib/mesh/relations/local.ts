/**
 * Relations from each vertex's own tets. The lowest id of the larger simplex writes an incidence, and the lowest id of
 * the shared face an adjacency, so each row is written once and no partition waits for another.
 */
import type { Partition } from "../partition.ts";
import { insertId } from "../rows.ts";
import type { Star, StarVisitor } from "../star/star.ts";
import type { RelationRows } from "./relation-rows.ts";

const END = -1;

/** For tets `from` up to `to`, in a relation between tets and their faces. */
export function addTetFaces(partition: Partition, rows: RelationRows, from: number, to: number): void {
  const { tets, ids, cells, owners, index } = partition;
  const simplex = new Float64Array(4);
  for (let tet = from; tet < to; tet++) {
    if (owners[tets[4 * tet]] !== index) continue;
    for (let k = 0; k < 4; k++) simplex[k] = ids[tets[4 * tet + k]];
    rows.addFaces(simplex, 0, cells.length > 0 ? cells[tet] : 0);
  }
}

/** Any other relation. */
export class StarRelation implements StarVisitor {
  private readonly simplex = new Float64Array(3);
  private readonly apexes: Float64Array;
  /** Lists of the places that name each link vertex in `edges`, or each link edge in `sides`. */
  private readonly firstUse: Int32Array;
  private readonly nextUse: Int32Array;

  constructor(
    { mostEdges }: Star,
    private readonly ids: Float64Array,
    private readonly rows: RelationRows,
  ) {
    this.apexes = new Float64Array(mostEdges);
    this.firstUse = new Int32Array(mostEdges);
    this.nextUse = new Int32Array(2 * mostEdges);
  }

  visit(star: Star): void {
    const { from, to, large } = this.rows;
    this.simplex[0] = this.ids[star.centre];
    if (from !== to) this.addFaces(star, large);
    else if (from <= 1) this.aroundCentre(star);
    else if (from === 2) this.aroundEdges(star);
    else this.aroundTriangles(star);
  }

  private addFaces(star: Star, size: number): void {
    const count = size === 2 ? star.vertexCount : star.edgeCount;
    for (let i = 0; i < count; i++) {
      if (size === 2 ? this.takeEdge(star, i) : this.takeTriangle(star, i)) this.rows.addFaces(this.simplex, 0, 0);
    }
  }

  private aroundCentre({ vertexCount, vertices }: Star): void {
    for (let slot = 0; slot < vertexCount; slot++) this.apexes[slot] = this.ids[vertices[slot]];
    this.rows.addNeighbours(this.simplex, 0, this.apexes, vertexCount);
  }

  private aroundEdges(star: Star): void {
    const { apexes, ids, firstUse, nextUse } = this;
    const { vertexCount, edgeCount, edges, vertices } = star;
    this.listUses(edges, 2 * edgeCount, vertexCount);
    for (let slot = 0; slot < vertexCount; slot++) {
      if (!this.takeEdge(star, slot)) continue;
      let count = 0;
      for (let use = firstUse[slot]; use !== END; use = nextUse[use]) apexes[count++] = ids[vertices[edges[use ^ 1]]];
      this.rows.addNeighbours(this.simplex, 0, apexes, count);
    }
  }

  private aroundTriangles(star: Star): void {
    const { apexes, ids, firstUse, nextUse } = this;
    const { edgeCount, triangleCount, sides, triangles, vertices } = star;
    this.listUses(sides, 3 * triangleCount, edgeCount);
    for (let edge = 0; edge < edgeCount; edge++) {
      if (!this.takeTriangle(star, edge)) continue;
      let count = 0;
      for (let use = firstUse[edge]; use !== END; use = nextUse[use]) apexes[count++] = ids[vertices[triangles[use]]];
      this.rows.addNeighbours(this.simplex, 0, apexes, count);
    }
  }

  /** Puts the edge to a link vertex in `simplex`, and tells whether the centre is its lowest id. */
  private takeEdge({ centre, vertices }: Star, slot: number): boolean {
    this.simplex[1] = this.ids[vertices[slot]];
    return vertices[slot] > centre;
  }

  private takeTriangle(star: Star, edge: number): boolean {
    const other = star.vertices[star.edges[2 * edge + 1]];
    if (other < star.centre || !this.takeEdge(star, star.edges[2 * edge])) return false;
    insertId(this.simplex, 1, 1, this.ids[other]);
    return true;
  }

  private listUses(names: Int32Array, length: number, count: number): void {
    const { firstUse, nextUse } = this;
    for (let name = 0; name < count; name++) firstUse[name] = END;
    for (let place = 0; place < length; place++) {
      nextUse[place] = firstUse[names[place]];
      firstUse[names[place]] = place;
    }
  }
}

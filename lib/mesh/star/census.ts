import { Growable } from "../../arrays.ts";
import type { Link, StarVisitor } from "./star.ts";

/** Counts a simplex once at each of its corners, and collects the boundary. */
export class Census implements StarVisitor {
  readonly corners = { vertices: 0, edges: 0, triangles: 0, tets: 0, boundaryTriangles: 0, nonManifoldTriangles: 0 };
  /** Each boundary triangle, from the star of its lowest id, wound so that its normal points out of its tet. */
  readonly surface = new Growable(Int32Array);

  constructor(private readonly points: Float64Array) {}

  visit(star: Link): void {
    const { corners } = this;
    corners.vertices++;
    corners.edges += star.vertexCount;
    corners.triangles += star.edgeCount;
    corners.tets += star.triangleCount;
    corners.boundaryTriangles += star.boundaryEdges;
    corners.nonManifoldTriangles += star.nonManifoldEdges;
    if (star.boundaryEdges > 0) this.collectSurface(star);
  }

  private collectSurface({ centre, triangleCount, triangles, sides, degrees, edges, vertices }: Link): void {
    for (let at = 0; at < 3 * triangleCount; at++) {
      if (degrees[sides[at]] !== 1) continue;
      const a = vertices[edges[2 * sides[at]]];
      const b = vertices[edges[2 * sides[at] + 1]];
      if (a < centre || b < centre) continue;
      const pointsIn = signedVolume(this.points, centre, a, b, vertices[triangles[at]]) > 0;
      this.surface.push(centre);
      this.surface.push(pointsIn ? b : a);
      this.surface.push(pointsIn ? a : b);
    }
  }
}

function signedVolume(points: Float64Array, origin: number, a: number, b: number, c: number): number {
  const along = (to: number, axis: number): number => points[3 * to + axis] - points[3 * origin + axis];
  return (
    along(a, 0) * (along(b, 1) * along(c, 2) - along(b, 2) * along(c, 1)) +
    along(a, 1) * (along(b, 2) * along(c, 0) - along(b, 0) * along(c, 2)) +
    along(a, 2) * (along(b, 0) * along(c, 1) - along(b, 1) * along(c, 0))
  );
}

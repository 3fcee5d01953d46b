import type { RowBuffer } from "../../row-buffer.ts";
import type { Vertices } from "../views.ts";
import type { Link, StarVisitor } from "./star.ts";

/**
 * Discrete distortion: how much the solid angle around a vertex shrinks when the mesh is lifted to
 * (x, y, z, scale × value). Writes rows of vertex, boundary and distortion.
 */
export class Distortion implements StarVisitor {
  /** By local vertex, and NaN where no star was seen. */
  readonly values: Float64Array;
  /** The unit vector towards each link vertex, in four dimensions. */
  private readonly directions: Float64Array;

  constructor(
    star: Link,
    private readonly mesh: Vertices,
    private readonly scale: number,
    private readonly rows: RowBuffer,
  ) {
    this.values = new Float64Array(mesh.ids.length).fill(Number.NaN);
    this.directions = new Float64Array(4 * star.mostEdges);
  }

  visit(star: Link): void {
    const isBoundary = star.boundaryEdges > 0;
    const distortion = (isBoundary ? this.solidAngle(star, 0) : 4 * Math.PI) - this.solidAngle(star, this.scale);
    this.values[star.centre] = distortion;
    const { data, stride } = this.rows;
    const at = this.rows.next();
    data[at] = this.mesh.ids[star.centre];
    data[at + stride] = isBoundary ? 1 : 0;
    data[at + 2 * stride] = distortion;
  }

  /** Van Oosterom and Strackee's formula. The volume comes from the four minors, since a Gram determinant cancels. */
  private solidAngle(star: Link, scale: number): number {
    this.aim(star, scale);
    const { directions: u } = this;
    const { triangles, triangleCount } = star;
    let halves = 0;
    for (let at = 0; at < 3 * triangleCount; at += 3) {
      const a = 4 * triangles[at];
      const b = 4 * triangles[at + 1];
      const c = 4 * triangles[at + 2];
      const xy = u[b] * u[c + 1] - u[b + 1] * u[c];
      const xz = u[b] * u[c + 2] - u[b + 2] * u[c];
      const xw = u[b] * u[c + 3] - u[b + 3] * u[c];
      const yz = u[b + 1] * u[c + 2] - u[b + 2] * u[c + 1];
      const yw = u[b + 1] * u[c + 3] - u[b + 3] * u[c + 1];
      const zw = u[b + 2] * u[c + 3] - u[b + 3] * u[c + 2];
      const xyz = u[a] * yz - u[a + 1] * xz + u[a + 2] * xy;
      const xyw = u[a] * yw - u[a + 1] * xw + u[a + 3] * xy;
      const xzw = u[a] * zw - u[a + 2] * xw + u[a + 3] * xz;
      const yzw = u[a + 1] * zw - u[a + 2] * yw + u[a + 3] * yz;
      let cosines = 1;
      for (let k = 0; k < 4; k++) cosines += u[a + k] * (u[b + k] + u[c + k]) + u[b + k] * u[c + k];
      // A corner on top of the centre has no direction, which gives NaN here and adds no angle.
      halves += Math.atan2(Math.sqrt(xyz * xyz + xyw * xyw + xzw * xzw + yzw * yzw), cosines) || 0;
    }
    return 2 * halves;
  }

  private aim({ centre, vertices, vertexCount }: Link, scale: number): void {
    const { directions } = this;
    const { points, values } = this.mesh;
    for (let slot = 0; slot < vertexCount; slot++) {
      const vertex = vertices[slot];
      const x = points[3 * vertex] - points[3 * centre];
      const y = points[3 * vertex + 1] - points[3 * centre + 1];
      const z = points[3 * vertex + 2] - points[3 * centre + 2];
      const w = scale * values[vertex] - scale * values[centre];
      const squared = x * x + y * y + z * z + w * w;
      const inverse = 1 / (squared > 1e-280 && squared < 1e280 ? Math.sqrt(squared) : Math.hypot(x, y, z, w));
      directions[4 * slot] = x * inverse;
      directions[4 * slot + 1] = y * inverse;
      directions[4 * slot + 2] = z * inverse;
      directions[4 * slot + 3] = w * inverse;
    }
  }
}

import { Growable } from "../../arrays.ts";
import type { RowBuffer } from "../../row-buffer.ts";
import { CRITICAL_TYPES, type CriticalType } from "../names.ts";
import { pickVertices } from "../partition.ts";
import type { CriticalVertices, Vertices } from "../views.ts";
import { type Homology, LOWER, UPPER } from "./homology.ts";
import type { Link, StarVisitor } from "./star.ts";

/** Writes a row for each critical vertex: its id, x, y, z, value, boundary, type and eight Betti numbers. */
export class CriticalPoints implements StarVisitor {
  private readonly vertices = new Growable(Int32Array);
  private readonly types = new Growable(Uint8Array);
  private readonly row = new Float64Array(15);

  constructor(
    private readonly homology: Homology,
    private readonly mesh: Vertices,
    private readonly rows: RowBuffer,
  ) {}

  visit(star: Link): void {
    if (!this.homology.compute()) return;
    const { row, mesh } = this;
    const { centre } = star;
    const type = CRITICAL_TYPES.indexOf(typeOf(this.homology.betti));
    this.vertices.push(centre);
    this.types.push(type);
    row[0] = mesh.ids[centre];
    for (let axis = 0; axis < 3; axis++) row[1 + axis] = mesh.points[3 * centre + axis];
    row[4] = mesh.values[centre];
    row[5] = star.boundaryEdges > 0 ? 1 : 0;
    row[6] = type;
    row.set(this.homology.betti, 7);
    this.rows.push(row);
  }

  found(): CriticalVertices {
    return { ...pickVertices(this.mesh, this.vertices.view()), types: this.types.view() };
  }
}

/** On the boundary a saddle shows on one side only, so both sides are asked. */
function typeOf(betti: Int32Array): CriticalType {
  if (betti[LOWER] > 0) return "minimum";
  if (betti[UPPER] > 0) return "maximum";
  const first = Math.max(betti[LOWER + 1], betti[UPPER + 2]);
  const second = Math.max(betti[LOWER + 2], betti[UPPER + 1]);
  if (first + second !== 1) return "multiSaddle";
  return first === 1 ? "saddle1" : "saddle2";
}

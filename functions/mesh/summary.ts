import type { CriticalType } from "../../lib/mesh/names.ts";
import type { Relation } from "./results.ts";

/** `summary` in `result.json`. Simplices are counted after cleaning. */
export interface MeshSummary {
  readonly vertices: number;
  readonly edges: number;
  readonly triangles: number;
  readonly tets: number;
  readonly eulerCharacteristic: number;
  /** Triangles of exactly one tet. */
  readonly boundaryTriangles: number;
  /** Triangles of more than two tets. */
  readonly nonManifoldTriangles: number;
  /** Cells below three dimensions, hidden cells and ghosts. */
  readonly ignoredCells: number;
  readonly degenerateTets: number;
  readonly duplicateTets: number;
  /** Removed by `--min-value`, `--max-value` or `--nan drop`. */
  readonly filteredTets: number;
  /** The centres of polyhedra, and of cells and faces that took hanging nodes. */
  readonly addedVertices: number;
  readonly unusedVertices: number;
  /** The rows of each relation that was written. */
  readonly relations?: Readonly<Partial<Record<Relation, number>>>;
  readonly criticalPoints?: Readonly<Record<CriticalType, number>>;
  /** By dimension. */
  readonly criticalCells?: readonly number[];
  readonly persistencePairs?: number;
  /** The classes that never die, by dimension. */
  readonly betti?: readonly number[];
}

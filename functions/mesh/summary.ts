import type { CriticalType, ExtremumKind } from "../../lib/mesh/names.ts";
import type { Relation } from "./results.ts";

export interface LeadingFeature {
  readonly kind: ExtremumKind;
  readonly vertex: number;
  readonly value: number;
  /** Null for the first extremum of a body, which never dies. */
  readonly persistence: number | null;
  readonly volume: number;
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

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
  /** The kept extrema. */
  readonly features?: Readonly<Record<ExtremumKind, number>>;
  /** The field's two extremes and the most persistent of the others, ten in all. */
  readonly leadingFeatures?: readonly LeadingFeature[];
  readonly persistencePairs?: number;
  /** The classes that never die, by dimension. */
  readonly betti?: readonly number[];
}

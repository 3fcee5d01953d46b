/** What a polygonize run reports: `summary` in `result.json`. */
export interface PolygonizeSummary {
  /** Read from the features in use, with duplicates and without those of no length. */
  readonly segments: number;
  readonly vertices: number;
  readonly edges: number;
  readonly faces: number;
  readonly holes: number;
  readonly dangles: number;
  readonly cutEdges: number;
  /** Of all faces, in the square of the input's unit. */
  readonly area: number;
  readonly skippedFeatures: number;
  /** The leaves of the quadtree that have a vertex. */
  readonly partitions: number;
  /** The Gen phase, at the level of the deepest leaf, and then each turn of the Rem phase. */
  readonly rounds: readonly PolygonizeRound[];
}

export interface PolygonizeRound {
  readonly level: number;
  readonly partitions: number;
  /** Those whose shell closed in this round. */
  readonly faces: number;
  /** The chains or half-edges passed on. */
  readonly remaining: number;
}

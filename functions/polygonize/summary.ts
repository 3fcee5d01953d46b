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
  /** Of all faces. It is on the ellipsoid for longitude and latitude, and for Web Mercator. */
  readonly area: number;
  /** Null if unknown. */
  readonly areaUnit: "m2" | "ft2" | null;
  /** The distance within which ends were joined: in metres for longitude and latitude, and else in the input's unit. */
  readonly snap: number;
  /** Ends still free, whose gap to another line is under a hundredth of their edge's length. */
  readonly nearMisses: number;
  readonly preset: "blocks" | null;
  /** With `--min-area`: by how many faces there are fewer. */
  readonly mergedFaces?: number;
  /** With `--points`. */
  readonly facesWithoutPoint?: number;
  readonly facesWithSeveralPoints?: number;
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

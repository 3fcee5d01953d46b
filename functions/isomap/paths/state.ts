export type BlockSolver = "blocked-cb" | "blocked-im" | "squaring" | "floyd-warshall";

/** A `Graph` in scratch, as `saveGraph` writes it. */
export interface StoredGraph {
  readonly key: string;
  readonly vertices: number;
  readonly arcs: number;
  readonly directed: boolean;
  /** Set by `prepareSolver`. */
  readonly hasHierarchy?: boolean;
}

/** What the flow `solveBlocks` needs in the state. It releases neither. */
export interface BlockProblem {
  readonly graph: StoredGraph;
  readonly blockSolver: BlockSolver;
}

/**
 * What `solveBlocks` leaves as `distances`: square blocks in the graph's own vertex order, which `loadBlock` reads.
 * An undirected graph has only those with I ≤ J. Releasing `key` removes them all.
 */
export interface DistanceBlocks {
  readonly key: string;
  readonly vertices: number;
  readonly blockSize: number;
}

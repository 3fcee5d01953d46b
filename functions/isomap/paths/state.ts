import type { Grid } from "../../../lib/isomap/paths/layout.ts";

export type BlockSolver = "blocked-cb" | "blocked-im" | "squaring" | "floyd-warshall";

/** A `Graph` in scratch, as `saveGraph` writes it. */
export interface StoredGraph {
  readonly key: string;
  readonly vertices: number;
  readonly arcs: number;
  readonly directed: boolean;
  /** These two are set by `prepareSolver`. */
  readonly hasHierarchy?: boolean;
  /** Whether sweeps are worth trying where there is no hierarchy. */
  readonly isSwept?: boolean;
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
export interface DistanceBlocks extends Grid {
  readonly key: string;
  /** Turns of the solver so far. Each writes all blocks anew, under its number. */
  readonly generation: number;
  /** What the solver's tasks have taken. */
  readonly seconds: number;
}

/** The state of a block solver's loop. */
export interface Solving {
  readonly blockSolver: BlockSolver;
  readonly distances: DistanceBlocks;
  readonly isSolving: boolean;
}

/** How many sources are solved side by side. */
export const LANES = 16;

/**
 * Lengths from up to `LANES` sources: that of lane l to vertex v is at `v * LANES + l`.
 * It is a view of the solver's memory, valid until the next call. Lanes without a source hold `Infinity`.
 */
export type Panel = Float64Array;

/** Sources that lie outside the graph: lane l is `lengths[l * k + i]` away from `vertices[l * k + i]`, for i < k. */
export interface Seeds {
  readonly k: number;
  readonly vertices: Uint32Array;
  readonly lengths: Float64Array;
}

/** Shortest paths in one sparse graph. Fastest when the sources of a call lie near each other. */
export interface PanelSolver {
  /** The lanes of vertices below `firstNeeded` may hold anything. */
  from(sources: ArrayLike<number>, firstNeeded?: number): Panel;
  fromSeeds(seeds: Seeds): Panel;
}

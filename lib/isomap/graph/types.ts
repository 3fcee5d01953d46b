/** Edges in any order, with repeats and self-loops allowed. */
export interface Edges {
  readonly sources: Uint32Array;
  readonly targets: Uint32Array;
  readonly weights: Float64Array;
}

/**
 * Compressed sparse rows: the arcs of vertex v lie from `starts[v]` up to `starts[v + 1]`. No arc is repeated and
 * none is a loop. An undirected graph holds each edge both ways. A weight of 0 is an edge.
 */
export interface Graph {
  readonly starts: Uint32Array;
  readonly targets: Uint32Array;
  readonly weights: Float64Array;
}

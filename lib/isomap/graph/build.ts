import type { Edges, Graph } from "./types.ts";

/**
 * Keeps the least of repeated edges and drops loops. A vertex's arcs stay in the order of their first mention.
 * Needs 12 bytes for each arc before repeats are merged, and 8 for each vertex.
 */
export function buildGraph(vertices: number, edges: Edges | readonly Edges[], directed: boolean): Graph {
  const parts = "sources" in edges ? [edges] : edges;
  // Shifted by two, so that dealing the arcs out leaves each vertex's start in place.
  const starts = new Uint32Array(vertices + 2);
  for (const { sources, targets } of parts) {
    for (let e = 0; e < sources.length; e++) starts[sources[e] + 2]++;
    if (!directed) for (let e = 0; e < targets.length; e++) starts[targets[e] + 2]++;
  }
  for (let v = 2; v < starts.length; v++) starts[v] += starts[v - 1];
  const arcs = starts[vertices + 1];
  const graph = { starts, targets: new Uint32Array(arcs), weights: new Float64Array(arcs) };
  for (const part of parts) {
    deal(graph, part.sources, part.targets, part.weights);
    if (!directed) deal(graph, part.targets, part.sources, part.weights);
  }
  return mergeRepeats({ ...graph, starts: starts.subarray(0, vertices + 1) });
}

export function edgesOf({ starts, targets, weights }: Graph): Edges {
  const sources = new Uint32Array(targets.length);
  for (let v = 0; v + 1 < starts.length; v++) sources.fill(v, starts[v], starts[v + 1]);
  return { sources, targets, weights };
}

function deal({ starts, targets, weights }: Graph, from: Uint32Array, to: Uint32Array, lengths: Float64Array): void {
  for (let e = 0; e < from.length; e++) {
    const arc = starts[from[e] + 1]++;
    targets[arc] = to[e];
    // Adding 0 turns −0 into 0.
    weights[arc] = lengths[e] + 0;
  }
}

function mergeRepeats({ starts, targets, weights }: Graph): Graph {
  /** One past the last arc that was kept to each vertex. */
  const seen = new Uint32Array(starts.length);
  let kept = 0;
  for (let v = 0, arc = 0; v + 1 < starts.length; v++) {
    for (const end = starts[v + 1]; arc < end; arc++) {
      const target = targets[arc];
      if (seen[target] > starts[v]) {
        weights[seen[target] - 1] = Math.min(weights[seen[target] - 1], weights[arc]);
      } else if (target !== v) {
        targets[kept] = target;
        weights[kept] = weights[arc];
        seen[target] = ++kept;
      }
    }
    starts[v + 1] = kept;
  }
  return { starts, targets: targets.subarray(0, kept), weights: weights.subarray(0, kept) };
}

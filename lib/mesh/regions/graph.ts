/**
 * The graph from which the extrema of one kind get their saddles, parents and regions. Its nodes are basins, and its
 * edges those of the mesh that first join two components of the sweep. For maxima, ids and values are negated, so
 * every sweep ascends by (value, id).
 */
import { concat, counting, pickColumn, pickRows } from "../../arrays.ts";
import { packing } from "../../packed.ts";
import { RowTable } from "../row-table.ts";

/** An extremum, which `home` owns. `first` and `last` bound the partitions whose edges may end at it. */
export const NODE = { width: 8, id: 0, value: 1, x: 2, home: 5, first: 6, last: 7 } as const;

/**
 * The value and id of the mesh edge's later end, and then two ends of `END.width` numbers. Edges are in the order of
 * the sweep. All with the same later end come from one partition, which ordered them by their earlier end.
 */
export const EDGE = { width: 8, value: 0, saddle: 1, ends: 2 } as const;

/**
 * An end is a node's row. If the mesh edge ends in the region of a kept extremum that has left the graph, the end
 * also has that one's id and home. Otherwise `home` is `NONE`, and the region is the node's.
 */
export const END = { width: 3, node: 0, region: 1, home: 2 } as const;
export const NONE = -1;

export interface Graph {
  readonly nodes: Float64Array;
  readonly edges: Float64Array;
}

export const GRAPH = packing({ nodes: Float64Array, edges: Float64Array });

/** `rows` tells where each part's nodes are in the whole. */
export function mergeGraphs(parts: readonly Graph[]): { graph: Graph; rows: Int32Array[] } {
  const table = new RowTable(NODE.width, 1, parts.reduce((sum, part) => sum + part.nodes.length, 0) / NODE.width);
  const rows = parts.map((part) =>
    new Int32Array(part.nodes.length / NODE.width).map((_, node) => table.add(part.nodes, node * NODE.width)),
  );
  const nodes = table.rows();
  const edges = concat(
    Float64Array,
    parts.map((part) => part.edges),
  );
  let at = 0;
  for (const [p, part] of parts.entries()) {
    for (let node = 0; node < rows[p].length; node++) {
      const from = node * NODE.width;
      const to = rows[p][node] * NODE.width;
      if (!Number.isNaN(part.nodes[from + NODE.x]))
        nodes.set(part.nodes.subarray(from + NODE.x, from + NODE.x + 3), to + NODE.x);
      nodes[to + NODE.first] = Math.min(nodes[to + NODE.first], part.nodes[from + NODE.first]);
      nodes[to + NODE.last] = Math.max(nodes[to + NODE.last], part.nodes[from + NODE.last]);
    }
    for (const stop = at + part.edges.length; at < stop; at += EDGE.width) {
      for (let end = at + EDGE.ends; end < at + EDGE.width; end += END.width) edges[end] = rows[p][edges[end]];
    }
  }
  const values = pickColumn(edges, EDGE.width, EDGE.value);
  const saddles = pickColumn(edges, EDGE.width, EDGE.saddle);
  const order = counting(values.length).sort((a, b) => values[a] - values[b] || saddles[a] - saddles[b] || a - b);
  return { graph: { nodes, edges: pickRows(edges, EDGE.width, order) }, rows };
}

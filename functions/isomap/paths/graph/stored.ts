/** A sparse graph in scratch. It is the one thing that a task may hold whole. */

import type { Graph } from "../../../../lib/isomap/graph/types.ts";
import { packing } from "../../../../lib/packed.ts";
import type { Scratch } from "../../../runtime/stage.ts";
import type { StoredGraph } from "../state.ts";

const ARCS = packing({ starts: Uint32Array, targets: Uint32Array, weights: Float64Array });

/** Releasing `key` removes the graph, and its hierarchy if it gets one. */
export async function saveGraph(scratch: Scratch, key: string, graph: Graph, directed: boolean): Promise<StoredGraph> {
  await scratch.write(`${key}/arcs`, ARCS.pack(graph));
  return { key, vertices: graph.starts.length - 1, arcs: graph.targets.length, directed };
}

export async function loadGraph(scratch: Scratch, { key }: Pick<StoredGraph, "key">): Promise<Graph> {
  const bytes = await scratch.read(`${key}/arcs`);
  return ARCS.unpack(bytes);
}

/** A sparse graph in scratch. It is the one thing that a task may hold whole. */
import { packArrays, unpackArrays } from "../../../../lib/arrays.ts";
import type { Graph } from "../../../../lib/isomap/graph/types.ts";
import type { Scratch } from "../../../runtime/stage.ts";
import type { StoredGraph } from "../state.ts";

/** Releasing `key` removes the graph, and its hierarchy if it gets one. */
export async function saveGraph(scratch: Scratch, key: string, graph: Graph, directed: boolean): Promise<StoredGraph> {
  await scratch.write(`${key}/arcs`, packArrays([graph.starts, graph.targets, graph.weights]));
  return { key, vertices: graph.starts.length - 1, arcs: graph.targets.length, directed };
}

export async function loadGraph(scratch: Scratch, { key }: StoredGraph): Promise<Graph> {
  const bytes = await scratch.read(`${key}/arcs`);
  const [starts, targets, weights] = unpackArrays([Uint32Array, Uint32Array, Float64Array], bytes);
  return { starts, targets, weights };
}

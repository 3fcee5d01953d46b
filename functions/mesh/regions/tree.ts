/** The tree of spans up and down which features are found. Its leaves, at height 0, are the partitions. */
import { indices, viewAs } from "../../../lib/arrays.ts";
import type { Span } from "../../../lib/mesh/persistence/filtration.ts";
import { SIGNS } from "../../../lib/mesh/regions/extrema.ts";
import { GRAPH, type Graph, mergeGraphs } from "../../../lib/mesh/regions/graph.ts";
import { addUsers, type Leaf } from "../../../lib/mesh/regions/leaf.ts";
import { Merges } from "../../../lib/mesh/regions/merges.ts";
import { packing } from "../../../lib/packed.ts";
import type { Scratch, Task } from "../../runtime/stage.ts";
import { readShuffle } from "../../shared/shuffle.ts";
import type { MeshOptions } from "../options.ts";
import { FAN_IN, WORK_PER_GRAPH_BYTE } from "../sizes.ts";
import { keys, type MeshState } from "../state.ts";

export const LEAF = packing({ nodes: Float64Array, edges: Float64Array, nodeOf: Int32Array, masses: Float64Array });
export const VERTICES = packing({ ids: Float64Array, roles: Uint8Array });

/** One task: a node of the tree, for minima or for maxima. */
export interface Branch {
  readonly kind: number;
  readonly node: number;
}

function spanOf(height: number, node: number): Span {
  return { from: node * FAN_IN ** height, to: (node + 1) * FAN_IN ** height };
}

export function nodesAt(height: number, partitions: number): number {
  return Math.ceil(partitions / FAN_IN ** height);
}

export function branchesAt({ height, partitions }: MeshState): Branch[] {
  return indices(nodesAt(height, partitions)).flatMap((node) => SIGNS.map((_, kind) => ({ kind, node })));
}

export async function mergeLeaf(
  { kind, node }: Branch,
  task: Task<MeshOptions>,
): Promise<{ merges: Merges; leaf: Leaf }> {
  const leaf = LEAF.unpack(await task.scratch.read(keys.leaf(kind, node)));
  const uses = await readShuffle(task, keys.users(kind), node);
  addUsers(
    leaf,
    uses.map(({ mapper, bytes }) => [mapper, viewAs(Float64Array, bytes)]),
  );
  return { merges: new Merges(leaf, spanOf(0, node), task.options.minPersistence), leaf };
}

/** Sweeps what the node's children have left. `rows` tells where each child's nodes are. */
export async function mergeChildren(
  { kind, node }: Branch,
  { height, partitions }: MeshState,
  task: Task<MeshOptions>,
): Promise<{ merges: Merges; rows: Int32Array[] }> {
  const stop = Math.min(FAN_IN * (node + 1), nodesAt(height - 1, partitions));
  const parts: Graph[] = [];
  let total = 0;
  for (let child = FAN_IN * node; child < stop; child++) {
    const bytes = await task.scratch.read(keys.rest(height - 1, kind, child));
    total += bytes.length;
    task.requireMemory(
      WORK_PER_GRAPH_BYTE * total,
      "Joining the features across the borders of partitions",
      task.options.partitionBy === "id" ? "Try --partition-by space." : "Give tasks more memory.",
    );
    parts.push(GRAPH.unpack(bytes));
  }
  const { graph, rows } = mergeGraphs(parts);
  return { merges: new Merges(graph, spanOf(height, node), task.options.minPersistence), rows };
}

/** Of what the node could not settle. The root settles everything. */
export async function loadFates(
  scratch: Scratch,
  { kind, node }: Branch,
  { height, partitions }: MeshState,
): Promise<Float64Array> {
  if (nodesAt(height, partitions) === 1) return new Float64Array(0);
  return viewAs(Float64Array, await scratch.read(keys.fates(height, kind, node)));
}

/** A `Region` in scratch. Its arrays are written and read in place, which `Scratch.save` would copy twice. */
import { packing } from "../../lib/packed.ts";
import type { Region } from "../../lib/polygonize/generate.ts";
import type { Task } from "../runtime/stage.ts";
import { closingKeys, type Routing } from "./state.ts";

const REGION = packing({
  /** The region's own vertices and edges, each as from and to, and then how many chains it has. */
  counts: Uint32Array,
  xy: Float64Array,
  origin: Uint32Array,
  around: Uint32Array,
  isPort: Uint8Array,
  boxes: Float64Array,
  pieceOf: Int32Array,
  firsts: Uint32Array,
  lengths: Uint32Array,
  lowest: Uint32Array,
  names: Float64Array,
  hosts: Int32Array,
  smallest: Float64Array,
  ringStarts: Uint32Array,
  rings: Float64Array,
});

export function saveRegion(
  task: Task<unknown>,
  state: Routing,
  index: number,
  { graph, pieces, hosts, sources }: Region,
): Promise<void> {
  const { vertices, edges } = graph;
  const counts = Uint32Array.of(vertices.from, vertices.to, edges.from, edges.to, pieces.chains);
  return task.scratch.write(
    closingKeys.region(state.layout, index),
    REGION.pack({ counts, ...graph, ...pieces, hosts, ...sources }),
  );
}

export async function loadRegion(task: Task<unknown>, state: Routing, index: number): Promise<Region> {
  const { counts, xy, origin, around, isPort, boxes, hosts, smallest, ringStarts, rings, ...pieces } = REGION.unpack(
    await task.scratch.read(closingKeys.region(state.layout, index)),
  );
  const [vertices, edges] = [0, 2].map((at) => ({ from: counts[at], to: counts[at + 1] }));
  return {
    graph: { xy, origin, around, isPort, boxes, vertices, edges },
    pieces: { ...pieces, chains: counts[4] },
    hosts,
    sources: { smallest, ringStarts, rings },
  };
}

/** A `Region` in scratch. Its arrays are written and read in place, which `Scratch.save` would copy twice. */
import { packArrays, unpackArrays } from "../../lib/arrays.ts";
import type { Region } from "../../lib/polygonize/generate.ts";
import type { Task } from "../runtime/stage.ts";
import { keys } from "./state.ts";

export function saveRegion(
  task: Task<unknown>,
  index: number,
  { graph, pieces, hosts, sources }: Region,
): Promise<void> {
  const { vertices, edges } = graph;
  const counts = Uint32Array.of(vertices.from, vertices.to, edges.from, edges.to, pieces.chains);
  const arrays = [
    ...[counts, graph.xy, graph.origin, graph.around, graph.isPort],
    ...[pieces.pieceOf, pieces.firsts, pieces.lengths, pieces.lowest, pieces.names],
    ...[hosts, sources.smallest, sources.ringStarts, sources.rings],
  ];
  return task.scratch.write(keys.region(index), packArrays(arrays));
}

export async function loadRegion(task: Task<unknown>, index: number): Promise<Region> {
  const [f64, u32, i32] = [Float64Array, Uint32Array, Int32Array] as const;
  const [
    counts,
    xy,
    origin,
    around,
    isPort,
    pieceOf,
    firsts,
    lengths,
    lowest,
    names,
    hosts,
    smallest,
    ringStarts,
    rings,
  ] = unpackArrays(
    [u32, f64, u32, u32, Uint8Array, i32, u32, u32, u32, f64, i32, f64, u32, f64],
    await task.scratch.read(keys.region(index)),
  );
  const [vertices, edges] = [0, 2].map((at) => ({ from: counts[at], to: counts[at + 1] }));
  return {
    graph: { xy, origin, around, isPort, vertices, edges },
    pieces: { pieceOf, chains: counts[4], firsts, lengths, lowest, names },
    hosts,
    sources: { smallest, ringStarts, rings },
  };
}

/** Gives a coarse cell the fine faces that lie on its own, and the nodes that hang on its edges. */
import { keyOf, type Ring } from "../cells/cells.ts";
import { sidesOf } from "../cells/shapes.ts";
import type { Refiner } from "../cells/split.ts";
import { IdTable } from "../id-table.ts";
import type { Ids } from "../parts.ts";
import type { HangingNode } from "./contacts.ts";
import type { Amendments } from "./seams.ts";

/** `corners` are those of the cells that it will be asked about. Undefined if nothing hangs. */
export function refinerFor({ covers, hanging }: Amendments, corners: Ids): Refiner | undefined {
  if (covers.size === 0) return undefined;
  const between = nodesByEdge(hanging);
  const touched = new IdTable();
  for (const key of [...covers.keys(), ...between.keys()]) for (const id of key.split(",")) touched.add(Number(id));

  /** The side from `a` up to `b`. `depth` guards against nodes that hang on each other's edges. */
  const refineSide = ([a, b]: readonly number[], depth = 32): Ring => {
    const nodes = depth > 0 && between.get(keyOf([a, b]));
    if (!nodes) return [a];
    const sides = sidesOf([a, ...(a < b ? nodes : nodes.toReversed()), b]).slice(0, -1);
    return sides.flatMap((side) => refineSide(side, depth - 1));
  };
  return (cursor) => {
    let count = 0;
    for (let at = cursor.at; at < cursor.end; at++) if (touched.find(corners[at]) >= 0) count++;
    if (count < 2) return undefined;
    const own = cursor.rings();
    const faces = own.flatMap((ring) => covers.get(keyOf(ring)) ?? [ring]);
    const refined = faces.map((ring) => sidesOf(ring).flatMap((side) => refineSide(side)));
    const centred = refined.filter((ring, k) => ring.length > faces[k].length);
    if (centred.length === 0 && faces.length === own.length) return undefined;
    return { plain: faces.filter((ring, k) => ring.length === refined[k].length), centred };
  };
}

/** The nodes on each edge, from its lower id. Where two sides are refined differently, each has all of them. */
function nodesByEdge(hanging: readonly HangingNode[]): Map<string, Ring> {
  const shares = new Map<string, Map<number, number>>();
  for (const { ends, node, share } of hanging) {
    const [lower, higher] = [Math.min(...ends), Math.max(...ends)];
    const onEdge =
      shares.get(keyOf(ends)) ??
      new Map([
        [lower, 0],
        [higher, 1],
      ]);
    shares.set(keyOf(ends), onEdge.set(node, ends[0] === lower ? share : 1 - share));
  }
  const between = new Map<string, Ring>();
  for (const onEdge of shares.values()) {
    const line = [...onEdge].sort(([, a], [, b]) => a - b).map(([node]) => node);
    for (const [i, a] of line.entries()) {
      for (let j = i + 2; j < line.length; j++) {
        const [key, nodes] = [keyOf([a, line[j]]), line.slice(i + 1, j)];
        if (nodes.length > (between.get(key)?.length ?? 0)) between.set(key, a < line[j] ? nodes : nodes.reverse());
      }
    }
  }
  return between;
}

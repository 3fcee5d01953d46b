/** Records the neighbours during the sweep, and settles the extrema that no other partition can change. */
import { SIGNS } from "../../../lib/mesh/regions/extrema.ts";
import { GRAPH } from "../../../lib/mesh/regions/graph.ts";
import { Neighbours } from "../../../lib/mesh/regions/leaf.ts";
import { Merges } from "../../../lib/mesh/regions/merges.ts";
import type { Feature, Sweep } from "../features.ts";
import { keys } from "../state.ts";
import { LEAF, spanOf, VERTICES } from "./tree.ts";

export function startRegions({ partition, order, task }: Sweep): Feature {
  const { index, ids, owners } = partition;
  const neighbours = new Neighbours(partition);
  return {
    visitors: [neighbours],
    async finish() {
      await task.scratch.write(keys.leafVertices(index), VERTICES.pack({ ids, owners }));
      for (const [kind, sign] of SIGNS.entries()) {
        const leaf = neighbours.leaf(order, sign);
        const rest = new Merges(leaf, spanOf(0, index), task.options.minPersistence).rest();
        await task.scratch.write(keys.leaf(kind, index), LEAF.pack(leaf));
        await task.scratch.write(keys.rest(0, kind, index), GRAPH.pack(rest));
      }
      return { counts: {} };
    },
  };
}

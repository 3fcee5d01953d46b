/** Each bucket sends its vertices to their owners and to the halos that have them. They arrive ascending by id. */

import { indices } from "../../../lib/arrays.ts";
import { destinations, haloPairs, pickVertices, routeVertices } from "../../../lib/mesh/routes.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { type Receipt, readDoubles, sealShuffle, writeShuffle } from "../../shared/shuffle.ts";
import { DELIVERED_VERTICES } from "../join/load.ts";
import { loadBucket } from "../join/owners.ts";
import type { MeshOptions } from "../options.ts";
import { loadCatalog, partKeys } from "../parts.ts";
import { LOWER_PARTITION_SIZE, partitionBytes } from "../sizes.ts";
import { keys, type MeshState } from "../state.ts";

/** An id, three coordinates, a value and an owner. */
const VERTEX_BYTES = 44;

const deliver: FanOut<MeshOptions, MeshState, number, Receipt, object> = {
  plan: async (_state, task) => indices((await loadCatalog(task.scratch)).vertices.length),

  async each(index, { partitions }, task) {
    const bucket = await loadBucket(task.scratch, (await loadCatalog(task.scratch)).vertices[index]);
    const routes = routeVertices(
      bucket.owners,
      haloPairs(await readDoubles(task, keys.haloAsks, index), bucket.locator),
      partitions,
    );
    task.requireMemory(
      2 * VERTEX_BYTES * routes.items.length,
      "Sending vertices to the halos",
      "Try --partition-by space.",
    );
    const pieces = destinations(routes).map(
      ([partition, vertices]) => [partition, DELIVERED_VERTICES.pack(pickVertices(bucket, vertices))] as const,
    );
    return writeShuffle(task, keys.deliveredVertices, index, pieces);
  },

  async gather(receipts, { partitions, mostTets }, task) {
    const sealed = await sealShuffle(task, keys.deliveredVertices, receipts, partitions);
    const bytes = partitionBytes(mostTets, Math.max(...sealed.sizes) / VERTEX_BYTES, task.options);
    task.requireMemory(bytes, `The largest partition, of ${mostTets} tetrahedra with its halo,`, LOWER_PARTITION_SIZE);
    task.release(keys.haloAsks, keys.cuts, partKeys.all);
    return {};
  },
};
export default deliver;

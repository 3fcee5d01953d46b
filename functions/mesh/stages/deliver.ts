/** Each bucket sends its vertices to their owners and to the halos that have them. They arrive ascending by id. */

import { indices, viewAs } from "../../../lib/arrays.ts";
import { idAt } from "../../../lib/mesh/parts.ts";
import { destinations, type HaloPairs, routeVertices } from "../../../lib/mesh/routes.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { type Piece, type Receipt, readShuffle, sealShuffle, writeShuffle } from "../../shared/shuffle.ts";
import { DELIVERED_VERTICES } from "../join/load.ts";
import { type Bucket, loadBucket } from "../join/owners.ts";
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
      haloPairs(await readShuffle(task, keys.haloAsks, index), bucket),
      partitions,
    );
    task.requireMemory(
      2 * VERTEX_BYTES * routes.items.length,
      "Sending vertices to the halos",
      "Try --partition-by space.",
    );
    const pieces = destinations(routes).map(([partition, vertices]) => [partition, encode(bucket, vertices)] as const);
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

function haloPairs(pieces: readonly Piece[], { locator }: Bucket): HaloPairs {
  const count = pieces.reduce((sum, { bytes }) => sum + bytes.length / 16, 0);
  const [ids, partitions] = [new Float64Array(count), new Uint32Array(count)];
  let pair = 0;
  for (const { bytes } of pieces) {
    const records = viewAs(Float64Array, bytes);
    for (let at = 0; at < records.length; at += 2, pair++) {
      ids[pair] = records[at];
      partitions[pair] = records[at + 1];
    }
  }
  return { vertices: new Uint32Array(locator.locate(ids).buffer), partitions };
}

function encode(bucket: Bucket, vertices: Uint32Array): Uint8Array[] {
  const count = vertices.length;
  const [ids, points, values] = [new Float64Array(count), new Float64Array(3 * count), new Float64Array(count)];
  const owners = new Uint32Array(count);
  for (let i = 0; i < count; i++) {
    const vertex = vertices[i];
    ids[i] = idAt(bucket.ids, vertex);
    for (let axis = 0; axis < 3; axis++) points[3 * i + axis] = bucket.points[3 * vertex + axis];
    values[i] = bucket.values[vertex];
    owners[i] = bucket.owners[vertex];
  }
  return DELIVERED_VERTICES.pack({ ids, points, values, owners });
}

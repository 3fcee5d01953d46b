/**
 * Each tet goes to every owner of its corners, as ids alone. The buckets are told which vertices that puts in a halo,
 * so a vertex's coordinates travel once to each partition and not with each of its two dozen tets.
 */

import { bytesOf, indices } from "../../../lib/arrays.ts";
import { type Ids, idAt, type TetPart } from "../../../lib/mesh/parts.ts";
import { destinations, haloOf, routeTets } from "../../../lib/mesh/routes.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { type Receipt, sealShuffle, shuffleRecords, writeShuffle } from "../../shared/shuffle.ts";
import { DELIVERED_TETS } from "../join/load.ts";
import { distinctCorners, ownerLookup } from "../join/owners.ts";
import { bucketsOf, readAnswers } from "../lookup.ts";
import type { MeshOptions } from "../options.ts";
import { loadCatalog, partKeys, readTetPart } from "../parts.ts";
import { writesCells } from "../sizes.ts";
import { keys, type MeshState } from "../state.ts";

interface Scattered {
  readonly tets: Receipt;
  readonly halo: Receipt;
}

const scatter: FanOut<MeshOptions, MeshState, number, Scattered, { mostTets: number }> = {
  plan: async (_state, task) => indices((await loadCatalog(task.scratch)).tets.length),

  async each(index, { partitions, hasWideIds }, task) {
    const catalog = await loadCatalog(task.scratch);
    const part = await readTetPart(task.scratch, catalog.tets[index]);
    const { ids, positions } = distinctCorners(part.corners);
    const owners = new Uint32Array(await readAnswers(task, ownerLookup(catalog), index, ids));
    const routes = routeTets(positions, owners, partitions);
    const pieces = destinations(routes).map(
      ([partition, tets]) => [partition, encodeTets(part, tets, hasWideIds, writesCells(task.options))] as const,
    );
    const tets = await writeShuffle(task, keys.deliveredTets, index, pieces);

    const halo = haloOf(positions, owners, routes);
    const buckets = bucketsOf(ids, catalog.vertices);
    const records = new Float64Array(2 * halo.vertices.length);
    for (let i = 0; i < halo.vertices.length; i++) {
      records[2 * i] = ids[halo.vertices[i]];
      records[2 * i + 1] = halo.partitions[i];
    }
    const reducerOf = halo.vertices.map((vertex) => buckets[vertex]);
    return { tets, halo: await shuffleRecords(task, keys.haloAsks, index, { records, width: 2, reducerOf }) };
  },

  async gather(results, { partitions, hasWideIds }, task) {
    const { vertices } = await loadCatalog(task.scratch);
    const [tetReceipts, haloReceipts] = [results.map(({ tets }) => tets), results.map(({ halo }) => halo)];
    const tets = await sealShuffle(task, keys.deliveredTets, tetReceipts, partitions);
    await sealShuffle(task, keys.haloAsks, haloReceipts, vertices.length);
    task.release(keys.ownerAnswers, partKeys.tets);
    const tetBytes = (hasWideIds ? 32 : 16) + (writesCells(task.options) ? 8 : 0);
    return { mostTets: Math.ceil(Math.max(...tets.sizes) / tetBytes) };
  },
};
export default scatter;

/** The corners, and the cells or none. */
function encodeTets(part: TetPart, tets: Uint32Array, hasWideIds: boolean, hasCells: boolean): Uint8Array[] {
  const corners: Ids = new (hasWideIds ? Float64Array : Uint32Array)(4 * tets.length);
  for (let i = 0; i < tets.length; i++) for (let k = 0; k < 4; k++) corners[4 * i + k] = part.corners[4 * tets[i] + k];
  const cells = new Float64Array(hasCells ? tets.length : 0);
  for (let i = 0; i < cells.length; i++) cells[i] = idAt(part.cells, tets[i]);
  return DELIVERED_TETS.pack({ corners: bytesOf(corners), cells });
}

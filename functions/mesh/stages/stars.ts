/** The local strategy: each partition holds its vertices' whole stars, and computes everything from them. */

import { indices } from "../../../lib/arrays.ts";
import { addTetFaces, StarRelation } from "../../../lib/mesh/relations/local.ts";
import { RelationRows } from "../../../lib/mesh/relations/relation-rows.ts";
import type { Star } from "../../../lib/mesh/star/star.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { TableWriter } from "../../shared/tables.ts";
import { closePartitions, openBlock, openPartition } from "../census.ts";
import { computeFeatures, gatherFeatures, type Sweep } from "../features.ts";
import { saveTable } from "../join/load.ts";
import { type MeshOptions, wantedBy } from "../options.ts";
import { dimensionsOf, type Relation } from "../results.ts";
import { fitsStencil, PARTITIONS_AT_ONCE } from "../sizes.ts";
import type { MeshState } from "../state.ts";
import { relationTable } from "../tables.ts";
import { addOutcomes, type Outcome } from "../tally.ts";

const stars: FanOut<MeshOptions, MeshState, number, Outcome, Awaited<ReturnType<typeof gatherFeatures>>> = {
  writesOutput: true,
  concurrency: PARTITIONS_AT_ONCE,

  plan: async ({ partitions }) => indices(partitions),

  async each(index, state, task) {
    if (state.isGrid && fitsStencil(task.options)) {
      const { sweep, census } = await openBlock(index, state, task);
      return computeFeatures(sweep, [census], state);
    }
    const { sweep, census } = await openPartition(index, state, task);
    const outcomes = [await computeFeatures(sweep, [census], state)];
    for (const relation of wantedBy(task.options).relations) outcomes.push(await writeRelation(relation, sweep));
    if (task.options.paraview) await saveTable(task.scratch, sweep.partition);
    return addOutcomes(outcomes);
  },

  combine: addOutcomes,

  async gather(outcomes, state, task) {
    const total = addOutcomes(outcomes);
    closePartitions(total, state, task);
    return gatherFeatures(total, state, task);
  },
};
export default stars;

/** One relation at a time, so that memory does not grow with their number. */
async function writeRelation(relation: Relation, { partition, star, task }: Sweep & { star: Star }): Promise<Outcome> {
  const writer = new TableWriter(task.out, [partition.index], 4 * partition.tets.length);
  const rows = new RelationRows(...dimensionsOf(relation), writer.buffer(relationTable(relation)));
  if (rows.large === 4 && rows.small < 4) {
    await writer.fill(partition.tets.length / 4, (from, to) => addTetFaces(partition, rows, from, to));
  } else {
    const visitors = [new StarRelation(star, partition.ids, rows)];
    await writer.fill(partition.ids.length, (from, to) => star.sweep(visitors, from, to));
  }
  return { counts: await writer.close() };
}

/** Joins VE, VF and VT by vertex into stars, and computes the features from those. */
import { indices, viewAs } from "../../../lib/arrays.ts";
import { Locator } from "../../../lib/mesh/locator.ts";
import { orderVertices } from "../../../lib/mesh/order.ts";
import { type Lists, listsOf } from "../../../lib/mesh/star/links.ts";
import { Star } from "../../../lib/mesh/star/star.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { readShuffle } from "../../shared/shuffle.ts";
import { computeFeatures, gatherFeatures } from "../features.ts";
import { loadTable } from "../join/load.ts";
import type { MeshOptions } from "../options.ts";
import { dimensionsOf, type Relation } from "../results.ts";
import { hasFeatures } from "../sizes.ts";
import { keys, type MeshState } from "../state.ts";
import { addOutcomes, type Outcome } from "../tally.ts";

const features: FanOut<MeshOptions, MeshState, number, Outcome, Awaited<ReturnType<typeof gatherFeatures>>> = {
  writesOutput: true,

  plan: async ({ partitions }, task) => indices(hasFeatures(task.options) ? partitions : 0),

  async each(index, state, task) {
    const partition = await loadTable(task.scratch, index);
    const order = orderVertices(partition.values);
    const locator = new Locator(partition.ids, partition.ids.length);
    const join = async (relation: Relation): Promise<Lists> => {
      const pieces = await readShuffle(task, keys.joinedFrom(relation), index);
      const rows = new Int32Array(pieces.reduce((sum, { bytes }) => sum + bytes.length / 8, 0));
      let at = 0;
      for (const { bytes } of pieces) {
        locator.locate(viewAs(Float64Array, bytes), rows.subarray(at));
        at += bytes.length / 8;
      }
      return listsOf(rows, dimensionsOf(relation)[1] + 1, order.rank);
    };
    const links = { vertices: await join("VE"), edges: await join("VF"), triangles: await join("VT") };
    return computeFeatures({ partition, order, star: new Star(links, order.rank), task }, [], state);
  },

  combine: addOutcomes,

  async gather(outcomes, state, task) {
    task.release(keys.joined, ...(task.options.paraview ? [] : [keys.tables]));
    return gatherFeatures(addOutcomes(outcomes), state, task);
  },
};
export default features;

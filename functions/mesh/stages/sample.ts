/** Samples the vertices, and fixes the partitions' ranges from the sample. */
import { concat } from "../../../lib/arrays.ts";
import { chooseCuts, SAMPLE_WIDTH } from "../../../lib/mesh/cuts.ts";
import { idAt } from "../../../lib/mesh/parts.ts";
import { Random } from "../../../lib/random.ts";
import type { FanOut } from "../../runtime/stage.ts";
import type { MeshOptions } from "../options.ts";
import { loadCatalog, readVertexPart, type VertexEntry } from "../parts.ts";
import { keys, type MeshState } from "../state.ts";

/** This many points a partition make partitions even to a few percent. */
const POINTS_PER_PARTITION = 1024;
const MOST_POINTS = 2 ** 20;

const sample: FanOut<MeshOptions, MeshState, VertexEntry, Float64Array, object> = {
  plan: async (_state, task) => (await loadCatalog(task.scratch)).vertices,

  async each(entry, { partitions, vertexRows }, task) {
    const { ids, points } = await readVertexPart(task.scratch, entry);
    const share = Math.min(MOST_POINTS, POINTS_PER_PARTITION * partitions) / vertexRows;
    const picked = new Random(entry.firstId).sample(entry.rows, Math.ceil(share * entry.rows));
    const rows = new Float64Array(SAMPLE_WIDTH * picked.length);
    for (const [i, vertex] of picked.entries()) {
      rows.set(
        [points[3 * vertex], points[3 * vertex + 1], points[3 * vertex + 2], idAt(ids, vertex)],
        SAMPLE_WIDTH * i,
      );
    }
    return rows;
  },

  async gather(samples, { partitions }, task) {
    await task.scratch.save(keys.cuts, chooseCuts(concat(Float64Array, samples), partitions, task.options.partitionBy));
    return {};
  },
};
export default sample;

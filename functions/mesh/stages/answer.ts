/** Each bucket tells the tet parts who owns the vertices that they asked about. */
import { indices } from "../../../lib/arrays.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { type Receipt, sealShuffle } from "../../shared/shuffle.ts";
import { missingVertex } from "../errors.ts";
import { loadBucket, ownerLookup } from "../join/owners.ts";
import { answerBucket } from "../lookup.ts";
import type { MeshOptions } from "../options.ts";
import { loadCatalog, type MeshInput } from "../parts.ts";
import { keys } from "../state.ts";

const answer: FanOut<MeshOptions, MeshInput, number, Receipt, object> = {
  plan: async (_state, task) => indices((await loadCatalog(task.scratch)).vertices.length),

  async each(bucket, input, task) {
    const catalog = await loadCatalog(task.scratch);
    const { owners, locator } = await loadBucket(task.scratch, catalog.vertices[bucket]);
    return answerBucket(task, ownerLookup(catalog), bucket, (ids) => {
      const positions = locator.locate(ids);
      if (positions.includes(-1)) throw missingVertex(ids[positions.indexOf(-1)], input);
      const answers = new Float64Array(ids.length);
      for (let i = 0; i < ids.length; i++) answers[i] = owners[positions[i]];
      return answers;
    });
  },

  async gather(receipts, _state, task) {
    const { tets } = await loadCatalog(task.scratch);
    task.release(keys.ownerAsks);
    await sealShuffle(task, keys.ownerAnswers, receipts, tets.length);
    return {};
  },
};
export default answer;

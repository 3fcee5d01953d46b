/** One pass of the eigensolver over the points. The scatter matrix XᵀX is applied, and never stored. */
import { paddedWidth } from "../../../../lib/isomap/embed/kernel.ts";
import { scatterProduct } from "../../../../lib/isomap/embed/linear.ts";
import { addScaled } from "../../../../lib/isomap/embed/vectors.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { loadDoubles } from "../coordinates.ts";
import { centredBlocks, partsOf } from "../linear/blocks.ts";
import type { Span } from "../matrix.ts";
import type { IsomapOptions } from "../options.ts";
import { scatterWidth } from "../sizes.ts";
import { finishPass, loadVectors, saveProduct } from "../solve.ts";
import { keys, type Solving, type Survey } from "../state.ts";

const scatter: FanOut<IsomapOptions, Survey & Solving, Span, void, Solving> = {
  plan: async ({ input }, { options }) => partsOf(options, input),

  async each(span, { input, passes }, { options, scratch }) {
    const width = paddedWidth(scatterWidth(options.dims, input.dimensions));
    const vectors = await loadVectors(scratch, passes, width);
    const product = new Float64Array(vectors.length);
    for await (const block of centredBlocks(scratch, input, span, await loadDoubles(scratch, keys.centre))) {
      addScaled(product, scatterProduct(block, vectors, width));
    }
    await saveProduct(scratch, passes, span.part, product);
  },

  gather: (results, { passes }, task) => finishPass(task, passes, results.length, 1),
};
export default scatter;

/** One pass of the eigensolver over G. */
import type { FanOut } from "../../../runtime/stage.ts";
import { GRAM_FACTOR, openProduct, readPart } from "../matrix.ts";
import type { IsomapOptions } from "../options.ts";
import { finishPass, saveProduct } from "../solve.ts";
import type { Matrix, Solving } from "../state.ts";

const pass: FanOut<IsomapOptions, Matrix & Solving, number, void, Solving> = {
  plan: async ({ parts }) => parts.map((_, part) => part),

  async each(part, state, task) {
    const product = await openProduct(task, state.fitted, state.passes, state.parts[part][0]);
    await readPart(task, state, part, (strip) => product.add(strip));
    await saveProduct(task.scratch, state.passes, part, product.result());
  },

  gather: (_results, { passes, parts }, task) => finishPass(task, passes, parts.length, GRAM_FACTOR),
};
export default pass;

/** The mean of the points, and the start of the eigensolver on their scatter matrix. */
import { bytesOf } from "../../../../lib/arrays.ts";
import { basisLimit } from "../../../../lib/isomap/embed/eigen.ts";
import { columnSums } from "../../../../lib/isomap/embed/linear.ts";
import { addScaled } from "../../../../lib/isomap/embed/vectors.ts";
import type { FanOut, Scratch } from "../../../runtime/stage.ts";
import type { PointSet } from "../../points/state.ts";
import { basisBytes } from "../batch.ts";
import { centredBlocks, loadCentred, partsOf } from "../linear/blocks.ts";
import type { Span } from "../matrix.ts";
import type { IsomapOptions } from "../options.ts";
import { scatterWidth } from "../sizes.ts";
import { startSolving } from "../solve.ts";
import { keys, type Solving, type Survey } from "../state.ts";

const centre: FanOut<IsomapOptions, Survey, Span, Float64Array, Solving> = {
  plan: async ({ input }, { options }) => partsOf(options, input),

  async each(span, { input }, { scratch }) {
    const sums = new Float64Array(input.dimensions);
    for await (const block of centredBlocks(scratch, input, span, await firstPoint(scratch, input)))
      addScaled(sums, columnSums(block));
    return sums;
  },

  async gather(results, { input }, task) {
    const { dims, tolerance } = task.options;
    const sums = results.reduce((sum, part) => addScaled(sum, part));
    await task.scratch.write(
      keys.centre,
      bytesOf(addScaled(await firstPoint(task.scratch, input), sums, 1 / input.points)),
    );
    const size = input.dimensions;
    const problem = {
      size,
      wanted: dims,
      width: scatterWidth(dims, size),
      centred: false,
      method: "lanczos",
      tolerance,
    } as const;
    task.requireMemory(
      basisBytes(size, basisLimit(problem), problem.width),
      "The eigensolver",
      "Use fewer --columns or --dims.",
    );
    await startSolving(task.scratch, problem);
    return { passes: 0, morePasses: true, converged: false };
  },
};
export default centre;

/** Sums are taken from here, so that a large offset costs no digits and a constant column is exactly constant. */
async function firstPoint(scratch: Scratch, input: PointSet): Promise<Float64Array> {
  return (await loadCentred(scratch, input, { from: 0, to: 1 })).values.slice();
}

/** Turns each principal axis so that its furthest point is positive, and sums the variance that the axes share. */
import { type Extreme, extremeOf, further } from "../../../../lib/isomap/embed/axes.ts";
import { transform } from "../../../../lib/isomap/embed/linear.ts";
import { dot, fromColumns, toColumns } from "../../../../lib/isomap/embed/vectors.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { loadDoubles, loadSpectrum } from "../coordinates.ts";
import { centredBlocks, partsOf } from "../linear/blocks.ts";
import type { Span } from "../matrix.ts";
import type { IsomapOptions } from "../options.ts";
import { keys, type Measured, type Survey } from "../state.ts";

interface Spread {
  readonly extremes: readonly Extreme[];
  readonly squares: number;
}

const orient: FanOut<IsomapOptions, Survey, Span, Spread, Measured & { readonly comparesPairs: boolean }> = {
  plan: async ({ input }, { options }) => partsOf(options, input),

  async each(span, { input }, task) {
    const { dims } = task.options;
    const { weights, centre } = await loadAxes(task);
    const spreads: Spread[] = [];
    for await (const block of centredBlocks(task.scratch, input, span, centre)) {
      const axes = toColumns(transform(block, weights, dims), dims);
      spreads.push({
        extremes: axes.map((axis) => extremeOf(axis, (i) => block.from + i)),
        squares: dot(block.values, block.values),
      });
    }
    return spreads.reduce(merge);
  },

  async gather(spreads, { input }, task) {
    const { dims, method } = task.options;
    const { extremes, squares } = spreads.reduce(merge);
    const { weights, centre, eigenvalues } = await loadAxes(task);
    const turned = weights.map((weight, i) => (extremes[i % dims].value < 0 ? -weight : weight));
    await task.scratch.save(keys.frame, { weights: turned, offsets: new Float64Array(dims), centre });
    let left = squares;
    const residualVariance = eigenvalues.map((value) => {
      left = Math.max(0, left - value);
      return squares > 0 ? left / squares : null;
    });
    return { fitted: input.points, eigenvalues, residualVariance, comparesPairs: method === "mds" };
  },
};
export default orient;

function merge(a: Spread, b: Spread): Spread {
  return { extremes: a.extremes.map((extreme, j) => further(extreme, b.extremes[j])), squares: a.squares + b.squares };
}

async function loadAxes(
  task: Task<IsomapOptions>,
): Promise<{ weights: Float64Array; centre: Float64Array; eigenvalues: readonly number[] }> {
  const { values, vectors } = await loadSpectrum(task, "float64");
  const centre = await loadDoubles(task.scratch, keys.centre);
  const weights = fromColumns(values.map((value, j) => (value > 0 ? vectors[j] : new Float64Array(centre.length))));
  return { weights, centre, eigenvalues: values };
}

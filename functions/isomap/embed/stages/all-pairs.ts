import { concat, ranges } from "../../../../lib/arrays.ts";
import { euclideanStrips, transform } from "../../../../lib/isomap/embed/linear.ts";
import { Comparison, type PairSums, residualVariances } from "../../../../lib/isomap/embed/quality.ts";
import { addScaled } from "../../../../lib/isomap/embed/vectors.ts";
import { countOf } from "../../../../lib/isomap/knn/neighbors.ts";
import type { Points } from "../../../../lib/isomap/points/types.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { centredBlocks, loadCentred, type Range } from "../linear/blocks.ts";
import type { IsomapOptions } from "../options.ts";
import { pairedPoints } from "../sizes.ts";
import { type Frame, keys, type Measured, type Survey } from "../state.ts";

const add = (results: readonly PairSums[]): PairSums => results.reduce((sum, part) => addScaled(sum, part));

const pairs: FanOut<IsomapOptions, Survey, Range, PairSums, Pick<Measured, "residualVariance">> = {
  plan: async ({ input }, { options }) => ranges(input.points, pairedPoints(options, input.points, input.dimensions)),

  async each(range, { input }, { options: { dims }, scratch }) {
    const { weights, centre } = (await scratch.load(keys.frame)) as Required<Frame>;
    const compare = (points: Points, sources: number, first: number): PairSums => {
      const comparison = new Comparison(transform(points, weights, dims), dims);
      for (const strip of euclideanStrips(points, sources, first)) comparison.add(strip);
      return comparison.result();
    };
    const own = await loadCentred(scratch, input, range, centre);
    const sums = compare(own, countOf(own), 0);
    for await (const later of centredBlocks(scratch, input, { from: range.to, to: input.points }, centre)) {
      addScaled(
        sums,
        compare({ ...own, values: concat(Float64Array, [own.values, later.values]) }, countOf(own), countOf(own)),
      );
    }
    return sums;
  },

  combine: add,

  gather: async (results, { input }, { options }) => ({
    residualVariance: residualVariances(add(results), input.points, options.dims),
  }),
};
export default pairs;

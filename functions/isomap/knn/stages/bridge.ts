/** Finds the minimum spanning tree of the components, from the trees within every two blocks of points. */
import { concat } from "../../../../lib/arrays.ts";
import { bridgesAmong, edgesOfPairs, spanningPairs } from "../../../../lib/isomap/knn/bridges.ts";
import { inMetric } from "../../../../lib/isomap/knn/neighbors.ts";
import type { Pair } from "../../../../lib/isomap/knn/tree.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import type { BlockOptions } from "../../points/options.ts";
import { loadAbout } from "../../points/sets.ts";
import { loadBlock } from "../blocks.ts";
import { layOut, upperPairs } from "../layout.ts";
import type { Bridging } from "../state.ts";

const bridge: FanOut<BlockOptions, { bridging: Bridging }, readonly [number, number], readonly Pair[], object> = {
  async plan({ bridging }, task) {
    const blocks = Math.ceil(bridging.base.to / sideOf(bridging, task.options));
    return upperPairs(blocks).filter(([own, other]) => own < other);
  },

  async each(pair, { bridging }, { scratch, options }) {
    const [a, b] = await Promise.all(
      pair.map((block) => loadBlock(scratch, bridging.base, block, sideOf(bridging, options))),
    );
    const points = {
      ...a,
      ids: concat(Uint32Array, [a.ids, b.ids]),
      values: concat(Float64Array, [a.values, b.values]),
    };
    return bridgesAmong(points, await scratch.load(bridging.labels));
  },

  async gather(results, { bridging }, { scratch }) {
    const bridges = edgesOfPairs(spanningPairs(results.flat(), await scratch.load(bridging.labels)));
    inMetric(bridges.weights, (await loadAbout(scratch, bridging.base.set)).space);
    await scratch.save(bridging.key, bridges);
    return {};
  },
};
export default bridge;

/** Two blocks make one of a search. */
function sideOf({ base }: Bridging, options: BlockOptions): number {
  return Math.ceil(layOut({ base: base.to, dimensions: base.set.dimensions, k: 1 }, options).side / 2);
}

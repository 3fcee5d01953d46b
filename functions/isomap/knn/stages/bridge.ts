/** Finds the closest two points of every two components, a pair of blocks at a time. */
import type { Edges } from "../../../../lib/isomap/graph/types.ts";
import { bridgesBetween, closestOf, finishBridges, type Labelled } from "../../../../lib/isomap/knn/bridges.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import type { BlockOptions } from "../../points/options.ts";
import { loadAbout } from "../../points/sets.ts";
import { loadBlock } from "../blocks.ts";
import { layOut, upperPairs } from "../layout.ts";
import type { Bridging } from "../state.ts";

const bridge: FanOut<BlockOptions, { bridging: Bridging }, readonly [number, number], Edges, object> = {
  plan: async ({ bridging }, task) => upperPairs(Math.ceil(bridging.base.to / sideOf(bridging, task.options))),

  async each([own, other], { bridging }, { scratch, options }) {
    const side = sideOf(bridging, options);
    const load = async (block: number): Promise<Labelled> => {
      const points = await loadBlock(scratch, bridging.base, block, side);
      return { ...points, labels: await scratch.read(bridging.labels, block * side, block * side + points.ids.length) };
    };
    const first = await load(own);
    return bridgesBetween(first, own === other ? first : await load(other), bridging.components);
  },

  combine: closestOf,

  async gather(results, { bridging }, { scratch }) {
    const { space } = await loadAbout(scratch, bridging.base.set);
    await scratch.save(bridging.key, finishBridges(closestOf(results), space));
    return {};
  },
};
export default bridge;

function sideOf({ base }: Bridging, options: BlockOptions): number {
  return layOut({ base: base.to, dimensions: base.set.dimensions, k: 1 }, options).side;
}

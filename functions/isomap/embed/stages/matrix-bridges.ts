import { ranges } from "../../../../lib/arrays.ts";
import { InputError } from "../../../../lib/errors.ts";
import { bridgeRows } from "../../../../lib/isomap/embed/rows.ts";
import { edgesOfPairs, spanningPairs } from "../../../../lib/isomap/knn/bridges.ts";
import type { Pair } from "../../../../lib/isomap/knn/tree.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import type { Bridging } from "../../knn/state.ts";
import { squareRows } from "../matrix/square.ts";
import type { IsomapOptions } from "../options.ts";
import { sourcesPerPart } from "../sizes.ts";

const matrixBridges: FanOut<
  IsomapOptions,
  { readonly bridging: Bridging },
  { from: number; to: number },
  readonly Pair[],
  object
> = {
  plan: async ({ bridging: { base } }, { options }) => ranges(base.to, sourcesPerPart(options, base.to, base.to)),

  async each({ from, to }, { bridging: { base, labels } }, task) {
    const graph = await task.scratch.load(labels);
    let bridges: Pair[] = [];
    for await (const rows of squareRows(task, base.set, from, to))
      bridges = bridgeRows(bridges, rows, rows.first, graph);
    return bridges;
  },

  async gather(results, { bridging }, task) {
    const graph = await task.scratch.load(bridging.labels);
    const bridges = spanningPairs(results.flat(), graph);
    if (bridges.length < graph.components - 1) {
      throw new InputError(
        undefined,
        `The graph has ${graph.components} components, and some are infinitely far apart. Use --disconnected largest.`,
      );
    }
    await task.scratch.save(bridging.key, edgesOfPairs(bridges));
    return {};
  },
};
export default matrixBridges;

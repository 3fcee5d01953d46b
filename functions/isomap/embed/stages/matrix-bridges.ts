import { ranges } from "../../../../lib/arrays.ts";
import { InputError } from "../../../../lib/errors.ts";
import { bridgeRows, noBridges, shorterBridges } from "../../../../lib/isomap/embed/rows.ts";
import type { Edges } from "../../../../lib/isomap/graph/types.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import type { Bridging } from "../../knn/state.ts";
import { squareRows } from "../matrix/square.ts";
import type { IsomapOptions } from "../options.ts";
import { sourcesPerPart } from "../sizes.ts";

const matrixBridges: FanOut<
  IsomapOptions,
  { readonly bridging: Bridging },
  { from: number; to: number },
  Edges,
  object
> = {
  plan: async ({ bridging: { base } }, { options }) => ranges(base.to, sourcesPerPart(options, base.to, base.to)),

  async each({ from, to }, { bridging: { components, labels } }, task) {
    const bridges = noBridges(components);
    const component = await task.scratch.read(labels);
    for await (const rows of squareRows(task, from, to)) bridgeRows(bridges, rows, rows.first, component, components);
    return bridges;
  },

  async gather(results, { bridging }, task) {
    const bridges = results.reduce(shorterBridges);
    if (bridges.weights.includes(Infinity)) {
      throw new InputError(
        undefined,
        `The graph has ${bridging.components} components, and some are infinitely far apart. Use --disconnected largest.`,
      );
    }
    await task.scratch.save(bridging.key, bridges);
    return {};
  },
};
export default matrixBridges;

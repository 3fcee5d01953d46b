/** Finds the graph's components, and builds the graph unless it must wait for bridges. */
import { counting } from "../../../../lib/arrays.ts";
import { InputError } from "../../../../lib/errors.ts";
import { componentsOf, largestComponent, MOST_COMPONENTS, restrictEdges } from "../../../../lib/isomap/embed/links.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { Step } from "../../../runtime/stage.ts";
import type { Bridging, NeighborLists } from "../../knn/state.ts";
import { storeGraph } from "../graph.ts";
import { growLinks } from "../grow.ts";
import { loadLinks } from "../links.ts";
import type { IsomapOptions } from "../options.ts";
import { neighborsOf } from "../sizes.ts";
import { keys, type Linked, type Survey } from "../state.ts";

const SIZES_SHOWN = 8;

export interface Components {
  readonly components: number;
  readonly needsBridges: boolean;
  readonly bridging: Bridging;
  /** The graph, if it needs no bridges. */
  readonly linked?: Linked;
}

const link: Step<IsomapOptions, Survey & { readonly neighbors: NeighborLists }, Components> = {
  async run({ input, batch, search, neighbors }, task) {
    const { options } = task;
    const links = await (options.method === "entropy" ? growLinks(task, input, neighbors) : loadLinks(task, neighbors));
    const found = componentsOf(batch, links);
    const components = found.sizes.length;
    const bridging = { key: keys.bridges, base: search.base, components, labels: keys.components };
    const state = { components, bridging, needsBridges: false };
    if (components === 1) return { ...state, linked: await storeGraph(task, links, counting(batch)) };

    const pieces = describe(found.sizes, neighborsOf(options));
    if (options.disconnected === "largest") {
      const kept = largestComponent(found);
      task.warn(`${pieces} Only the largest is embedded, which leaves out ${formatCount(batch - kept.length)} points.`);
      return { ...state, linked: await storeGraph(task, restrictEdges(links.splice(0), kept, batch), kept) };
    }
    if (options.disconnected === "error" || components > MOST_COMPONENTS) {
      const limit = options.disconnected === "error" ? "" : ` At most ${MOST_COMPONENTS} can be linked.`;
      throw new InputError(undefined, `${pieces}${limit} Use a larger --neighbors, or --disconnected largest.`);
    }
    task.warn(
      `${pieces} Each pair is linked by its closest points, so distances between them are rough. A larger --neighbors may join them.`,
    );
    await task.scratch.write(keys.components, Uint8Array.from(found.labels));
    return { ...state, needsBridges: true };
  },
};
export default link;

function describe(sizes: readonly number[], k: number): string {
  const shown = sizes
    .toSorted((a, b) => b - a)
    .slice(0, SIZES_SHOWN)
    .map(formatCount);
  const last = sizes.length > SIZES_SHOWN ? "fewer" : shown.pop();
  return `With ${k} neighbours the graph has ${formatCount(sizes.length)} components, of ${shown.join(", ")} and ${last} points.`;
}

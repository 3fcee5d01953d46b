import { counting } from "../../../../lib/arrays.ts";
import type { Step } from "../../../runtime/stage.ts";
import type { NeighborLists } from "../../knn/state.ts";
import { storeGraph } from "../graph.ts";
import { loadLinks, loadMixing } from "../links.ts";
import type { IsomapOptions } from "../options.ts";
import { keys, type Linked } from "../state.ts";
import type { Components } from "./link.ts";

/** Builds the graph with its bridges, if `link` had to leave that. */
const connect: Step<IsomapOptions, Components & { readonly neighbors: NeighborLists }, Linked> = {
  async run({ linked, neighbors }, task) {
    if (linked) return linked;
    const links = await loadLinks(task, neighbors, (await loadMixing(task))?.sizes);
    links.push(await task.scratch.load(keys.bridges));
    return storeGraph(task, links, counting(neighbors.count));
  },
};
export default connect;

import { counting } from "../../../../lib/arrays.ts";
import type { Step } from "../../../runtime/stage.ts";
import { storeGraph } from "../graph.ts";
import { loadAddedLinks, loadLinks, loadMixing } from "../links.ts";
import type { IsomapOptions } from "../options.ts";
import type { Linked } from "../state.ts";
import type { Components } from "./link.ts";

/** Builds the graph with its bridges, if `link` had to leave that. */
const connect: Step<IsomapOptions, Components, Linked> = {
  async run(state, task) {
    const { linked, listed } = state;
    if (linked) return linked;
    const links = await loadLinks(task, listed, (await loadMixing(task))?.sizes);
    links.push(...(await loadAddedLinks(task, state)));
    return storeGraph(task, links, counting(listed.count));
  },
};
export default connect;

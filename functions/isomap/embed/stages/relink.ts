/** Adds the links among the distinct points to a graph that copies have broken. */
import { componentsOf, newLinks } from "../../../../lib/isomap/embed/links.ts";
import type { Step } from "../../../runtime/stage.ts";
import type { NeighborLists } from "../../knn/state.ts";
import { loadLinks, loadMixing } from "../links.ts";
import type { IsomapOptions } from "../options.ts";
import { keys } from "../state.ts";
import { type Components, settleGraph } from "./link.ts";

type Needs = Components & { readonly neighbors: NeighborLists };

const relink: Step<IsomapOptions, Needs, Pick<Components, "needsBridges" | "linked">> = {
  async run({ listed, neighbors }, task) {
    const links = await loadLinks(task, listed, (await loadMixing(task))?.sizes);
    const added = newLinks(
      await loadLinks(task, neighbors),
      await task.scratch.load(keys.distinct),
      links,
      listed.count,
    );
    await task.scratch.save(keys.distinctLinks, added);
    task.release(keys.distinctSet, keys.distinctNeighbors);
    links.push(added);
    return settleGraph(task, links, componentsOf(listed.count, links));
  },
};
export default relink;

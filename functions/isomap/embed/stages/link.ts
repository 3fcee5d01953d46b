/** Finds the graph's components, and builds the graph unless it must wait for bridges. */

import { counting } from "../../../../lib/arrays.ts";
import { InputError } from "../../../../lib/errors.ts";
import { componentsOf, distinctPoints, largestComponent, restrictEdges } from "../../../../lib/isomap/embed/links.ts";
import type { Edges } from "../../../../lib/isomap/graph/types.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { Step, Task } from "../../../runtime/stage.ts";
import type { Bridging, NeighborLists, Search } from "../../knn/state.ts";
import { storeGraph } from "../graph.ts";
import { growLinks } from "../grow.ts";
import { loadLinks } from "../links.ts";
import type { IsomapOptions } from "../options.ts";
import { neighborsOf } from "../sizes.ts";
import { keys, type Linked, type Picking, type Survey } from "../state.ts";

const SIZES_SHOWN = 8;

export interface Components {
  /** Of the graph of the points' own lists. */
  readonly components: number;
  /** Those lists, as `neighbors/` has them. */
  readonly listed: NeighborLists;
  /** Whether copies broke the graph. The distinct points are then searched, and `relink` adds their links. */
  readonly hasCopies: boolean;
  readonly needsBridges: boolean;
  readonly bridging: Bridging;
  /** The graph, if it needs no bridges. */
  readonly linked?: Linked;
}

type Gives = Components & { readonly search: Search; readonly picking: Picking };

const link: Step<IsomapOptions, Survey & { readonly neighbors: NeighborLists }, Gives> = {
  async run({ input, batch, batchSet, search, picking, neighbors }, task) {
    const { options } = task;
    const links = await (options.method === "entropy" ? growLinks(task, input, neighbors) : loadLinks(task, neighbors));
    const found = componentsOf(batch, links);
    const bridging = { key: keys.bridges, base: search.base, labels: keys.components };
    const state = { components: found.sizes.length, listed: neighbors, bridging };
    const distinct = found.sizes.length > 1 && distinctPoints(batch, links);
    if (!distinct) return { ...state, search, picking, hasCopies: false, ...(await settleGraph(task, links, found)) };

    const points = distinct.length;
    const k = Math.min(neighborsOf(options), points - 1);
    task.warn(
      `${formatCount(batch - points)} of ${formatCount(batch)} points are copies, which break the graph into ${formatCount(found.sizes.length)} components. Each distinct point is also linked to its ${k} nearest distinct points.`,
    );
    await task.scratch.save(keys.distinct, distinct);
    const set = { key: keys.distinctSet, rows: points, points, dimensions: input.dimensions };
    return {
      ...state,
      search: { key: keys.distinctNeighbors, k, base: { set, from: 0, to: points } },
      picking: { from: batchSet, chosen: keys.distinct },
      hasCopies: true,
      needsBridges: false,
    };
  },
};
export default link;

/** Does what `--disconnected` says. */
export async function settleGraph(
  task: Task<IsomapOptions>,
  links: Edges[],
  found: ReturnType<typeof componentsOf>,
): Promise<Pick<Components, "needsBridges" | "linked">> {
  const { options } = task;
  const { labels, sizes } = found;
  const batch = labels.length;
  if (sizes.length === 1) return { needsBridges: false, linked: await storeGraph(task, links, counting(batch)) };
  const pieces = describe(sizes, neighborsOf(options));
  if (options.disconnected === "largest") {
    const kept = largestComponent(found);
    task.warn(`${pieces} Only the largest is embedded, which leaves out ${formatCount(batch - kept.length)} points.`);
    return { needsBridges: false, linked: await storeGraph(task, restrictEdges(links.splice(0), kept, batch), kept) };
  }
  if (options.disconnected === "error") {
    throw new InputError(undefined, `${pieces} Use a larger --neighbors, or --disconnected largest.`);
  }
  task.warn(
    `${pieces} A spanning tree of their closest points links them, so distances between them are rough. A larger --neighbors may join them.`,
  );
  await task.scratch.save(keys.components, { labels, components: sizes.length });
  return { needsBridges: true };
}

function describe(sizes: readonly number[], k: number): string {
  const shown = sizes
    .toSorted((a, b) => b - a)
    .slice(0, SIZES_SHOWN)
    .map(formatCount);
  const last = sizes.length > SIZES_SHOWN ? "fewer" : shown.pop();
  return `With ${k} neighbours the graph has ${formatCount(sizes.length)} components, of ${shown.join(", ")} and ${last} points.`;
}

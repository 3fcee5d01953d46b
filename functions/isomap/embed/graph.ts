/** Builds the connected graph, numbers its vertices by locality, and chooses the anchors and the solver. */
import { counting, invertOrder } from "../../../lib/arrays.ts";
import { buildGraph } from "../../../lib/isomap/graph/build.ts";
import type { Edges, Graph } from "../../../lib/isomap/graph/types.ts";
import { localityOrder, permuteGraph } from "../../../lib/isomap/paths/order.ts";
import { Random } from "../../../lib/random.ts";
import { collectGarbage } from "../../runtime/garbage.ts";
import type { Task } from "../../runtime/stage.ts";
import { chooseSolver } from "../paths/choose.ts";
import { saveGraph } from "../paths/graph/stored.ts";
import { prepareSolver } from "../paths/solver.ts";
import { checkCounts } from "./batch.ts";
import type { IsomapOptions } from "./options.ts";
import { keys, type Linked } from "./state.ts";

/** `links` join places in `kept`. The list is emptied, so that their memory is free for what follows. */
export async function storeGraph(task: Task<IsomapOptions>, links: Edges[], kept: Uint32Array): Promise<Linked> {
  const { options, scratch } = task;
  checkCounts(options, kept.length);
  const { graph, vertices } = orderedGraph(kept.length, links);
  collectGarbage();
  const isLandmark = options.method === "landmark";
  const anchors = isLandmark
    ? Uint32Array.from(
        new Random(options.seed).sample(kept.length, options.landmarks),
        (place) => vertices[place],
      ).sort()
    : counting(kept.length);
  await scratch.save(keys.layout, { kept, vertices, anchors });

  const stored = await saveGraph(scratch, keys.graph, graph, false);
  const solver = isLandmark ? "dijkstra" : chooseSolver(stored, task);
  if (solver !== "dijkstra") return { kept: kept.length, graph: stored, solver, blockSolver: solver, paths: "blocks" };
  const prepared = await prepareSolver(task, stored, graph, anchors.length);
  return {
    kept: kept.length,
    graph: prepared,
    solver,
    blockSolver: "blocked-cb",
    paths: isLandmark ? "landmarks" : "all",
  };
}

function orderedGraph(count: number, links: Edges[]): { graph: Graph; vertices: Uint32Array } {
  const graph = buildGraph(count, links, false);
  links.length = 0;
  collectGarbage();
  const order = localityOrder(graph);
  return { graph: permuteGraph(graph, order), vertices: invertOrder(order) };
}

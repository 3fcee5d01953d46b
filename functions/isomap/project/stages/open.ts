/** Checks the model and copies it to scratch, one task for each file of its points. */

import { ranges } from "../../../../lib/arrays.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { isArrayInput } from "../../embed/matrix/read.ts";
import { Model } from "../../embed/model/read.ts";
import { routeOf } from "../../embed/sizes.ts";
import { keys } from "../../embed/state.ts";
import { saveGraph } from "../../paths/graph/stored.ts";
import { prepareSolver } from "../../paths/solver.ts";
import type { StoredGraph } from "../../paths/state.ts";
import { savePointBlock, savePointSet } from "../../points/sets.ts";
import type { ProjectOptions } from "../options.ts";
import type { Opened } from "../state.ts";

const openModel: FanOut<ProjectOptions, object, number, void, Opened> = {
  async plan(_state, task) {
    return ranges((await Model.open(task)).header.pointFiles.length, 1).map(({ from }) => from);
  },

  async each(file, _state, task) {
    await savePointBlock(task.scratch, keys.base, file, await (await Model.open(task)).points(file));
  },

  combine: () => undefined,

  async gather(_results, _state, task) {
    const model = await Model.open(task);
    const { precomputed, points, fitted, eigenvalues, dimensions, neighbors, pointFiles } = model.header;
    const route = routeOf(model.header);
    await task.scratch.save(keys.frame, await model.frame());
    await task.scratch.save(keys.backdrop, await model.sample());
    const hasGraph = route === "graph";
    const set = await savePointSet(task.scratch, keys.base, model.about, pointFiles);
    return {
      precomputed,
      readsTable: precomputed && !(await isArrayInput(task)),
      route,
      extends: hasGraph,
      fitted,
      eigenvalues,
      k: hasGraph ? neighbors : 1,
      base: precomputed ? { key: keys.base, rows: points, points, dimensions } : set,
      graph: hasGraph ? await copyGraph(model, task) : { key: keys.graph, vertices: 0, arcs: 0, directed: false },
      reading: {
        key: keys.input,
        like: set.dimensions > 0 ? keys.base : undefined,
        matrix: precomputed ? "given" : undefined,
      },
    };
  },
};
export default openModel;

async function copyGraph(model: Model, task: Task<ProjectOptions>): Promise<StoredGraph> {
  task.requireMemory(24 * model.arcs + 200 * model.header.points, "The model's graph", "Raise --task-memory.");
  await task.scratch.save(keys.layout, await model.layout());
  const graph = await model.graph();
  // The points are not counted yet, so their bytes stand in for them.
  const bytes = (await task.inputs()).reduce((sum, file) => sum + file.size, 0);
  const searches = Math.min(model.header.fitted, bytes / (4 * model.header.dimensions));
  return prepareSolver(task, await saveGraph(task.scratch, keys.graph, graph, false), graph, searches);
}

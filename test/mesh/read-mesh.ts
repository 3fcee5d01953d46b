import { options } from "../../functions/mesh/options.ts";
import { loadCatalog, readTetPart, readVertexPart } from "../../functions/mesh/parts.ts";
import { inputs } from "../../functions/mesh/read/inputs.ts";
import { readStages } from "../../functions/mesh/read/stages.ts";
import { assertJson } from "../../functions/runtime/json.ts";
import { resolveOptions } from "../../functions/runtime/options.ts";
import { idAt } from "../../lib/mesh/parts.ts";
import { readMesh as flow } from "../../workflows/mesh-read.ts";
import { memoryTask } from "../support/task.ts";

/**
 * Runs the read stages in memory. `files` maps names to contents, and `names` are the arguments: the first file by
 * default, and a list for a table in parts. Vertices are `[id, x, y, z, value]`, and tets `[cell, ...sorted corners]`.
 */
export async function readMesh(files, given = {}, names = Object.keys(files).slice(0, 1)) {
  const task = memoryTask(files, { options: resolveOptions(options, { compute: ["critical", "TV"], ...given }) });
  const fileOf = (name, argument) => ({ name, argument, relative: "", size: Buffer.byteLength(files[name]) });
  const found = names.flatMap((parts, argument) => [parts].flat().map((name) => fileOf(name, argument)));
  for (const file of found) {
    const beside = [...inputs.companions(file.name), ...(await inputs.references(task.open(file)))];
    file.companions = beside.filter((name) => name in files).map((name) => fileOf(name, 0));
  }
  task.inputs = async () => found;
  const tasks = {};
  const state = await run(flow.nodes, {}, task, tasks);
  const catalog = await loadCatalog(task.scratch);
  const [vertices, tets] = [[], []];
  for (const entry of catalog.vertices) {
    const { ids, points, values } = await readVertexPart(task.scratch, entry);
    for (const [i, value] of values.entries())
      vertices.push([idAt(ids, i), ...points.subarray(3 * i, 3 * i + 3), value]);
  }
  for (const entry of catalog.tets) {
    const { corners, cells } = await readTetPart(task.scratch, entry);
    for (let i = 0; i < entry.rows; i++) tets.push([idAt(cells, i), ...corners.slice(4 * i, 4 * i + 4).sort()]);
  }
  return {
    vertices,
    tets,
    state,
    catalog,
    tasks,
    warnings: [...new Set(task.warnings)],
    keys: [...task.objects.keys()],
  };
}

async function run(nodes, start, task, tasks) {
  let state = start;
  for (const node of nodes) {
    if (node.kind === "branch") state = await run(node.arms[state[node.field]], state, task, tasks);
    else if (node.kind === "loop") while (state[node.field]) state = await run(node.body, state, task, tasks);
    else {
      const stage = (await readStages[node.stage]()).default;
      const items = await stage.plan(state, task);
      assertJson(items, "items");
      const results = [];
      for (const item of JSON.parse(JSON.stringify(items))) results.push(await stage.each(item, state, task));
      const released = [];
      state = {
        ...state,
        ...(await stage.gather(results, state, { ...task, release: (...keys) => released.push(...keys) })),
      };
      assertJson(state, "state");
      task.release(...released);
      tasks[node.stage] = items.length;
    }
  }
  return state;
}

import { assertJson } from "../../functions/runtime/json.ts";
import { loadStage } from "../../functions/runtime/relay/sealing.ts";

/**
 * Runs a flow's nodes on a task from `memoryTask`, with no runtime around them. Returns the last state, with `summary`
 * if the flow finishes, how many tasks each fan-out had, and the stages in the order that they ran.
 */
export async function runFlow(nodes, stages, task, { runsTwice = false, state = {} } = {}) {
  const tasks = {};
  const visited = [];

  async function fanOut(name, stage, coordinator) {
    const items = await stage.plan(state, coordinator);
    assertJson(items, "items");
    const results = [];
    for (const item of JSON.parse(JSON.stringify(items))) {
      if (runsTwice) await stage.each(item, state, task);
      results.push(await stage.each(item, state, task));
    }
    tasks[name] = (tasks[name] ?? 0) + items.length;
    if (stage.combine && results.length > 2) results.unshift(stage.combine(results.splice(0, 2), state));
    return stage.gather(results, state, coordinator);
  }

  async function runStage({ kind, stage: name, role }) {
    const stage = await loadStage(stages, { stage: name, role });
    visited.push(name);
    const released = [];
    const coordinator = { ...task, release: (...keys) => released.push(...keys) };
    if (kind === "fanOut") state = { ...state, ...(await fanOut(name, stage, coordinator)) };
    else if (kind === "step") state = { ...state, ...(await stage.run(state, coordinator)) };
    else state = { ...state, summary: (await stage.conclude(state, task)).summary };
    assertJson(state, "state");
    task.release(...released);
  }

  async function run(sequence) {
    for (const node of sequence) {
      if (node.kind === "branch") await run(node.arms[state[node.field]]);
      else if (node.kind === "loop") while (state[node.field]) await run(node.body);
      else if (node.kind === "include") await run(node.body);
      else await runStage(node);
    }
  }

  await run(nodes);
  return { state, tasks, visited };
}

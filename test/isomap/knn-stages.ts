import { stages } from "../../functions/isomap/stages.ts";
import { loadStage } from "../../functions/runtime/relay/sealing.ts";
import { memoryTask } from "../support/task.ts";

/** A task whose arguments are `files`, and whose path options name the files of `others`. */
export function pointsTask(files, options = {}, others = {}) {
  const all = Object.assign({}, files, ...Object.values(others));
  const task = memoryTask(all, { options: { missing: "error", ...options } });
  task.inputs = async (option) =>
    Object.keys(option ? others[option] : files).map((name) => ({ name, size: Buffer.byteLength(all[name]) }));
  return task;
}

/** Runs a fan-out in this thread, and returns the next state. */
export async function fanOut(name, state, task, role = "seals") {
  const stage = await loadStage(stages, { stage: name, role });
  const results = [];
  for (const item of await stage.plan(state, task)) results.push(await stage.each(item, state, task));
  task.items = { ...task.items, [name]: results.length };
  return { ...state, ...(await stage.gather(results, state, task)) };
}

export async function readSet(task, reading = { key: "points" }) {
  let state = await fanOut("survey", { reading }, task);
  if (state.isSparse) await fanOut("sortEntries", state, task);
  state = await fanOut("parse", state, task);
  if (state.parsesAgain) state = await fanOut("parse", state, task);
  if (state.needsScaling) await fanOut("scale", state, task);
  return state.read;
}

export async function searchSet(task, search) {
  const relayed = (state) => (state.needsRelay ? fanOut("relay", state, task, "relays") : state);
  const divided = await relayed(await fanOut("divide", { search }, task));
  const state = await relayed(await fanOut("search", divided, task));
  if (state.needsMerge) await fanOut("merge", state, task);
  return state.neighbors;
}

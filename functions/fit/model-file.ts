import type { Task } from "../runtime/stage.ts";
import { keys, type State } from "./state.ts";

/** Writes the run's tree, if it has one, a node to a line. */
export async function writeModel({ usesTree }: State, task: Task<unknown>): Promise<void> {
  if (!usesTree) return;
  const nodes = await task.scratch.load(keys.tree);
  await task.out.write("model.json", `{"nodes": [\n${nodes.map((node) => JSON.stringify(node)).join(",\n")}\n]}\n`);
}

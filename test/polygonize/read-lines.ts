import { inputs } from "../../functions/polygonize/read/inputs.ts";
import { readStages } from "../../functions/polygonize/read/stages.ts";
import { BASE_MEMORY_BYTES } from "../../functions/runtime/settings.ts";
import { read } from "../../workflows/polygonize-read.ts";
import { runFlow } from "../support/flow.ts";
import { memoryTask } from "../support/task.ts";

/**
 * Runs the read stages over files in memory, with units of about `unitBytes`. Each line comes back as
 * `file:row x y, x y…`, with `*` after the row if it is a ring.
 */
export async function readLines(files, { unitBytes = 2 ** 25, crs, ...options } = {}) {
  const task = memoryTask(
    { ...files, crs: crs ?? "" },
    { options: { ...options, crs: crs && "crs" }, memoryBytes: BASE_MEMORY_BYTES + 32 * unitBytes },
  );
  const all = await task.inputs();
  const beside = (file) => all.filter(({ name }) => inputs.companions(file.name).includes(name));
  const named = all.filter((file) => file.name !== "crs" && !all.some((other) => beside(other).includes(file)));
  task.inputs = async (option) =>
    option
      ? all.filter(({ name }) => crs && name === option)
      : named.map((file) => ({ ...file, id: file.name, isNamed: true, companions: beside(file) }));

  const { state, tasks } = await runFlow(read.nodes, readStages, task);

  const lines = [];
  for (const { key, firstRow } of await task.scratch.load("parts")) {
    const { file, xy, starts, rows, polygons } = await task.scratch.load(key);
    for (const [i, row] of rows.entries()) {
      const points = Array.from({ length: starts[i + 1] - starts[i] }, (_, k) =>
        xy.subarray(2 * (starts[i] + k), 2 * (starts[i] + k + 1)).join(" "),
      );
      lines.push(`${file}:${firstRow + row}${polygons[i] ? "*" : ""} ${points.join(", ")}`);
    }
  }
  return {
    ...state,
    ...(await task.scratch.load("origin")),
    lines,
    tasks,
    warnings: task.warnings,
    assumed: task.assumed,
    keys: [...task.objects.keys()],
  };
}
